// Some files are known only by the company that they keep: WordPress's readme.html is a page like any other, and so is
// the HTML copy of a locked journal entry.

import { posix } from 'node:path';
import { LIVEJOURNAL, WORDPRESS_INSTALLATION, YAHOO_GROUP } from './foreign-kinds.js';
import type { FileKind } from './kind.js';
import { MAILBOX } from './mail.js';
import { STATISTICS } from './private-kinds.js';

/** A folder's files that belong to something other than the site. A site may share the folder, so not all need to. */
export interface Claim {
  folder: string;
  kind: FileKind;
  /** `inner` is the path from the folder. */
  covers(inner: string): boolean;
}

export interface Looker {
  /** The file's own kind. */
  kindOf(path: string): FileKind;
  /** Its first bytes, as UTF-8. */
  start(path: string, length: number): string;
  has(path: string): boolean;
}

const up = posix.dirname;
const WORDPRESS_FILES = /^(?:wp-(?!content\/uploads\/)|(?:readme\.html|licen[cs]e\.txt|xmlrpc\.php)$)/i;
const YAHOO_FOLDERS =
  /^(?:(?:email|topics|files|photos|attachments|databases|links|calendar|about|polls|members)\/|archive\.log$)/;
const STATISTICS_FOLDER =
  /(?:^|\/)(?:webalizer\w*|awstats\w*|analog|modlogan|urchin|(?:web|plesk-|site)?stat(?:s|istics)?|usage)$/i;
const LONGEST_JOURNAL = 16 * 1024 * 1024;
const PAGE_START = 64 * 1024;

/** A mirrored blog has a `wp-login.php` too, but as the page that it showed, and never these. */
function wordPress(paths: string[]): Claim[] {
  const folders = paths.filter((path) => /(?:^|\/)wp-(?:config(?:-sample)?|settings)\.php$/i.test(path)).map(up);
  return [...new Set(folders)].map((folder) => ({
    folder,
    kind: WORDPRESS_INSTALLATION,
    covers: (inner) => WORDPRESS_FILES.test(inner),
  }));
}

function yahooGroups(paths: string[], { has }: Looker): Claim[] {
  const folders = new Set<string>();
  for (const path of paths)
    if (/(?:^|\/)\d+_raw\.json$/.test(path) && !folders.has(up(path)) && has(path.replace(/_raw(?=\.json$)/, '')))
      folders.add(up(path));
  return [...folders].map((folder) =>
    posix.basename(folder) === 'email'
      ? { folder: up(folder), kind: YAHOO_GROUP, covers: (inner) => YAHOO_FOLDERS.test(inner) }
      : { folder, kind: YAHOO_GROUP, covers: (inner) => /^\d+(?:_raw\.json|\.json|_attachments\/.*)$/.test(inner) },
  );
}

const lettersOf = (markup: string): string =>
  markup.replace(/<!\[CDATA\[|&lt;[^&]{0,200}&gt;|<[^<>]*>|&#?\w+;|[^\p{L}\p{N}]/gu, '').toLowerCase();

/** For each entry's number, the letters that a copy of it would show: its subject's, or else its first. */
function journalEntries(xml: string): [number, string][] {
  return xml.split(/(?=<itemid>)/).flatMap((entry): [number, string][] => {
    const field = (name: string): string =>
      new RegExp(`<${name}>([^]{0,600}?)(?:</${name}>|$)`).exec(
        entry.slice(0, entry.indexOf(`<${name}>`) + 600),
      )?.[1] ?? '';
    const id = Number(field('itemid'));
    return id ? [[id, (lettersOf(field('subject')) || lettersOf(field('event'))).slice(0, 30)]] : [];
  });
}

/** A copy is in a sister of the XML's folder (`posts-xml`, `posts-html`), has the XML's name, or is named by an entry. */
function liveJournals(paths: string[], { kindOf, start }: Looker): Claim[] {
  const exports = paths.filter((path) => /\.xml$|(?:^|\/)[LC]-\d+$/i.test(path) && kindOf(path) === LIVEJOURNAL);
  const stem = (path: string): string => posix.parse(path).name;
  return [...new Set(exports.map(up))].map((home) => {
    const own = exports.filter((path) => up(path) === home);
    const stems = new Set(own.map(stem).filter((name) => /\d/.test(name)));
    const entries = new Map(own.flatMap((path) => journalEntries(start(path, LONGEST_JOURNAL))));
    const folder = up(home);
    const hasSisters = /[-_]xml$/i.test(home);
    const showsEntry = (inner: string): boolean =>
      (stem(inner).match(/\d+/g) ?? []).some((digits) => {
        // An entry's address has its number times 256, and a little more.
        const letters = entries.get(Number(digits)) ?? entries.get(Math.floor(Number(digits) / 256));
        return letters !== undefined && lettersOf(start(posix.join(folder, inner), PAGE_START)).includes(letters);
      });
    return {
      folder,
      kind: LIVEJOURNAL,
      covers: (inner) =>
        (hasSisters && /^\w+[-_](?:xml|html|json|markdown|md|te?xt)\//i.test(inner)) ||
        (/\.(?:html?|txt|md|json)$/i.test(inner) && (stems.has(stem(inner)) || showsEntry(inner))),
    };
  });
}

/** Mail that a server keeps a message to a file: `cur/1110189600.M5P77.host,S=3011:2,S`. */
function maildirs(paths: string[]): Claim[] {
  const folders = paths.filter((path) => /(?:^|\/)(?:cur|new)\/\d{9,10}\.\w+\.[^/]+$/.test(path)).map(up);
  return [...new Set(folders)].map((folder) => ({
    folder,
    kind: MAILBOX,
    covers: (inner) => /^\d{9,10}\./.test(inner),
  }));
}

/** `paths` are the files that are neither pages nor pictures. */
export const claimsAmong = (paths: string[], looker: Looker): Claim[] =>
  [wordPress, yahooGroups, liveJournals, maildirs].flatMap((rule) => rule(paths, looker));

export const isNamedForStatistics = (folder: string): boolean => STATISTICS_FOLDER.test(folder);

/** The name is not enough: a gaming site keeps its characters under `stats/`. */
export function statisticsClaim(folder: string, names: string[], { kindOf }: Looker): Claim | undefined {
  const isProven = names.some(
    (name) => /^webalizer\.(?:hist|current)$/.test(name) || kindOf(posix.join(folder, name)) === STATISTICS,
  );
  return isProven ? { folder, kind: STATISTICS, covers: () => true } : undefined;
}
