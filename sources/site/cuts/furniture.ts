import { addTo, tally } from '../../../support/collections.js';
import type { Reference, SiteMap } from '../links/site-map.js';
import type { Line } from '../survey/line.js';
import { folded, GAP, isInSentence, signatureOf, textWithout, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import { bylineIn } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isClosingWords, isHostsNotice, isTurn, labelOf, PART } from '../wording/words.js';
import type { Cut, PlannedCut } from './cuts.js';
import { writeCuts } from './cuts.js';

/** How many of the writer's words may stand between an edge and what is cut: a title, or a title and notes. */
const REACH = { text: 30, links: 200 };
const FEWEST_AUTHORS = 3;
const MOST_FRAMED_WORDS = 30;
/** The share of the site's own pages that makes a line their template, however few stories have it. */
const TEMPLATE_SHARE = 0.2;

const skeletonOf = (line: Line): string => folded(textWithout(line, line.links)).replace(/\d+/g, '').trim();
/** What stays of a line that a template fills in: "Send feedback to …" or "Sponsored by …", with a link that differs. */
function frameOf(line: Line): number | undefined {
  if (line.links.length === 0 || line.words > MOST_FRAMED_WORDS || bylineIn(line.text)) return undefined;
  const skeleton = skeletonOf(line);
  return skeleton === '' ? undefined : signatureOf(`${skeleton} link`);
}

const marksOf = (line: Line): number[] => [line.signature, frameOf(line) ?? 0].filter(Boolean);
const marksOn = ({ lines }: Outline): number[] => [...new Set(lines.flatMap(marksOf))];

const POINTER = new RegExp(
  `^(?:(?:go|jump|back|on|return|continued?|click|here|to|in|for|the|see|also|of|${PART})\\s*)*$`,
  'iu',
);

/**
 * Finds what the site put around its stories. Repetition alone proves nothing, since writers repeat their disclaimers:
 * a line is the site's if it is a menu, if the site's own pages have it too, or if many writers' pages do.
 */
export class Furniture {
  private readonly ofSite = new Set<number>();
  /** Marks that few pages have, with the site's own pages among those. Stories have "May 2003" and "Huh?" by chance. */
  private readonly rare = new Map<number, string[]>();
  private readonly storyPaths: Set<string>;
  private readonly skeletons: Map<string, number>;

  constructor(
    private readonly site: SiteMap,
    sitePages: Outline[],
    /** Each story page, with its author and whatever the index says of it. */
    stories: { page: Outline; author: string; said: string[] }[],
  ) {
    this.storyPaths = new Set(stories.map(({ page }) => page.path));
    const said = new Set(stories.flatMap((story) => story.said.map(signatureOf)));
    const authorsByMark = new Map<number, string[]>();
    for (const { page, author } of stories) for (const mark of marksOn(page)) addTo(authorsByMark, mark, author);
    const onSitePages = new Map<number, string[]>();
    for (const page of sitePages) for (const mark of marksOn(page)) addTo(onSitePages, mark, page.path);
    for (const [mark, carriers] of authorsByMark) {
      const sitePageCount = onSitePages.get(mark)?.length ?? 0;
      if (said.has(mark) || carriers.length + sitePageCount < 2) continue;
      const authors = new Set(carriers.filter(Boolean)).size;
      const share = carriers.length / stories.length;
      const isOnSite =
        sitePageCount > 0 && (share >= 0.5 || (carriers.length >= 3 && (authors > 1 || sitePageCount > 1)));
      const isOfMany = (authors >= FEWEST_AUTHORS && share >= 0.3) || (authors === 2 && share >= 0.9);
      if (isOnSite || isOfMany) this.ofSite.add(mark);
      if (isOnSite && !isOfMany && share < 0.5 && sitePageCount < Math.max(3, TEMPLATE_SHARE * sitePages.length))
        this.rare.set(mark, onSitePages.get(mark) ?? []);
    }
    this.skeletons = tally(
      [...site.pages.values()].flatMap(({ lines }) => [
        ...new Set(lines.filter(({ links, words }) => links.length > 0 && words < 30).map(skeletonOf)),
      ]),
    );
  }

  /** What to cut from a page, as a chapter's hints. */
  hintsFor(page: Outline): Record<string, string> {
    const hints: Record<string, string> = {};
    const [top, bottom] = [
      writeCuts(this.cutsFrom(page, page.lines)),
      writeCuts(this.cutsFrom(page, page.lines.toReversed())),
    ];
    if (top) hints.top = top;
    if (bottom) hints.bottom = bottom;
    return hints;
  }

