import { posix } from 'node:path';
import { groupBy, shareOf } from '../../../support/collections.js';
import type { Rule } from '../rules.js';
import { isInSentence, type Line } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import type { SelectedEntry } from '../survey/select.js';
import type { Page, Template } from '../templates/templates.js';
import { numberedFile, stemOf } from '../wording/numbering.js';
import { isSitePageName, isTurn } from '../wording/words.js';
import { isIndexName, type Target } from './addresses.js';
import { ContentLines } from './content-lines.js';
import { INDEX_RULES, type LinkingPage, mayBeBlogsList } from './index-rules.js';
import { findContentsMenus } from './menus.js';
import { findPeers } from './peers.js';
import { longestPassage, ownWords, WORDS } from './prose.js';
import type { Repeats } from './repeats.js';
import type { Reference, SiteMap } from './site-map.js';

/** A list of pages: an index, an author's page, a table of contents, a frameset, a menu, or a list in a script. */
export interface Listing {
  /** The file that has it. */
  path: string;
  /** The page that exists to show this list. There is none for a menu on a story's page, or for a script file. */
  page: Page | undefined;
  source: 'lines' | 'selectors' | 'menu' | 'script';
  /** The page's lines, less the site's menus. */
  lines: Line[];
  /** The entries, where they need not be found among the lines. */
  given: { links: { text: string; target: Target }[]; fields: SelectedEntry['fields']; isNumbered?: boolean }[];
}

export interface Listings {
  all: Listing[];
  /** The pages that are there to list others, and the rule that says so. */
  indexes: Map<string, Rule>;
}

const LIMITS = {
  /** An index has this many times the links of the pages that link back to it. */
  outranking: 4,
  /** Added to a page's words, so that an empty page is not infinitely dense. */
  fewWords: 10,
  /** A page leads to more if it leads to one of this many times its words. */
  growth: 3,
  /** A template is one of stories if it has this many pages, and this share of them are no indexes. */
  storyTemplate: { pages: 5, share: 0.8 },
};
const TOLD: Rule = { name: 'settings', reason: 'the settings say so' };

const isFrontOver = (front: string, path: string): boolean =>
  isIndexName(front) &&
  path.startsWith(front.slice(0, front.lastIndexOf('/') + 1)) &&
  !(isIndexName(path) && posix.dirname(path) === posix.dirname(front));

/** Tells indexes from the pages that they list. Both have links, so it goes by which way the links point. */
class IndexFinder {
  private readonly words = new Map<string, number>();

  constructor(private readonly site: SiteMap) {
    for (const page of site.pages.values()) this.words.set(page.path, ownWords(page, site));
  }

  measure(page: Page, lines: Line[], repeats: Repeats): LinkingPage {
    const { site } = this;
    const down = lines
      .flatMap((line) =>
        site.pagesIn(page, line).filter(({ link }) => isIndexName(page.path) || !isInSentence(line, link)),
      )
      .filter((reference) => this.pointsDown(page, reference));
    const words = this.words.get(page.path) ?? 0;
    return {
      page,
      site,
      lines,
      down,
      targets: [...new Set(down.map(({ target }) => target.path))],
      words,
      passage: longestPassage(page, site),
      repeats,
      leadsToMore: down.some(
        ({ target }) => target.kind === 'missing' || (this.words.get(target.path) ?? 0) > LIMITS.growth * words,
      ),
      isMenuHead: false,
      isPeer: false,
      isLikeStories: false,
    };
  }

  /** Of two pages that link to each other, the one with more links for its words lists the other. */
  private pointsDown(page: Page, { text, target, link }: Reference): boolean {
    const { path } = page;
    const { site, words } = this;
    if (target.path === path || link.isNext || isTurn(text) || isSitePageName(text)) return false;
    const other = site.pages.get(target.path);
    // A post links to its tags and its pictures' pages, and lists neither.
    const isOfPost = other && (other.declared.type === 'attachment' || (mayBeBlogsList(other) && page !== site.front));
    if (isFrontOver(target.path, path) || isOfPost) return false;
    if (!site.linksFrom(target.path).has(path) || (isFrontOver(path, target.path) && isIndexName(target.path)))
      return true;
    // An index with summaries may have more words a link than the very short pages that link back to it.
    const outranks = (one: string, other: string): boolean =>
      isIndexName(one) &&
      site.linksFrom(one).size >= LIMITS.outranking * site.linksFrom(other).size &&
      (words.get(one) ?? 0) < WORDS.entry * site.linksFrom(one).size;
    if (outranks(target.path, path)) return false;
    if (outranks(path, target.path)) return true;
    const density = (of: string): number => site.linksFrom(of).size / (LIMITS.fewWords + (words.get(of) ?? 0));
    const isSibling = stemOf(path) === stemOf(target.path) && numberedFile(path) !== undefined;
    return !isSibling && density(path) > density(target.path);
  }
}

