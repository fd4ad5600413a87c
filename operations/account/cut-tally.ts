import type { Cut } from '../../model/chapter.js';
import type { CutCounts } from '../../model/records.js';
import { shownLines } from '../../text/html/shown-lines.js';

/** A passage that loaded pages show and no stored field holds. */
export interface CutPassage {
  text: string;
  /** How many pages it was cut from. */
  count: number;
  reason: string;
  /** The path of one of them. */
  example: string;
}

const PROSE_WORDS = 8;
const NUMBERS_OF_A_DATELINE = 3;
/** Where a script has no spaces, two characters are about a word. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]{1,2}|\p{L}[\p{L}\p{M}'’]*/gu;
const ENDS_A_SENTENCE = /[.!?…。！？]["'”’»)\]]?(?:\s|$)|[。！？]/;
const PARTS_A_MENU = /\s[|•·»>/~-]\s|\]\s*\[/g;

/** How many words of sentences a passage has: none for a menu, a label or a date. */
function proseWords(text: string): number {
  if (text.length < 2 * PROSE_WORDS) return 0;
  const words = text.match(WORD) ?? [];
  if (words.length < PROSE_WORDS || (text.match(PARTS_A_MENU)?.length ?? 0) * 5 > words.length) return 0;
  const isSentence = ENDS_A_SENTENCE.test(text);
  if (!isSentence && (text.match(/\d+/g)?.length ?? 0) >= NUMBERS_OF_A_DATELINE) return 0;
  const small = words.filter((word) => !/^\p{Lu}/u.test(word)).length;
  return small * (isSentence ? 4 : 2) >= words.length ? words.length : 0;
}

/** Counts the pages that each distinct passage was cut from. */
export class CutTally {
  private readonly passages = new Map<string, CutPassage>();
  /** A reason comes as a new string with every page, and is kept once. */
  private readonly reasons = new Map<string, string>();

  get isEmpty(): boolean {
    return this.passages.size === 0;
  }

  add(cuts: Cut[], example: string, pages = 1): void {
    for (const { text, reason } of cuts) {
      const known = this.passages.get(text);
      if (known) known.count += pages;
      else {
        if (!this.reasons.has(reason)) this.reasons.set(reason, reason);
        this.passages.set(text, { text, count: pages, reason: this.reasons.get(reason) as string, example });
      }
    }
  }

  /** A reader's comment is cut from its page to be stored by itself. */
  dropStored(commentHtml: string): void {
    for (const line of shownLines(commentHtml)) this.passages.delete(line);
  }

  counts(): CutCounts {
    let prose = 0;
    for (const { text } of this.passages.values()) if (proseWords(text) > 0) prose++;
    return { passages: this.passages.size, prose };
  }

  /** Prose before menus. Among either, long passages on few pages come first: what is on many is likely the site's. */
  mostWorryingFirst(): CutPassage[] {
    const passages = [...this.passages.values()];
    const worry = Float64Array.from(passages, ({ text, count }) => {
      const words = proseWords(text);
      return words > 0 ? words / Math.sqrt(count) : -Math.sqrt(count) / (text.length + 1);
    });
    const order = Uint32Array.from(passages.keys()).sort(
      (a, b) => (worry[b] as number) - (worry[a] as number) || a - b,
    );
    return Array.from(order, (at) => passages[at] as CutPassage);
  }
}
