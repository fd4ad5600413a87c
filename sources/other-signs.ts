import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Archive } from '../archive/archive.js';
import type { Backup } from '../archive/backup.js';
import { isPageName } from '../archive/file-names.js';
import { fileKinds } from '../archive/kinds/file-kinds.js';
import type { ArchiveView } from '../archive/view.js';
import { filesNamed, otherFiles, walkFiles } from '../archive/walk.js';
import { FicferryError } from '../support/errors.js';

// A damaged or partial backup of another format has pages too, and must not be taken for a plain site.

const DEEPEST_OUTSIDE = 6;
const MOST_NAMED_KINDS = 4;
const INDEX_PLACES = ['cgi-bin/links/admin/data/links.db', 'ARCHIVE_DB.pl', 'cgi-bin/ARCHIVE_DB.pl'];

/** Nothing but `7/123.txt`: the folder in which eFiction keeps chapters. */
function isChapterFolder(archive: Archive): boolean {
  let count = 0;
  for (const path of walkFiles(archive)) {
    if (/(?:^|\/)\d+\/\d+\.txt$/.test(path)) count++;
    else if (isPageName(path) && !/(?:^|\/)index\.html?$/i.test(path)) return false;
  }
  return count > 0;
}

const SIGNS: [shows: (archive: Archive) => boolean, cause: string][] = [
  [
    (archive) => filesNamed(archive, 'categories.db').length > 0,
    'there is LINKS’s categories.db but no links.db; get the whole of its data folder',
  ],
  [
    (archive) => otherFiles(archive).some((path) => /fanfiction_stories\.(?:MYD|ibd|frm)$/i.test(path)),
    'eFiction’s tables are a server’s own files, not a dump; have a MySQL server open a copy of them, and dump that',
  ],
  [
    (archive) => filesNamed(archive, 'viewstory.php').length > 0 || isChapterFolder(archive),
    'there are eFiction’s files but no dump of its database; give a folder that holds both, or --format site to go without it',
  ],
];

/** What shows that a backup is of a format whose index is lacking, with the cure. */
export const signOfAnotherFormat = (archive: Archive): string | undefined =>
  SIGNS.find(([shows]) => shows(archive))?.[1];

/** Names what a backup holds instead of an archive, where that is a kind which no source reads. */
export function signOfUnreadKind(archive: Archive): string | undefined {
  const kinds = fileKinds(archive);
  const examples = new Map<string, string>();
  for (const path of walkFiles(archive)) {
    const { plural, name } = kinds.of(path);
    if (plural && !examples.has(name)) examples.set(name, `${path} is ${name}`);
  }
  if (examples.size === 0) return undefined;
  const named = [...examples.values()].slice(0, MOST_NAMED_KINDS).join(', and ');
  return `${named}, which ficferry does not read, and there is no archive beside it; see docs/formats.md for what it reads`;
}

/** The folders above a path, nearest first. Only names are ever looked at there. */
function foldersAbove(path: string): string[] {
  const folders: string[] = [];
  for (let at = dirname(path); at !== dirname(at) && folders.length < DEEPEST_OUTSIDE; at = dirname(at))
    folders.push(at);
  return folders;
}

function hasSqlFile(folder: string): boolean {
  const names = (at: string): string[] => {
    try {
      return readdirSync(at);
    } catch {
      return [];
    }
  };
  return ['.', 'mysql', 'db', 'sql'].some((inner) =>
    names(join(folder, inner)).some((name) => /\.sql(?:\.\w+)?$/i.test(name)),
  );
}

/** The folder to give, where the one that was given is inside an archive. */
export function enclosingArchive(backup: Backup): string | undefined {
  const archive = backup.view();
  const [firstPage = ''] = walkFiles(archive);
  const isEfiction =
    isChapterFolder(archive) ||
    filesNamed(archive, 'viewstory.php').length > 0 ||
    /^\d+\/\d+\.txt$/.test(`${basename(backup.path)}/${firstPage}`);
  return foldersAbove(backup.path).find(
    (folder) => INDEX_PLACES.some((place) => existsSync(join(folder, place))) || (isEfiction && hasSqlFile(folder)),
  );
}

/** Where an index was found but none of its files: the folder above that holds both, if there is one. */
function folderWithFiles(given: string, files: string[], folders: string[]): string | undefined {
  const places = folders.flatMap((folder) => [folder, `public_html/${folder}`, `homedir/public_html/${folder}`]);
  return foldersAbove(given)
    .slice(0, 3)
    .find((above) => places.some((place) => files.slice(0, 20).some((file) => existsSync(join(above, place, file)))));
}

/** Refuses an index that was given without its story files, when those are close by. */
export function refusePartOfArchive(archive: Archive, files: string[], folders: string[]): void {
  const { top, only } = (archive as ArchiveView).layout;
  const given = only ? join(top, only) : top;
  const outer = folderWithFiles(given, files, folders);
  if (outer)
    throw new FicferryError(
      `${given} has the index but not the story files; give the folder ${outer}, which holds both.`,
    );
}
