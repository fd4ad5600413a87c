import { sum } from '../../../support/collections.js';
import { isInSentence, type Line, type Link, linkText, unlinkedWords } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import { isTurn } from '../wording/words.js';
import type { SiteMap } from './site-map.js';

/** Amounts of text, in words. */
export const WORDS = {
  /** The least that can be a work by itself. */
  line: 12,
  shortPiece: 40,
  drabble: 120,
  /** The most that an index says of one work. */
  entry: 150,
  /** A passage this long with no link in it is a story's, and no index's introduction. */
  prose: 350,
};
/** A link within so many characters of its line's start is an entry's. */
const LINE_START = 40;

/** How many of a page's words are outside its links, its furniture and the lines that are all over the site. */
export const ownWords = (page: Page, { places }: SiteMap): number =>
  sum(page.own, (line) => (places.isEverywhere(line) ? 0 : unlinkedWords(line)));

/** As in "… and is never seen again. Read it". */
const closesEntry = (line: Line, link: Link): boolean =>
  line.words < WORDS.entry &&
  link.end > line.text.length - 3 &&
  !isInSentence(line, link) &&
  !isTurn(linkText(line, link));

export function longestPassage(page: Page, { places }: SiteMap): number {
  let [longest, words] = [0, 0];
  for (const line of page.own) {
    const isEntry = line.links.some(
      (link) => !/^(?:#|mailto:)/i.test(link.href) && (link.start < LINE_START || closesEntry(line, link)),
    );
    words = isEntry ? 0 : words + (places.isEverywhere(line) ? 0 : line.words);
    longest = Math.max(longest, words);
  }
  return longest;
}