  private isTemplate(page: Outline, line: Line): boolean {
    const isWriters =
      partName(line.text) !== undefined ||
      isClosingWords(line.text) ||
      (line.links.length === 0 &&
        labelOf(line.text) !== undefined &&
        !/updated/i.test(line.text) &&
        line.text.includes(':'));
    const isShown = line.words > 0 || line.pictures > 0 || line.links.length > 0;
    // "Author: …" and "Sequel to …" have a frame too, but what fills it is the writer's.
    const isFramed = !labelOf(line.text) && !this.mentionsStory(page, line) && this.ofSite.has(frameOf(line) ?? 0);
    const isOfHost = isHostsNotice(line.text) && this.site.isEverywhere(line);
    const isShared = this.ofSite.has(line.signature) && !this.isByChance(page, line);
    return (isShared || isFramed || isOfHost) && !isWriters && isShown;
  }

  /** Rare words are a section's template only on a page that links to one of the site's pages that has them too. */
  private isByChance(page: Outline, { signature, text, words, links }: Line): boolean {
    const others = this.rare.get(signature);
    if (!others || words === 0 || /last update/i.test(text) || links.some(({ href }) => !/^mailto:/i.test(href)))
      return false;
    return !others.some((path) => this.site.linksFrom(page.path).has(path));
  }

  private mentionsStory(page: Outline, line: Line): boolean {
    const isMention = ({ link, text, target }: Reference): boolean =>
      this.storyPaths.has(target.path) &&
      target.path !== page.path &&
      isInSentence(line, link) &&
      !partName(text) &&
      !isTurn(text);
    return this.site.references(page, line).some(isMention);
  }

  private navigationCut(page: Outline, line: Line): Cut | undefined {
    if (line.isLandmark && line.words < 40) return 'line';
    const references = this.site.references(page, line);
    const isWithinSite = ({ target, text, link }: Reference): boolean =>
      this.site.leadsToPage(target) ||
      (target.kind !== 'mail' && isTurn(text) && !/^#./.test(link.href.replace(/^#top$/i, '')));
    const inward = references
      .filter(({ target, link }) => target.path !== page.path || !link.href.includes('#'))
      .filter(isWithinSite);
    if (
      inward.length === 0 ||
      references.some(({ text }) => wordsIn(text) > 14) ||
      bylineIn(line.text) ||
      labelOf(line.text) === 'author'
    )
      return undefined;
    const skeleton = skeletonOf(line);
    const isShared =
      wordsIn(skeleton) <= 6 &&
      (this.skeletons.get(skeleton) ?? 0) >= Math.max(3, this.site.pages.size / 5) &&
      !isClosingWords(skeleton) &&
      !this.mentionsStory(page, line);
    // In a bar of links, the page's own name is the one that is no link.
    const isBar = inward.length >= 2 && wordsIn(skeleton) <= 4 && /[|·•»>[]/.test(line.text);
    if ((skeleton.length < 40 && POINTER.test(skeleton)) || isShared || isBar || isTurn(skeleton)) return 'line';
    const isAtEnd = wordsIn(line.text.slice(line.links.at(-1)?.end)) === 0;
    return isAtEnd &&
      references.every(({ text }) => isTurn(text)) &&
      /[.!?…*~"”]\W*$/.test(line.text.slice(0, line.links[0]?.start))
      ? 'links'
      : undefined;
  }

  private cutsFrom(page: Outline, inwards: Line[]): PlannedCut[] {
    const cuts: PlannedCut[] = [];
    const navigation = new Map<Line | undefined, Cut | undefined>();
    const navigationAt = (line: Line | undefined): Cut | undefined => {
      if (line && !navigation.has(line)) navigation.set(line, this.navigationCut(page, line));
      return navigation.get(line);
    };
    const step = inwards === page.lines ? 1 : -1;
    let words = 0;
    for (const [depth, line] of inwards.entries()) {
      if (line.signature === 0 || words > REACH.links) break;
      // A menu's heading, or its item for this very page.
      const isInMenu =
        line.words <= 6 &&
        line.words > 0 &&
        this.site.timesSeen(line) >= 3 &&
        !isClosingWords(line.text) &&
        navigationAt(inwards[depth + step]) === 'line' &&
        (((line.size > 0 || line.text.endsWith(':')) && (inwards[depth + step]?.indent ?? 0) > line.indent) ||
          (line.gap === GAP.item && line.indent === inwards[depth + step]?.indent));
      const cut =
        navigationAt(line) ?? ((words <= REACH.text && this.isTemplate(page, line)) || isInMenu ? 'line' : undefined);
      if (cut) cuts.push({ depth, signature: line.signature, cut });
      if (cut !== 'line') words += line.words;
    }
    return cuts;
  }
}
