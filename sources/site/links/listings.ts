import { posix } from 'node:path';
import { best, groupBy, shareOf, sum } from '../../../support/collections.js';
import type { Line } from '../survey/line.js';
import { GAP, isInSentence, textWithout, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import { bylineIn, splitByline } from '../wording/fields.js';
import { numberedFile, partName, stemOf } from '../wording/numbering.js';
import { isBareWord, isSitePageName, isTurn, startsWithLabel } from '../wording/words.js';
import { isIndexName } from './addresses.js';
import { isGateway } from './gateways.js';
import { findPeers } from './peers.js';
import { longestPassage, MOST_WORDS_AN_ENTRY, ownWords, PROSE_WORDS } from './prose.js';
import type { Reference, SiteMap } from './site-map.js';

/** A page that lists others: an index, an author's page, a table of contents, a menu or a frameset. */
export interface Listing {
  page: Outline;
  /** Its lines, less the site's menus. */
  lines: Line[];
}

const SHORT_PIECE_WORDS = 40;
const LONGEST_INTRODUCTION = 1200;
const FEWEST_UNDER_AN_INTRODUCTION = 8;
const FEWEST_IN_A_MENU = 3;

const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);
const lookOf = ({ signature, size }: Line): number => signature * 8 + size;

/** A web server's own list of a folder, which knows nothing but file names. */
export const isFolderListing = ({ title }: Outline): boolean => /^(?:index of|directory listing for) \//i.test(title);

/** Tells listings from the pages that they list. Both have links, so it goes by which way the links point. */
class ListingFinder {
  private readonly words = new Map<string, number>();
  private readonly signatures = new Map<string, Set<number>>();

  constructor(private readonly site: SiteMap) {
    for (const page of site.pages.values()) this.words.set(page.path, ownWords(page, site));
  }

  find(): Map<string, Listing> {
    const listings = new Map<string, Listing>();
    const menus = this.menusByHead();
    const all = [...this.site.pages.values()].map((page) => {
      const menu = new Set(menus.get(page));
      return { page, lines: page.lines.filter((line) => menu.has(line) || !this.isMenuLine(page, line)) };
    });
    const peers = this.peersAmong(all);
    for (const listing of all) {
      const { page, lines } = listing;
      const isPlainly = menus.has(page) || isFolderListing(page) || page.selected.some(({ links }) => links.length > 0);
      if (isPlainly || (!peers.has(page.path) && this.lists(page, lines))) listings.set(page.path, listing);
    }
    return listings;
  }

  /** The stories that link to others. An index lists them and all that they link to, so their links tell nothing new. */
  private peersAmong(all: Listing[]): Set<string> {
    const isProse = ({ page }: Listing): boolean =>
      longestPassage(page, this.site) > Math.max(SHORT_PIECE_WORDS, (this.words.get(page.path) ?? 0) / 2);
    const onward = ({ page, lines }: Listing): string[] => {
      const references = lines.flatMap((line) => this.pagesIn(page, line));
      const titled = references.filter(({ text, target }) => target.path !== page.path && !isTurn(text));
      return [...new Set(titled.map(({ target }) => target.path))];
    };
    const byKind = groupBy(all, isProse);
    const listed = new Set(byKind.get(false)?.flatMap(onward));
    const prose = new Map(byKind.get(true)?.map((listing) => [listing.page.path, onward(listing)]));
    const linksOfProse = [...prose]
      .filter(([path]) => listed.has(path))
      .map(([path, targets]): [string, string[]] => [path, targets.filter((target) => prose.has(target))])
      .filter(([, targets]) => targets.every((target) => listed.has(target)));
    return findPeers(new Map(linksOfProse));
  }

  private pagesIn(page: Outline, line: Line): Reference[] {
    return this.site.references(page, line).filter(({ target }) => this.site.leadsToPage(target));
  }

