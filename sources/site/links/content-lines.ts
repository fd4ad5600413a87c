import { groupBy, shareOf } from '../../../support/collections.js';
import type { Line } from '../survey/line.js';
import { DECLARED_MENU, SIDEBAR } from '../templates/furniture.js';
import type { Page } from '../templates/templates.js';
import { splitByline } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isBareWord, startsWithLabel } from '../wording/words.js';
import { isGateway } from './gateways.js';
import { ownWords, WORDS } from './prose.js';
import type { Reference, SiteMap } from './site-map.js';

const LIMITS = {
  /** A shorter line that every page has may be the head of a column. */
  fixedWords: 6,
  /**
   * Lines marked as navigation are the page's own list if they have `links` links (`linksUnderAPost` where they may be
   * related posts), and most of them are in that place on fewer than `carriers` pages.
   */
  ownList: { links: 3, linksUnderAPost: 8, carriers: 3 },
};

const lookOf = ({ signature, size }: Line): number => signature * 8 + size;

/** Finds the lines in which a page may list others: all but its furniture and the site's menus. */
export class ContentLines {
  private readonly looks = new Map<string, Set<number>>();

  constructor(private readonly site: SiteMap) {}

  of(page: Page): Line[] {
    const ownLists = new Set(ownWords(page, this.site) < WORDS.prose ? this.ownLists(page) : []);
    return page.lines.filter(
      (line) => (ownLists.has(line) || !page.furniture.has(line)) && !this.isMenuLine(page, line),
    );
  }

  /** A table of contents is often marked `<nav>`. */
  private ownLists(page: Page): Line[] {
    const { links, linksUnderAPost, carriers } = LIMITS.ownList;
    const marked = page.lines.filter((line) =>
      [DECLARED_MENU, SIDEBAR].some((rule) => rule === page.furniture.get(line)),
    );
    const isList = (lines: Line[]): boolean => {
      const found = lines.flatMap((line) => this.site.pagesIn(page, line));
      const mayBeRelatedPosts =
        page.slot?.rule.name === 'declared-text' && !found.some(({ text }) => partName(text)?.number === 1);
      const isOwn = shareOf(lines, (line) => this.site.places.timesHere(page, line) < carriers) > 0.5;
      return isOwn && found.length >= (mayBeRelatedPosts ? linksUnderAPost : links);
    };
    return [...groupBy(marked, ({ place }) => place).values()].filter(isList).flat();
  }

  /** A menu's line is also on the pages that it leads to. An entry is not: on the story's page its title is no link. */
  private isMenuLine(page: Page, line: Line): boolean {
    const { site } = this;
    // An index may list the very titles that the site's menu has, but in another place.
    const isEverywhere =
      site.places.isEverywhere(line) && (!page.slot || site.places.timesHere(page, line) >= LIMITS.ownList.carriers);
    if (line.links.length === 0) return isEverywhere && line.words > LIMITS.fixedWords && !startsWithLabel(line.text);
    if (site.places.timesSeen(line) < 2 || partName(line.text) || isGateway(page, line, site)) return false;
    const references = site.pagesIn(page, line);
    if (references.length > 0 && references.every(({ text }) => isBareWord(text))) return false;
    // An author's page repeats the index's "Title by Name", links and all.
    if (references.length === 2 && splitByline(line.text) && !isEverywhere) return false;
    // A blog's post has its own title as a link, as the pages that list it do.
    if (line.size > 1 && !isEverywhere) return references.some(({ target }) => target.path === page.path);
    const isCarried = ({ target }: Reference): boolean =>
      target.path === page.path || this.looksOn(target.path).has(lookOf(line));
    return references.some(isCarried) || (isEverywhere && !line.links.some(({ href }) => /^mailto:/i.test(href)));
  }

  /** The signature and type size of each line with links on a page. Furniture is left out: it is known already. */
  private looksOn(path: string): Set<number> {
    const looks =
      this.looks.get(path) ??
      new Set(this.site.pages.get(path)?.own.flatMap((line) => (line.links.length > 0 ? lookOf(line) : [])));
    this.looks.set(path, looks);
    return looks;
  }
}
