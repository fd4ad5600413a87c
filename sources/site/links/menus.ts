import { posix } from 'node:path';
import { crc32 } from 'node:zlib';
import { best, commonest, groupBy, shareOf, sum } from '../../../support/collections.js';
import { folded, GAP, type Line, unlinkedWords } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import { partName } from '../wording/numbering.js';
import { isSitePageName, isTurn } from '../wording/words.js';
import { isIndexName, pageFolder, pageName } from './addresses.js';
import { ownWords, WORDS } from './prose.js';
import type { Reference, SiteMap } from './site-map.js';

/** A sidebar or a drop-down that is on little else but the pages that it lists, and so is their table of contents. */
export interface ContentsMenu {
  /** A page that has the menu and is not in it, if there is one: the work's own page. */
  head: Page | undefined;
  carrier: Page;
  items: (Reference & { isNumbered: boolean })[];
}

const LIMITS = {
  fewestItems: 3,
  /** The share of the listed pages that must have the menu themselves (`carrying`), and some text (`ofProse`). */
  carrying: 0.5,
  ofProse: 0.6,
  /** The most pages that may have the menu without being in it. A list of recent posts is on many more. */
  mostOutsiders: 3,
};

type Run = Omit<ContentsMenu, 'head'>;

/** Runs of lines that are each one link. Of each run, only the links into its usual folder count. */
function runsOn(page: Page, site: SiteMap): Run[] {
  const runs: Line[][] = [];
  for (const line of page.lines) {
    // The item for the page itself is often no link.
    if (line.links.length !== 1 || unlinkedWords(line) > 1) continue;
    const previous = runs.at(-1)?.at(-1);
    if (previous?.place !== line.place || (line.gap === GAP.section && line.place === 0)) runs.push([]);
    runs.at(-1)?.push(line);
  }
  return runs.flatMap((lines) => {
    if (lines.length < LIMITS.fewestItems - 1) return [];
    const all = lines.flatMap((line) =>
      site.pagesIn(page, line).map((item) => ({ ...item, isNumbered: line.isNumbered })),
    );
    const listed = all.filter(
      ({ text, target }) => !isTurn(text) && !isSitePageName(text) && target.path !== site.front?.path,
    );
    const folder = commonest(listed.map(({ target }) => pageFolder(target.path)));
    const items = listed.filter(({ target }) => pageFolder(target.path) === folder);
    return items.length >= LIMITS.fewestItems - 1 ? { carrier: page, items } : [];
  });
}

const pathsOf = ({ items }: Run): string[] => items.map(({ target }) => target.path);
const keyOf = (paths: string[]): number => sum([...new Set(paths)], (path) => crc32(path));

/** A menu that leaves out the page that it is on is mended from another page's. */
function wholeMenu([run, ...others]: [Run, ...Run[]]): Run['items'] {
  const own = run.carrier.path;
  const other = best(others, (each) => Number(pathsOf(each).includes(own)) + Number(each === others.at(-1)) / 2);
  const at = other && !pathsOf(run).includes(own) ? pathsOf(other).indexOf(own) : -1;
  const item = other?.items[at];
  if (!other || !item) return run.items;
  return run.items.toSpliced(pathsOf(run).indexOf(pathsOf(other)[at - 1] ?? '') + 1, 0, item);
}

export function findContentsMenus(site: SiteMap): ContentsMenu[] {
  const runs = [...site.pages.values()].flatMap((page) => runsOn(page, site));
  const outside = groupBy(
    runs.filter((run) => !pathsOf(run).includes(run.carrier.path)),
    (run) => keyOf(pathsOf(run)),
  );
  const isOfProse = (path: string): boolean => {
    const page = site.pages.get(path);
    return page !== undefined && ownWords(page, site) > WORDS.shortPiece && !isSitePageName(pageName(path));
  };
  return [...groupBy(runs, (run) => keyOf([run.carrier.path, ...pathsOf(run)]))].flatMap(([key, same]) => {
    const carriers = new Set(same.map(({ carrier }) => carrier));
    if (carriers.size < 2) return [];
    const items = wholeMenu(same as [Run]);
    const paths = [...new Set(items.map(({ target }) => target.path))];
    const outsiders = [...new Set(outside.get(key)?.map(({ carrier }) => carrier))];
    const isBeside = ({ path }: Page): boolean =>
      isIndexName(path) && path !== site.front?.path && posix.dirname(path) === pageFolder(paths[0] ?? '');
    // A book's sidebar has every work's chapters on every page, and each work's own page is the front of their folder.
    const isOfSection = outsiders.some(isBeside) && shareOf(items, ({ text }) => partName(text)) > LIMITS.ofProse;
    const isContents =
      paths.length >= (isOfSection ? 2 : LIMITS.fewestItems) &&
      carriers.size > LIMITS.carrying * paths.length &&
      (outsiders.length <= LIMITS.mostOutsiders || isOfSection) &&
      shareOf(paths, isOfProse) > LIMITS.ofProse;
    const namesThem = (page: Page): boolean => {
      const heading = folded(site.facts.of(page).heading ?? '');
      return (
        shareOf([...carriers], (carrier) => site.facts.of(carrier).names.map(folded).includes(heading)) >
        LIMITS.carrying
      );
    };
    const heads = outsiders.filter(
      (page) => isIndexName(page.path) || ownWords(page, site) < WORDS.prose || namesThem(page),
    );
    const head = best(heads, (page) => (isBeside(page) ? site.pages.size : site.timesLinked(page.path)));
    return isContents ? { head, carrier: (same[0] as Run).carrier, items } : [];
  });
}
