import { posix } from 'node:path';
import { isAssetName, isPageName } from '../../archive/file-names.js';
import { decodeName } from '../../archive/locate.js';
import { groupBy } from '../../support/collections.js';
import type { Outline } from './outline.js';
import type { Survey } from './survey.js';
import { isSitePageName } from './wording.js';

/** Where a link leads. `path` is from the archive's root; a `missing` file's is as the link has it. */
export type Target =
  | { kind: 'file' | 'missing'; path: string }
  | { kind: 'external'; path: string }
  | { kind: 'mail'; path: string }
  | { kind: 'none'; path: '' };

const NOWHERE: Target = { kind: 'none', path: '' };
const INDEX_NAMES = ['index', 'default', 'home', 'main', 'welcome'];
/** A web archive puts its own address and a time before the original. */
const ARCHIVED = /^(?:https?:)?(?:\/\/[^/]+)?\/web\/\d{4,14}\w*\/(?=https?:)/i;
const ABSOLUTE = /^(?:(?:https?:)?\/\/|(?=www\.[\w-]+\.\w+\/))([^/?]*)(.*)$/is;
const LOCAL_DISK = /^(?:file:|[a-z]:\/)/i;

const percentDecoded = (text: string): string =>
  text.replace(/(?:%[\da-f]{2}){1,1024}/gi, (escaped) => decodeName(Buffer.from(escaped.replaceAll('%', ''), 'hex')));

/** What a name keeps through a mirroring tool: `Read.php?id=3` may be saved as `read.php@id=3.html`. */
const looseName = (path: string): string =>
  percentDecoded(path)
    .normalize('NFC')
    .toLowerCase()
    .replace(/\.s?html?$/, '')
    .replace(/[?@&=+ _]/g, '_');

const hostOf = (authority: string): string => authority.toLowerCase().replace(/^www\.|:\d+$/g, '');

export const isIndexName = (path: string): boolean => INDEX_NAMES.includes(posix.parse(path).name.toLowerCase());

/** Finds the files that a mirrored site's links mean. */
export class Addresses {
  private readonly exact: Set<string>;
  private readonly byCase: Map<string, string[]>;
  private readonly byLooseName: Map<string, string[]>;
  /** For each of the site's own hosts, the folder that it was served from and the one that it is in now. */
  private readonly homes = new Map<string, { served: string; saved: string }>();
  private readonly top: string;

  constructor({ paths, outlines }: Survey, siteUrl: string | undefined) {
    this.exact = new Set(paths);
    this.byCase = groupBy(paths, (path) => path.toLowerCase());
    this.byLooseName = groupBy(paths, looseName);
    this.top = posix.dirname(outlines.find(({ kind }) => kind === 'html')?.path ?? '.');
    this.learnHomes(outlines);
    const [, authority, served = ''] = ABSOLUTE.exec(siteUrl ?? '') ?? [];
    if (authority) this.homes.set(hostOf(authority), { served: served.replace(/\/?$/, '/'), saved: '.' });
  }

  resolve(href: string, { path: from, base }: Pick<Outline, 'path' | 'base'>): Target {
    const link = tidied(href);
    if (/^mailto:/i.test(link)) return { kind: 'mail', path: percentDecoded(link.slice(7).split('?')[0] ?? '').trim() };
    const [, authority, rest = ''] = ABSOLUTE.exec(link) ?? [];
    if (authority !== undefined) return this.onHost(hostOf(authority), rest || '/') ?? { kind: 'external', path: link };
    if (LOCAL_DISK.test(link) || link.startsWith('/')) {
      const path = this.find(posix.join(this.top, link)) ?? this.findByEnding(link)?.path;
      return path
        ? { kind: 'file', path }
        : missing(posix.join(this.top, link.replace(/^(?:file:\/*)?(?:[a-z][:|])?/i, '')));
    }
    if (link === '' || /^[a-z][a-z+.-]+:/i.test(link)) return NOWHERE;
    const beside = link.startsWith('?') ? from.replace(/[?@].*$/, '') + link : posix.join(posix.dirname(from), link);
    const path = this.find(beside);
    if (path) return { kind: 'file', path };
    const based = base && this.resolve(base.replace(/[^/]*$/, '') + link, { path: from, base: '' });
    return based && based.kind === 'file' ? based : missing(beside);
  }

  private onHost(host: string, rest: string): Target | undefined {
    const home = this.homes.get(host);
    if (!home || !`${rest}/`.toLowerCase().startsWith(home.served.toLowerCase())) return undefined;
    const wanted = posix.join(home.saved, rest.slice(home.served.length));
    const path = this.find(wanted);
    return path ? { kind: 'file', path } : missing(wanted);
  }

  private find(wanted: string): string | undefined {
    const [bare = ''] = wanted.split('?');
    const fronts = INDEX_NAMES.flatMap((name) => [name, `${name}.php`]).map((name) => posix.join(bare, name));
    for (const path of [
      wanted,
      percentDecoded(wanted),
      ...(/=/.test(wanted) && !isPageName(bare) ? [] : [bare, ...fronts]),
    ]) {
      if (this.exact.has(path)) return path;
      const found = this.byCase.get(path.toLowerCase()) ?? this.byLooseName.get(looseName(path));
      if (found) return found[0];
    }
    return undefined;
  }

  /** A path from another root: the longest ending of it that is a file here. */
  private findByEnding(address: string, host = ''): { path: string; served: string; saved: string } | undefined {
    const parts = address.split('/');
    for (let at = 1; at < Math.min(parts.length, 12); at++) {
      const ending = parts.slice(at).join('/');
      for (const saved of ending ? new Set([host, `www.${host}`, '.', this.top].filter(Boolean)) : []) {
        const path = this.find(posix.join(saved, ending));
        if (path) return { path, saved, served: `${parts.slice(0, at).join('/')}/` };
      }
    }
    return undefined;
  }

  /** A host is the site's own if most of the links to some folder on it name files that are here. */
  private learnHomes(outlines: Outline[]): void {
    const addresses = new Set(
      outlines.flatMap(({ lines }) => lines.flatMap(({ links }) => links.map(({ href }) => href))),
    );
    const absolute = [...addresses].flatMap((href) => {
      const [, authority, rest = ''] = ABSOLUTE.exec(tidied(href)) ?? [];
      return authority && /[^/]$/.test(rest) && !isAssetName(rest) ? [{ host: hostOf(authority), rest }] : [];
    });
    for (const [host, links] of groupBy(absolute, (link) => link.host)) {
      // Every site has an index and a links page, so those prove nothing.
      const found = links
        .flatMap(({ rest }) => this.findByEnding(rest, host) ?? [])
        .filter(({ path }) => !isIndexName(path) && !isSitePageName(posix.parse(path).name));
      const [same = []] = [...groupBy(found, ({ served, saved }) => `${served} ${saved}`).values()].sort(
        (a, b) => b.length - a.length,
      );
      const [home] = same;
      if (
        home &&
        2 * same.length >= links.filter(({ rest }) => rest.startsWith(home.served) && !isIndexName(rest)).length
      )
        this.homes.set(host, home);
    }
  }
}

function tidied(href: string): string {
  const opened = /^javascript:/i.test(href) ? (/['"]([^'"]+\.(?:s?html?|txt))['"]/i.exec(href)?.[1] ?? '') : href;
  return opened
    .replace(/[\t\n]|#.*$/gs, '')
    .replaceAll('\\', '/')
    .replace(ARCHIVED, '')
    .trim();
}

const missing = (path: string): Target => ({
  kind: 'missing',
  path: percentDecoded(path).replace(/\/$/, '/index.html'),
});
