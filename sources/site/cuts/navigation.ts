import { tally } from '../../../support/collections.js';
import type { Reference, SiteMap } from '../links/site-map.js';
import { folded, isInSentence, type Line, textWithout, wordsIn } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import { bylineIn } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isClosingWords, isTurn, labelOf, PART } from '../wording/words.js';

const LIMITS = {
  /** A longer link is a sentence, and a longer line is never navigation. */
  linkWords: 18,
  lineWords: 30,
  /** The words between the links of a bar, and of a line that many pages have with other links in it. */
  barWords: 6,
  sharedWords: 6,
  sharedBy: { pages: 3, share: 0.2 },
};
const POINTER = new RegExp(
  `^(?:(?:go|jump|back|on|return|continued?|click|here|to|in|for|the|see|also|of|next|previous|prev|${PART})\\s*)*$`,
  'iu',
);

/** What a line says around its links. */
export const frameOf = (line: Line): string => folded(textWithout(line, line.links)).replace(/\d+/g, '').trim();

/** Tells the lines that only lead elsewhere in the site from those in which a writer mentions another page. */
export class Navigation {
  private readonly frames: Map<string, number>;

  constructor(
    private readonly site: SiteMap,
    private readonly storyPaths: Set<string>,
  ) {
    const framesOn = ({ own }: Page): string[] => [
      ...new Set(own.filter(({ links, words }) => links.length > 0 && words < LIMITS.lineWords).map(frameOf)),
    ];
    this.frames = tally([...site.pages.values()].flatMap(framesOn));
  }

  /** As in "Sequel to The Stair". */
  mentionsStory(page: Page, line: Line): boolean {
    const isMention = ({ link, text, target }: Reference): boolean =>
      this.storyPaths.has(target.path) &&
      target.path !== page.path &&
      isInSentence(line, link) &&
      !partName(text) &&
      !isTurn(text);
    return this.site.references(page, line).some(isMention);
  }

  isNavigation(page: Page, line: Line): boolean {
    const inward = this.inwardLinks(page, line);
    if (inward.length === 0) return false;
    const frame = frameOf(line);
    const { pages, share } = LIMITS.sharedBy;
    const isShared =
      wordsIn(frame) <= LIMITS.sharedWords &&
      (this.frames.get(frame) ?? 0) >= Math.max(pages, share * this.site.pages.size) &&
      !isClosingWords(frame) &&
      !this.mentionsStory(page, line);
    // In a bar of links, the page's own name is the one that is no link.
    const isBar = inward.length >= 2 && wordsIn(frame) <= LIMITS.barWords && /[|·•»>[]/.test(line.text);
    return (frame.length < 40 && POINTER.test(frame)) || isShared || isBar || isTurn(frame);
  }

  /** As in "The End. Back": the writer's last words, and then only links to turn by. */
  endsInTurns(page: Page, line: Line): boolean {
    const isAtEnd = wordsIn(line.text.slice(line.links.at(-1)?.end)) === 0;
    const isAfterSentence = /[.!?…*~"”]\W*$/.test(line.text.slice(0, line.links[0]?.start));
    return (
      this.inwardLinks(page, line).length > 0 &&
      isAtEnd &&
      isAfterSentence &&
      this.site.references(page, line).every(({ text }) => isTurn(text))
    );
  }

  /**
   * A line's links that lead elsewhere in the site. A link to a footnote or in a byline is the writer's, and is left
   * out.
   */
  private inwardLinks(page: Page, line: Line): Reference[] {
    const references = this.site.references(page, line);
    if (references.length === 0 || references.some(({ text }) => wordsIn(text) > LIMITS.linkWords)) return [];
    if (bylineIn(line.text) || labelOf(line.text) === 'author') return [];
    const isInward = ({ target, text, link }: Reference): boolean =>
      this.site.leadsToPage(target) || (target.kind !== 'mail' && isTurn(text) && !/^#(?!top$)./i.test(link.href));
    return references
      .filter(({ target, link }) => target.path !== page.path || !link.href.includes('#'))
      .filter(isInward);
  }
}
