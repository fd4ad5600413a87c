import { sum } from '../../../support/collections.js';
import type { Line, Link } from '../survey/line.js';
import { isInSentence, linkText, textWithout, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import { isTurn } from '../wording/words.js';
import type { SiteMap } from './site-map.js';

/** A passage this long with no link in it is prose, not an index's introduction. */
export const PROSE_WORDS = 350;
export const MOST_WORDS_AN_ENTRY = 150;

/** The words of a page that other pages do not have too. */
export const ownWords = (page: Outline, site: SiteMap): number =>
  sum(page.lines, (line) =>
    site.isEverywhere(line) ? 0 : line.links.length > 0 ? wordsIn(textWithout(line, line.links)) : line.words,
  );

/** As in "… and is never seen again. Read it". */
const closesEntry = (line: Line, link: Link): boolean =>
  line.words < MOST_WORDS_AN_ENTRY &&
  link.end > line.text.length - 3 &&
  !isInSentence(line, link) &&
  !isTurn(linkText(line, link));

export function longestPassage(page: Outline, site: SiteMap): number {
  let [longest, words] = [0, 0];
  for (const line of page.lines) {
    const isEntry = line.links.some(
      (link) => !/^(?:#|mailto:)/i.test(link.href) && (link.start < 40 || closesEntry(line, link)),
    );
    words = isEntry ? 0 : words + (site.isEverywhere(line) ? 0 : line.words);
    longest = Math.max(longest, words);
  }
  return longest;
}
