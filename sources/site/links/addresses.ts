import { posix } from 'node:path';
import { isAssetName, isPageName } from '../../../archive/file-names.js';
import { percentDecoded, readAddress, tidyAddress, withQuery } from '../../../archive/typed-address.js';
import { groupBy } from '../../../support/collections.js';
import type { Outline } from '../survey/outline.js';
import type { Survey } from '../survey/survey.js';
import { isSitePageName } from '../wording/words.js';

/** Where a link leads. `path` is from the archive's root; a `missing` file's is as the link has it. */
export type Target =
  | { kind: 'file' | 'missing'; path: string }
  | { kind: 'external'; path: string }
  | { kind: 'mail'; path: string }
  | { kind: 'none'; path: '' };

const NOWHERE: Target = { kind: 'none', path: '' };
const INDEX_NAMES = ['index', 'default', 'home', 'main', 'welcome'];

/** What a name keeps through a mirroring tool: `Read.php?id=3` may be saved as `read.php@id=3.html`. */
const looseName = (path: string): string =>
  percentDecoded(path)
    .normalize('NFC')
    .toLowerCase()
    .replace(/\.s?html?$/, '')
    .replace(/[?@&=+ _]/g, '_');

export const isIndexName = (path: string): boolean => INDEX_NAMES.includes(posix.parse(path).name.toLowerCase());

/** A page's name. A site generator saves the page `tales/salt` as `tales/salt/index.html`, whose name is `salt`. */
export const pageName = (path: string): string =>
  isIndexName(path) ? posix.basename(posix.parse(path).dir) : posix.parse(path).name;
export const pageFolder = (path: string): string => posix.dirname(isIndexName(path) ? posix.dirname(path) : path);

/** Finds the files that a mirrored site's links mean. */
export class Addresses {
  private readonly exact: Set<string>;
  private readonly byCase: Map<string, string[]>;
  private readonly byLooseName: Map<string, string[]>;
  /** For each of the site's own hosts, the folder that it was served from and the one that it is in now. */
  private readonly homes = new Map<string, { served: string; saved: string }>();
  private readonly top: string;

  constructor({ files, outlines }: Survey, siteUrl: string | undefined) {
    const paths = [...files.keys()];
    this.exact = new Set(paths);
    this.byCase = groupBy(paths, (path) => path.toLowerCase());
    this.byLooseName = groupBy(paths, looseName);
    this.top = posix.dirname(outlines.find(({ kind }) => kind === 'html')?.path ?? '.');
    this.learnHomes(outlines);
    const site = readAddress(siteUrl ?? '');
    if (site.host) this.homes.set(site.host, { served: site.path.replace(/\/?$/, '/'), saved: '.' });
  }

  resolve(href: string, from: string, base = ''): Target {
    const typed = linkedAddress(href);
    const address = readAddress(typed);
    const link = withQuery(address);
    if (/^mailto:/i.test(link)) return { kind: 'mail', path: percentDecoded(address.path.slice(7)).trim() };
    if (address.kind === 'web')
      return this.onHost(address.host, link) ?? { kind: 'external', path: tidyAddress(typed) };
    if (address.kind === 'disk' || address.kind === 'rooted') {
      const underTop = posix.join(this.top, link);
      const path = this.find(underTop) ?? this.findByEnding(link.replace(/^\/?/, '/'))?.path;
      return path ? { kind: 'file', path } : missing(underTop);
    }
    if (link === '' || address.kind === 'other') return NOWHERE;
    const beside = link.startsWith('?') ? from.replace(/[?@].*$/, '') + link : posix.join(posix.dirname(from), link);
    const path = this.find(beside);
    if (path) return { kind: 'file', path };
    const based = base && this.resolve(base.replace(/[^/]*$/, '') + link, from);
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
    // Exact names come first: `salt%26sea.html` means `salt&sea.html`, but loosely matches `salt sea.html` too.
    const exact = [wanted, percentDecoded(wanted)].find((path) => this.exact.has(path));
    if (exact) return exact;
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

  /** A host is the site's own if at least half the links to some folder on it name files that are here. */
  private learnHomes(outlines: Outline[]): void {
    const addresses = new Set(
      outlines.flatMap(({ lines, declared }) => [
        declared.canonical ?? '',
        ...lines.flatMap(({ links }) => links.map(({ href }) => href)),
      ]),
    );
    const absolute = [...addresses].flatMap((href) => {
      const address = readAddress(linkedAddress(href));
      const rest = withQuery(address);
      return address.host && rest !== '/' && !isAssetName(rest) ? [{ host: address.host, rest }] : [];
    });
    for (const [host, links] of groupBy(absolute, (link) => link.host)) {
      // Every site has an index and a links page, so those prove nothing.
      const found = links
        .flatMap(({ rest }) => this.findByEnding(rest, host) ?? [])
        .filter(({ path }) => pageName(path) !== '' && !isSitePageName(pageName(path)));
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

/** A link such as `javascript:open('story.html')` leads to the page that it opens. */
const linkedAddress = (href: string): string =>
  /^javascript:/i.test(href) ? (/['"]([^'"]+\.(?:s?html?|txt))['"]/i.exec(href)?.[1] ?? '') : href;

const missing = (path: string): Target => ({
  kind: 'missing',
  path: percentDecoded(path).replace(/\/$/, '/index.html'),
});
