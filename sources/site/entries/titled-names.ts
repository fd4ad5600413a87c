import { shareOf } from '../../../support/collections.js';
import type { Fields } from '../wording/fields.js';
import { looksPersonal, splitNames } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';

const FEWEST_ENTRIES = 4;
const SEPARATORS = [/\s(?:[–—~|/]|-{1,2})\s/, /:\s/, /\s\((?=[^()]+\)$)/];

/** Writers have several stories each, so names recur where titles do not. */
function areNames(texts: string[]): boolean {
  const distinct = new Set(texts).size;
  const isName = (text: string): boolean => !partName(text) && splitNames(text).every(looksPersonal);
  return distinct > 2 && distinct <= 0.85 * texts.length && shareOf(texts, isName) >= 0.7;
}

/** Where a listing's links all say "Title -- Name" or "Name: Title", takes the names out of the titles. */
export function separateNames(all: Fields[]): void {
  const uncredited = all.filter(({ author }) => !author);
  for (const separator of SEPARATORS) {
    const split = uncredited.flatMap((fields) => {
      const sides = (fields.title ?? '').split(separator);
      return sides.length === 2 ? { fields, sides } : [];
    });
    if (split.length < Math.max(FEWEST_ENTRIES, 0.8 * all.length)) continue;
    const nameOn = (sides: string[], side: number): string => (sides[side] ?? '').replace(/\)$/, '');
    const side = [1, 0].find((at) => areNames(split.map(({ sides }) => nameOn(sides, at))));
    if (side === undefined || split.some(({ sides }) => partName(sides[1 - side] ?? '')?.work === '')) continue;
    for (const { fields, sides } of split) {
      fields.title = sides[1 - side];
      fields.unlabelled.unshift({ slot: 'title', text: nameOn(sides, side) });
    }
    return;
  }
}
