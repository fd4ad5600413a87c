import { posix } from 'node:path';
import type { Line } from '../survey/line.js';
import { folded } from '../survey/line.js';
import { isLoneBy } from '../wording/bylines.js';
import { looksPersonal } from '../wording/fields.js';

const TOP_LINES = 12;
const MOST_WORDS = { whole: 14, cut: 6, name: 3 };
const DOS_NAME_LETTERS = 8;

const letters = (text: string): string =>
  folded(text)
    .replace(/^(?:the|an?) /, '')
    .replaceAll(' ', '');

/** A file may be named for its writer, whose name stands under the title. */
function mayBeWriter(top: Line[], at: number, largest: Line | undefined): boolean {
  const [above, line] = [top[at - 1], top[at] as Line];
  if (!above || line.words > MOST_WORDS.name || !looksPersonal(line.text) || /^["“]/.test(line.text)) return false;
  const isUnderTitle = (at === 1 || (above === largest && above.size > line.size)) && !/(?:\bin|:)$/.test(above.text);
  return isUnderTitle || isLoneBy(above.text);
}

/**
 * A file's namesake is the line that it is named after, in full or cut short: "The Stair" for `stair.txt`. That line is
 * the title, even if notes come before it.
 */
export function namesakeOf(path: string, top: Line[], largest: Line | undefined): Line | undefined {
  const name = letters(posix.parse(path).name.replace(/^[a-z]*\d+[_-]+(?=[a-z])/i, ''));
  const isNamed = ({ text, words }: Line): boolean =>
    (words <= MOST_WORDS.whole && letters(text) === name) ||
    (words <= MOST_WORDS.cut && name.length >= DOS_NAME_LETTERS && letters(text).startsWith(name));
  const at = name.length < 4 ? -1 : top.slice(0, TOP_LINES).findIndex(isNamed);
  const line = top[at];
  if (!line || mayBeWriter(top, at, largest)) return undefined;
  // Small type above a heading is a trail of links, or a byline.
  return line.size > 0 || !largest?.size || (at === 0 && top.indexOf(largest) > 1) ? line : undefined;
}
