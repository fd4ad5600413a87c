import { posix } from 'node:path';
import { best, groupBy, shareOf, sum, tally } from '../../support/collections.js';
import { isIndexName } from './addresses.js';
import type { Line } from './line.js';
import { GAP, isInSentence, textWithout, wordsIn } from './line.js';
import { numberedFile, partName, stemOf } from './numbering.js';
import type { Outline } from './outline.js';
import type { Reference, SiteMap } from './site-map.js';
import { isBackWord, isBareWord, isNextWord, isSitePageName, startsWithLabel } from './wording.js';

/** A page that lists others: an index, an author's page, a table of contents, a menu or a frameset. */
export interface Listing {
  page: Outline;
  /** Its lines, less the site's menus. */
  lines: Line[];
}

/** A passage this long with no link in it is prose, not an index's introduction. */
export const PROSE_WORDS = 350;
const MOST_WORDS_AN_ENTRY = 150;
const FEWEST_IN_A_MENU = 3;

const lookOf = ({ signature, size }: Line): number => signature * 8 + size;
export const isArrow = (text: string): boolean => /^[\s<>«»←→‹›|[\]-]+$/.test(text);
export const isTurn = (text: string): boolean => isNextWord(text) || isBackWord(text) || isArrow(text);

/** A web server's own list of a folder, which knows nothing but file names. */
export const isFolderListing = ({ title }: Outline): boolean => /^(?:index of|directory listing for) \//i.test(title);

/** The words of a page that other pages do not have too. */
export const ownWords = (page: Outline, site: SiteMap): number =>
  sum(page.lines, (line) =>
    site.isEverywhere(line) ? 0 : line.links.length > 0 ? wordsIn(textWithout(line, line.links)) : line.words,
  );

