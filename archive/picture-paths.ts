import { posix } from 'node:path';
import { groupBy } from '../support/collections.js';
import type { Archive } from './archive.js';
import { isPictureName } from './file-names.js';
import { foldName } from './locate.js';
import { bareHost, percentDecoded, readAddress, type TypedAddress } from './typed-address.js';
import { isWebRoot, walkFiles } from './walk.js';

/** The page that shows a picture: its file in the archive, and its old address. */
export interface Page {
  path: string;
  url?: string;
}

export type PicturePlace = { path: string } | { lack: 'missing' | 'other-host' };

/** A file with the name that an address ends in. All the lists are of folded names. */
interface Namesake {
  path: string;
  /** The ending that they share; what comes before it in the address; and what does in the file's path. */
  shared: string[];
  served: string[];
  saved: string[];
  /** How many of the folders in `saved` the page is in too. */
  nearness: number;
}

/** Names that any site has, so that two paths which share only these need not be one picture. */
const COMMONPLACE =
  /^(?:images?|imgs?|pics?|pix|pictures?|graphics|gfx|art|icons?|photos?|uploads?|files|smil(?:ie|ey)s|(?:.{1,6}|(?:banner|background|divider|button|spacer|picture|image|header|title|cover|untitled)[\d_-]*)\.\w+)$/;

const namesIn = (path: string): string[] => posix.normalize(`/${path}`).split('/').filter(Boolean).map(foldName);

function sharedStart(a: string[], b: string[]): number {
  const at = a.findIndex((name, index) => name !== b[index]);
  return at < 0 ? a.length : at;
}

const isAbovePage = ({ saved, nearness }: Namesake): boolean => nearness === saved.length;
const isTop = (saved: string[]): boolean =>
  saved.length === 0 || /\./.test(saved.at(-1) ?? '') || isWebRoot(saved.at(-1) ?? '');
/** `stories/4/map.png` is not `stories/3/map.png`, nor `texts/3/map.png`: the paths part at folders of one kind. */
const isSibling = ({ served, saved }: Namesake): boolean =>
  served.some((name) => saved.includes(name)) || [served, saved].every((names) => /^\d+$/.test(names.at(-1) ?? ''));

/** For an address on the site itself, of which the backup may hold a folder only, or the whole account around it. */
function isOwnFile(file: Namesake): boolean {
  if (file.served.length === 0) return file.shared.length > 1 || isAbovePage(file) || isTop(file.saved);
  return !isSibling(file) && (isTop(file.saved) || (isAbovePage(file) && file.shared.length > 1));
}

/** The longest shared ending wins, and then the file nearest the page. Between equals none is chosen. */
function best(files: Namesake[]): string | undefined {
  const order = (a: Namesake, b: Namesake): number =>
    b.shared.length - a.shared.length || b.nearness - a.nearness || a.saved.length - b.saved.length;
  const [first, second] = files.sort(order);
  return first && (!second || order(first, second) < 0) ? first.path : undefined;
}

/** Finds the file that a picture's address means. The wrong picture is worse than none, so a name alone is not enough. */
export class PicturePaths {
  private byName: Map<string, string[]> | undefined;

  /** `siteUrls` are the old site's addresses or hosts, as far as the settings give them. */
  constructor(
    private readonly archive: Archive,
    private readonly siteUrls: string[],
  ) {}

  find(source: string, page: Page): PicturePlace {
    const address = readAddress(source);
    const own = readAddress(page.url ?? '');
    const ownHosts = [own, ...this.siteUrls.map((url) => readAddress(url.includes('//') ? url : `//${url}`))]
      .map(({ host }) => host)
      .filter(Boolean);
    const isForeign = address.kind === 'web' && !ownHosts.includes(address.host);
    const path = isForeign ? this.onOtherHost(address, page, ownHosts) : this.onSite(address, page, own);
    return path ? { path } : { lack: isForeign ? 'other-host' : 'missing' };
  }

  private onSite(address: TypedAddress, page: Page, own: TypedAddress): string | undefined {
    const folder = posix.dirname(page.path);
    switch (address.kind) {
      case 'other':
        return undefined;
      case 'disk':
        return best(
          this.namesakes(address, page).filter(
            (file) => isAbovePage(file) && file.path.startsWith(folder === '.' ? '' : folder),
          ),
        );
      case 'relative':
        // A script's page was not where its text is kept.
        if (own.query) return best(this.namesakes(address, page).filter(isOwnFile)) ?? this.within('.', address);
        return this.within(folder, address) ?? this.aboveTheTop(address, page);
      default:
        return best(this.namesakes(address, page).filter(isOwnFile)) ?? this.within('.', address);
    }
  }

  /** A browser stops at the site's top however many `..` there are, and a backup may be of one folder of the site. */
  private aboveTheTop(address: TypedAddress, page: Page): string | undefined {
    if (!address.path.startsWith('../')) return undefined;
    return best(
      this.namesakes(address, page).filter((file) => isAbovePage(file) && isTop(file.saved) && isOwnFile(file)),
    );
  }

  /** A mirror may have a folder for the host. If the site's own host is not known, a telling path shows that this is it. */
  private onOtherHost(address: TypedAddress, page: Page, ownHosts: string[]): string | undefined {
    const isMirrored = ({ served, saved }: Namesake): boolean =>
      saved.some((name) => bareHost(name) === address.host) && served.every((name) => name.startsWith('~'));
    const isTelling = (file: Namesake): boolean =>
      ownHosts.length === 0 &&
      isOwnFile(file) &&
      (file.shared.length > 1 || file.served.length === 0) &&
      file.shared.some((name) => !COMMONPLACE.test(name));
    const files = this.namesakes(address, page);
    return best(files.filter(isMirrored)) ?? best(files.filter(isTelling));
  }

  /** Mirroring tools keep a query in the file's name, after `?` or `@`, or drop it. */
  private within(folder: string, { path, query }: TypedAddress): string | undefined {
    const names = query ? [`${path}?${query}`, `${path}@${query}`, ...(isPictureName(path) ? [path] : [])] : [path];
    return names
      .flatMap((name) => [...new Set([percentDecoded(name), name])])
      .map((name) => posix.join(folder, name))
      .find((joined) => this.archive.kindOf(joined) === 'file');
  }

  private namesakes(address: TypedAddress, page: Page): Namesake[] {
    const wanted = namesIn(percentDecoded(address.path));
    const name = wanted.at(-1) ?? '';
    if (!isPictureName(name)) return [];
    this.byName ??= groupBy([...picturesUnder(this.archive)], (path) => foldName(percentDecoded(posix.basename(path))));
    const pageFolders = namesIn(posix.dirname(page.path));
    return (this.byName.get(name) ?? []).map((path) => {
      const names = namesIn(percentDecoded(path));
      const length = sharedStart(wanted.toReversed(), names.toReversed());
      const saved = names.slice(0, -length);
      const nearness = sharedStart(saved, pageFolders);
      return { path, shared: wanted.slice(-length), served: wanted.slice(0, -length), saved, nearness };
    });
  }
}

function* picturesUnder(archive: Archive): Generator<string> {
  for (const path of walkFiles(archive)) if (isPictureName(path)) yield path;
}