  /** A menu is on the pages that it leads to. An index entry is not: there the title is no link. */
  private isMenuLine(page: Outline, line: Line): boolean {
    if (line.links.length === 0) return this.site.isEverywhere(line) && line.words > 6 && !startsWithLabel(line.text);
    if (this.site.timesSeen(line) < 2 || partName(line.text) || isGateway(page, line, this.site)) return false;
    const references = this.pagesIn(page, line);
    if (references.length > 0 && references.every(({ text }) => isBareWord(text))) return false;
    // But an author's page repeats the index's "Title by Name", links and all.
    if (references.length === 2 && splitByline(line.text) && !this.site.isEverywhere(line)) return false;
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
      return !(isIndexName(target.path) && page.path.startsWith(folderOf(target.path)));
    // An index with summaries may have more words a link than the very short pages that link back to it.
    const outranks = (one: string, other: string): boolean =>
      isIndexName(one) &&
      site.linksFrom(one).size >= 4 * site.linksFrom(other).size &&
      (this.words.get(one) ?? 0) < MOST_WORDS_AN_ENTRY * site.linksFrom(one).size;
    if (outranks(target.path, page.path)) return false;
    if (outranks(page.path, target.path)) return true;
    const density = (path: string): number => site.linksFrom(path).size / (10 + (this.words.get(path) ?? 0));
    const isSibling =
      stemOf(page.path) === stemOf(target.path) &&
      (numberedFile(page.path) !== undefined || (partName(text)?.number ?? 0) > 1);
    return !isSibling && density(page.path) > density(target.path);
  }

  private lists(page: Outline, lines: Line[]): boolean {
    const isNamedIndex = isIndexName(page.path);
    const down = lines
      .flatMap((line) => this.pagesIn(page, line).filter(({ link }) => isNamedIndex || !isInSentence(line, link)))
      .filter((reference) => this.pointsDown(page, reference));
    // A page that links to parts 2 and 3 is itself part 1.
    if (down.every(({ text }) => (partName(text)?.number ?? 1) > 1)) return false;
    const targets = [...new Set(down.map(({ target }) => target.path))];
    const count = targets.length;
    const words = this.words.get(page.path) ?? 0;
    const passage = longestPassage(page, this.site);
    const isPiece = passage > SHORT_PIECE_WORDS;
    // Site generators give every story a folder and an index.html, so the name counts only for what is beneath it.
    const isFront = isNamedIndex && (!isPiece || targets.some((path) => path.startsWith(folderOf(page.path))));
    if (isFront && count >= 2) return true;
    if (passage >= PROSE_WORDS && 2 * passage > words) return passage < LONGEST_INTRODUCTION && this.isOnlyWayTo(down);
    const leadsToMore = down.some(
      ({ target }) => target.kind === 'missing' || (this.words.get(target.path) ?? 0) > 3 * words,
    );
    // A short piece that is itself listed, and links to one or two others, is still a piece.
    const isListed = this.site.timesLinked(page.path) > 0 && !isFront;
    const isAllOnePiece = passage >= 2 * SHORT_PIECE_WORDS && 2 * passage > words;
    const isSigned = lines.some(({ text }) => bylineIn(text));
    const staysAPiece =
      ((isPiece || (isSigned && words > SHORT_PIECE_WORDS / 2)) && !leadsToMore) ||
      (isAllOnePiece && this.endsInRecommendations(lines, down));
    if (count <= 2 && isListed && staysAPiece) return false;
    return words / count < MOST_WORDS_AN_ENTRY * (leadsToMore ? 2 : 1) || (count >= 5 && passage < PROSE_WORDS);
  }

  /** Whether the links come after a piece of prose, and lead only to what other pages lead to as well. */
  private endsInRecommendations(lines: Line[], references: Reference[]): boolean {
    const firstLink = lines.findIndex(({ links }) => links.some((link) => link === references[0]?.link));
    const before = sum(lines.slice(0, firstLink), ({ links, words }) => (links.length > 0 ? 0 : words));
    const isKnown = ({ text, target }: Reference): boolean =>
      !partName(text) && !isBareWord(text) && this.site.timesLinked(target.path) > 1;
    return before >= 2 * SHORT_PIECE_WORDS && references.every(isKnown);
  }

  /** Whether many titles can be reached by these links alone. */
  private isOnlyWayTo(references: Reference[]): boolean {
    const sole = references.filter(({ text, target }) => !partName(text) && this.site.timesLinked(target.path) === 1);
    return new Set(sole.map(({ target }) => stemOf(target.path))).size >= FEWEST_UNDER_AN_INTRODUCTION;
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
        best(rivals, ({ page }) => (isIndexName(page.path) ? 1e6 : 0) + this.site.timesLinked(page.path)) ?? [],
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