/**
 * Finds the peers: stories that recommend one another. A page counts only if an index lists it and all the stories that
 * it links to, since then no story is lost by not taking it for an index.
 */
function peersAmong(all: LinkingPage[]): Set<string> {
  const onward = ({ page, lines, site }: LinkingPage): string[] => {
    const titled = lines.flatMap((line) => site.pagesIn(page, line)).filter(({ text }) => !isTurn(text));
    return [...new Set(titled.map(({ target }) => target.path))].filter((path) => path !== page.path);
  };
  const byKind = groupBy(all, ({ passage, words }) => passage > Math.max(WORDS.shortPiece, words / 2));
  const listed = new Set(byKind.get(false)?.flatMap(onward));
  const prose = new Map(byKind.get(true)?.map((linking) => [linking.page.path, onward(linking)]));
  const linksOfProse = [...prose]
    .filter(([path]) => listed.has(path))
    .map(([path, targets]): [string, string[]] => [path, targets.filter((target) => prose.has(target))])
    .filter(([, targets]) => targets.every((target) => listed.has(target)));
  return findPeers(new Map(linksOfProse));
}

function indexRule(linking: LinkingPage): Rule | undefined {
  const { told, selected } = linking.page;
  if (told?.role) return told.role === 'index' ? TOLD : undefined;
  if (selected.some(({ links }) => links.length > 0)) return TOLD;
  const rule = INDEX_RULES.find(({ holds }) => holds(linking));
  return rule?.isIndex ? rule : undefined;
}

/**
 * A haiku with a list of related posts under it looks like an index. It is marked as a story if its template's other
 * pages are stories with as many links.
 */
function markLikeStories(same: LinkingPage[]): void {
  const stories = same.filter((linking) => linking.page.slot && !indexRule(linking));
  const { pages, share } = LIMITS.storyTemplate;
  if (same.length < pages || stories.length < share * same.length) return;
  const isAsLinked = (linking: LinkingPage): boolean =>
    shareOf(
      stories,
      ({ lines, site, page }) => lines.flatMap((line) => site.pagesIn(page, line)).length >= linking.down.length,
    ) > 0.5;
  for (const linking of same) linking.isLikeStories = !stories.includes(linking) && isAsLinked(linking);
}

function listsInScripts(site: SiteMap, indexes: Map<string, Rule>): Listing[] {
  return site.survey.outlines.flatMap((file: Outline) => {
    const given = file.scripted.map(({ links, fields }) => ({
      fields,
      links: links.map(({ text, href }) => ({ text, target: site.resolveInScript(href, file) })),
    }));
    if (given.length < 2 || shareOf(given, ({ links }) => site.pages.has(links[0]?.target.path ?? '')) <= 0.5)
      return [];
    const page = site.pages.get(file.path);
    const isItsPurpose = page !== undefined && !page.told?.role && longestPassage(page, site) < WORDS.drabble;
    if (isItsPurpose && !indexes.has(page.path))
      indexes.set(page.path, { name: 'script', reason: 'a script in it holds a list of pages' });
    return { path: file.path, page: isItsPurpose ? page : undefined, source: 'script' as const, lines: [], given };
  });
}

export function findListings(site: SiteMap, repeats: Map<Page, Repeats>): Listings {
  const [finder, content, menus] = [new IndexFinder(site), new ContentLines(site), findContentsMenus(site)];
  const linking = [...site.pages.values()].map((page) =>
    finder.measure(page, content.of(page), repeats.get(page) as Repeats),
  );
  const [peers, heads] = [peersAmong(linking), new Set(menus.map(({ head }) => head))];
  for (const each of linking)
    Object.assign(each, { isPeer: peers.has(each.page.path), isMenuHead: heads.has(each.page) });
  for (const same of groupBy(linking, ({ page }): Template => page.template).values()) markLikeStories(same);
  const indexes = new Map<string, Rule>();
  const all: Listing[] = [];
  for (const each of linking) {
    const { page, lines } = each;
    const rule = indexRule(each);
    if (!rule) continue;
    const given = page.selected.map(({ links, fields }) => ({
      fields,
      links: links.map(({ text, href }) => ({ text, target: site.resolve(href, page) })),
    }));
    indexes.set(page.path, rule);
    all.push({ path: page.path, page, source: given.length > 0 ? 'selectors' : 'lines', lines, given });
  }
  for (const { head, carrier, items } of menus) {
    const given = items.map((item) => ({ links: [item], fields: {}, isNumbered: item.isNumbered }));
    const page = head && indexes.has(head.path) ? head : undefined;
    all.push({ path: (page ?? carrier).path, page, source: 'menu', lines: [], given });
  }
  return { all: [...all, ...listsInScripts(site, indexes)], indexes };
}
