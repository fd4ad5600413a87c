import { posix } from 'node:path';
import type { Line } from '../survey/line.js';
import { folded, range, textWithout, wordsIn } from '../survey/line.js';
import { bylineIn, splitByline } from '../wording/fields.js';
import { numberedFile, stemOf } from '../wording/numbering.js';
import type { Anchor } from './link-roles.js';

const MOST_LINES_ABOVE = 5;

/** Whether the lines above a list give a title and a byline, and the files are named after that title. */
function isUnderItsTitle({ at, target }: Anchor, lines: Line[]): boolean {
  const stem = folded(posix.basename(stemOf(target.path))).replaceAll(' ', '');
  return range(Math.max(0, at - MOST_LINES_ABOVE), at).some((above) => {
    const { text } = lines[above] as Line;
    const words = folded(splitByline(text)?.title ?? (bylineIn(lines[above + 1]?.text ?? '') ? text : '')).split(' ');
    return stem.length >= 3 && (words.join('').includes(stem) || words.map(([initial]) => initial).join('') === stem);
  });
}

/** Under "Salt, by Wren", bare titles that lead to `salt1.html` and `salt2.html` are its chapters. */
export function withNamedChapters(anchors: Anchor[], lines: Line[]): Anchor[] {
  const numberOf = (anchor: Anchor | undefined): number | undefined => {
    const line = anchor && lines[anchor.at];
    const isBareTitle = anchor?.role === 'title' && line && wordsIn(textWithout(line, line.links)) <= 1;
    return isBareTitle ? numberedFile(anchor.target.path)?.number : undefined;
  };
  const follows = (at: number): boolean =>
    numberOf(anchors[at]) === (numberOf(anchors[at - 1]) ?? Number.NaN) + 1 &&
    stemOf(anchors[at]?.target.path ?? '') === stemOf(anchors[at - 1]?.target.path ?? '');
  let isInWork = false;
  return anchors.map((anchor, at) => {
    isInWork = follows(at) ? isInWork : numberOf(anchor) === 1 && follows(at + 1) && isUnderItsTitle(anchor, lines);
    return isInWork ? { ...anchor, role: 'part', number: numberOf(anchor) } : anchor;
  });
}