export function longestPassage(page: Outline, site: SiteMap): number {
  let [longest, words] = [0, 0];
  for (const line of page.lines) {
    const isEntry = line.links.some(({ href, start }) => start < 40 && !/^(?:#|mailto:)/i.test(href));
    words = isEntry ? 0 : words + (site.isEverywhere(line) ? 0 : line.words);
    longest = Math.max(longest, words);
  }
  return longest;
}

/** Tells listings from the pages that they list. Both have links, so it goes by which way the links point. */
class ListingFinder {
  private readonly words = new Map<string, number>();
  private readonly signatures = new Map<string, Set<number>>();
  private readonly inbound: Map<string, number>;

  constructor(private readonly site: SiteMap) {
    for (const page of site.pages.values()) this.words.set(page.path, ownWords(page, site));
    this.inbound = tally([...site.pages.keys()].flatMap((path) => [...site.linksFrom(path)]));
  }

  find(): Map<string, Listing> {
    const listings = new Map<string, Listing>();
    const menus = this.menusByHead();
    for (const page of this.site.pages.values()) {
      const menu = new Set(menus.get(page));
      const lines = page.lines.filter((line) => menu.has(line) || !this.isMenuLine(page, line));
      if (menu.size > 0 || this.lists(page, lines)) listings.set(page.path, { page, lines });
    }
    return listings;
  }

  private pagesIn(page: Outline, line: Line): Reference[] {
    return this.site.references(page, line).filter(({ target }) => this.site.leadsToPage(target));
  }

  /** A menu is on the pages that it leads to. An index entry is not: there the title is no link. */
  private isMenuLine(page: Outline, line: Line): boolean {
    if (line.links.length === 0) return this.site.isEverywhere(line) && line.words > 6 && !startsWithLabel(line.text);
    if (this.site.timesSeen(line) < 2 || partName(line.text)) return false;
    const references = this.pagesIn(page, line);
    if (references.length > 0 && references.every(({ text }) => isBareWord(text))) return false;
    const isCarried = ({ target }: Reference): boolean =>
      target.path === page.path || this.linkLinesOf(target.path).has(lookOf(line));
    return (
      references.some(isCarried) ||
      (this.site.isEverywhere(line) && !line.links.some(({ href }) => /^mailto:/i.test(href)))
    );
  }

  private linkLinesOf(path: string): Set<number> {
    const signatures =
      this.signatures.get(path) ??
      new Set(this.site.pages.get(path)?.lines.flatMap((line) => (line.links.length > 0 ? lookOf(line) : [])));
    this.signatures.set(path, signatures);
    return signatures;
  }

  /** Of two pages that link to each other, the one with more links for its words lists the other. */
  private pointsDown(page: Outline, { text, target }: Reference): boolean {
    const { site } = this;
    if (target.path === page.path || isTurn(text) || isSitePageName(text)) return false;
    if (!site.linksFrom(target.path).has(page.path))
      return !(isIndexName(target.path) && page.path.startsWith(target.path.replace(/[^/]*$/, '')));
    const density = (path: string): number => site.linksFrom(path).size / (10 + (this.words.get(path) ?? 0));
    const isSibling =
      stemOf(page.path) === stemOf(target.path) &&
      (numberedFile(page.path) !== undefined || (partName(text)?.number ?? 0) > 1);
    return !isSibling && density(page.path) > density(target.path);
  }

  private lists(page: Outline, lines: Line[]): boolean {
    if (isFolderListing(page) || page.selected.some(({ links }) => links.length > 0)) return true;
    const isFront = isIndexName(page.path);
    const down = lines
      .flatMap((line) => this.pagesIn(page, line).filter(({ link }) => isFront || !isInSentence(line, link)))
      .filter((reference) => this.pointsDown(page, reference));
    const count = new Set(down.map(({ target }) => target.path)).size;
    const words = this.words.get(page.path) ?? 0;
    const numbers = down.map(({ text }) => partName(text)?.number ?? 1);
    // A page that links to parts 2 and 3 is itself part 1.
    if (count === 0 || numbers.every((number) => number > 1)) return false;
    if (isFront && count >= 2) return true;
    const passage = longestPassage(page, this.site);
    if (passage >= PROSE_WORDS && 2 * passage > words) return false;
    // A short piece that is itself listed, and links to one or two others, is still a piece.
    const isListed = (this.inbound.get(page.path) ?? 0) > 0 && !isFront;
    const leadsToMore = down.some(
      ({ target }) => target.kind === 'missing' || (this.words.get(target.path) ?? 0) > 3 * words,
    );
    if (count <= 2 && isListed && passage > 40 && !leadsToMore) return false;
    return words / count < MOST_WORDS_AN_ENTRY * (leadsToMore ? 2 : 1) || (count >= 5 && passage < PROSE_WORDS);
  }

  /** A menu that is on little else but the pages that it lists is their contents. Its head is a page that it does not list. */
  private menusByHead(): Map<Outline, Line[]> {
    const outsiders: { page: Outline; menu: Line[]; members: string }[] = [];
    for (const page of this.site.pages.values()) {
      for (const menu of this.menusOn(page)) {
        const members = new Set(menu.flatMap((line) => this.pagesIn(page, line).map(({ target }) => target.path)));
        const carriers = Math.min(...menu.map((line) => this.site.timesSeen(line)));
        const isWhole = menu.every((line) => line.links.length > 0);
        const isCarried =
          shareOf([...members], (path) => menu.some((line) => this.linkLinesOf(path).has(lookOf(line)))) > 0.5;
        const isOfProse =
          shareOf([...members], (path) => (this.words.get(path) ?? 0) > 40 && !isSitePageName(posix.parse(path).name)) >
          0.6;
        if (
          isWhole &&
          isCarried &&
          isOfProse &&
          members.size >= FEWEST_IN_A_MENU &&
          carriers <= members.size + 3 &&
          !members.has(page.path) &&
          !this.isSiblingOf(page, members)
        )
          outsiders.push({ page, menu, members: [...members].join() });
      }
    }
    const heads = [...groupBy(outsiders, ({ members }) => members).values()].flatMap(
      (rivals) =>
        best(rivals, ({ page }) => (isIndexName(page.path) ? 1e6 : 0) + (this.inbound.get(page.path) ?? 0)) ?? [],
    );
    return new Map(
      [...groupBy(heads, ({ page }) => page)].map(([page, found]) => [page, found.flatMap(({ menu }) => menu)]),
    );
  }

  /** Menus often leave out the page that they are on. The others then list it in the same way. */
  private isSiblingOf(page: Outline, members: Set<string>): boolean {
    const listsIt = (path: string): boolean => {
      const member = this.site.pages.get(path);
      return (
        member !== undefined &&
        this.menusOn(member).some((menu) =>
          menu.some((line) =>
            this.pagesIn(member, line).some(({ target, text }) => target.path === page.path && !isTurn(text)),
          ),
        )
      );
    };
    return !isIndexName(page.path) && [...members].slice(0, 2).every(listsIt);
  }

  /** Runs of lines that are each one link, and that other pages have too. */
  private menusOn(page: Outline): Line[][] {
    const runs: Line[][] = [[]];
    for (const line of page.lines) {
      const isItem =
        line.links.length === 1 &&
        this.site.timesSeen(line) > FEWEST_IN_A_MENU &&
        wordsIn(textWithout(line, line.links)) <= 1;
      const previous = runs.at(-1)?.at(-1);
      if (previous && (!isItem || line.gap === GAP.section || line.indent !== previous.indent)) runs.push([]);
      if (isItem) runs.at(-1)?.push(line);
    }
    return runs.filter(({ length }) => length >= FEWEST_IN_A_MENU);
  }
}

export const findListings = (site: SiteMap): Map<string, Listing> => new ListingFinder(site).find();
