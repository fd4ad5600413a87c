// Finds the words of a file that are in none of its chapter's fields and in none of its recorded cuts. Words are counted,
// not looked up, so a refrain that is stored once does not excuse the loss of its twin.

import { isOnlyLinks, linesOf, shown, wordsOf, wordsShown } from './page-words.js';

/** A line of a file, with those of its words that nothing accounts for. */
export interface Passage {
  text: string;
  lacking: string[];
  isOnlyLinks: boolean;
}

const MOST_PASSAGES = 200;
const LONGEST_PASSAGE = 2000;
const LONGEST_TRAILER = 4096;
const LONGEST_JOINED_WORD = 200;

/** How many there are of each. */
class Bag {
  private readonly counts = new Map<string, number>();

  constructor(items: Iterable<string> = []) {
    for (const item of items) this.add(item);
  }

  add(item: string): void {
    this.counts.set(item, (this.counts.get(item) ?? 0) + 1);
  }

  has(item: string): boolean {
    return (this.counts.get(item) ?? 0) > 0;
  }

  take(item: string): boolean {
    const count = this.counts.get(item) ?? 0;
    if (count > 0) this.counts.set(item, count - 1);
    return count > 0;
  }

  left(): string[] {
    return [...this.counts].flatMap(([item, count]) => Array<string>(count).fill(item));
  }
}

/** Two splitters may disagree on whether a tag parts a word: `Home</a><a>Next` is one here, and may be two cuts. */
function excuseBy(spare: string[]): (word: string) => boolean {
  const words = new Set(spare);
  const letters = [...words].join(' ');
  return (word) => {
    if (word.length > LONGEST_JOINED_WORD) return spare.join('').includes(word);
    if (letters.length < 100_000 && letters.includes(word)) return true;
    const ends = [0];
    for (let end = 1; end <= word.length; end++)
      if (ends.some((start) => words.has(word.slice(start, end)))) ends.push(end);
    return ends.at(-1) === word.length;
  };
}

/** `stored` is HTML, and `cuts` are plain text. Whole lines cancel first, so that a loss is laid at the right line. */
export function lackingFrom(page: string, stored: string[], cuts: string[] = []): Passage[] {
  const storedLines = new Bag(stored.flatMap(linesOf));
  const changed = linesOf(page).filter((line) => !storedLines.take(line));
  if (changed.length === 0) return [];
  const cutPhrases = new Set(cuts.map((text) => wordsOf(text).join(' ')));
  const phrases = new Bag(
    [...storedLines.left().map(wordsShown), ...cuts.map(wordsOf)].map((words) => words.join(' ')),
  );
  const unmatched = changed.flatMap((line) => {
    const words = wordsShown(line);
    const phrase = words.join(' ');
    // A menu above and below the text need be recorded only once.
    return words.length === 0 || phrases.take(phrase) || cutPhrases.has(phrase) ? [] : { line, words, phrase };
  });
  const rest = phrases.left().join(' ');
  const spare = new Bag(rest.split(' ').filter(Boolean));
  // Lines that are stored whole but were broken elsewhere take their words before a lost line can.
  const probes = new Set(rest.split(' ').map((word, at, all) => `${word} ${all[at + 1]} ${all[at + 2]}`));
  const seemsStored = ({ words }: { words: string[] }): boolean => probes.has(words.slice(0, 3).join(' '));
  const short = [...unmatched.filter(seemsStored), ...unmatched.filter((line) => !seemsStored(line))].map(
    ({ line, words }) => ({ line, lacking: words.filter((word) => !spare.take(word)) }),
  );
  const isExcused = excuseBy(spare.left());
  return short.flatMap(({ line, lacking: words }) => {
    const lacking = words.filter((word) => !isExcused(word));
    return lacking.length > 0
      ? { text: shown(line).slice(0, LONGEST_PASSAGE), lacking, isOnlyLinks: isOnlyLinks(line) }
      : [];
  });
}

/** DOS editors kept their own binary data after the Ctrl-Z that ends the text. */
function withoutTrailer(text: string): string {
  const end = text.indexOf('\x1a', text.length - LONGEST_TRAILER);
  return end >= 0 && text.includes('\0', end) ? text.slice(0, end) : text;
}

/** `file` and `body` are UTF-8. A body that is in the file byte for byte need not be split at all. */
export function unstoredPassages(file: Buffer, body: Buffer, otherFields: string[], cuts: string[] = []): Passage[] {
  const at = file.indexOf(body.subarray(0, 200));
  const isVerbatim = at >= 0 && body.equals(file.subarray(at, at + body.length));
  const rest = isVerbatim ? `${file.subarray(0, at)}<p>${file.subarray(at + body.length)}` : file.toString();
  const passages = lackingFrom(
    withoutTrailer(rest),
    isVerbatim ? otherFields : [body.toString(), ...otherFields],
    cuts,
  );
  return passages.length > MOST_PASSAGES
    ? passages.sort((a, b) => b.lacking.length - a.lacking.length).slice(0, MOST_PASSAGES)
    : passages;
}

/** A string of a dump as its text, near enough to compare words. */
export function fromLiteral(literal: Buffer): Buffer {
  const view = literal.toString('latin1');
  if (/^[\da-f]*$/i.test(view.slice(0, 200)) && view.length % 2 === 0 && !/[^\da-f]/i.test(view))
    return Buffer.from(view, 'hex');
  return Buffer.from(
    view.replace(/(?<![\x80-\xff])\\+([rn0Zt])|(?<=[\x80-\xff])\\([rn])/g, (_, letter = 'n') =>
      letter === 'n' ? '\n' : ' ',
    ),
    'latin1',
  );
}
