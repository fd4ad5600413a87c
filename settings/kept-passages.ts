import type { Settings } from './settings.js';

const lettersOf = (text: string): string =>
  text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, ' ')
    .trim();

/** Scripts without spaces have no edges to their words. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
/** A line that is a part of a kept passage is kept only if it is too long to be there by chance. */
const FEWEST_LETTERS_OF_A_PART = 20;

const holds = (whole: string, part: string): boolean =>
  UNSPACED.test(part) ? whole.includes(part) : ` ${whole} `.includes(` ${part} `);

const matchers = new WeakMap<string[], (text: string) => boolean>();

/**
 * Whether `site.keep` forbids cutting a passage, given as plain text. Case, spacing and punctuation do not count, and
 * a few words of the passage are enough to name it.
 */
export function keptPassages({ site: { keep } }: Pick<Settings, 'site'>): (text: string) => boolean {
  const known = matchers.get(keep);
  if (known) return known;
  const wanted = keep.map(lettersOf).filter(Boolean);
  const isKept = (text: string): boolean => {
    if (keep.length === 0) return false;
    const letters = lettersOf(text);
    // A scene break has no letters, and is named by its very signs.
    if (letters === '') return keep.includes(text.trim());
    return wanted.some(
      (passage) => holds(letters, passage) || (letters.length >= FEWEST_LETTERS_OF_A_PART && holds(passage, letters)),
    );
  };
  matchers.set(keep, isKept);
  return isKept;
}
