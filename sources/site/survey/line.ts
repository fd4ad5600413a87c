import { crc32 } from 'node:zlib';
import type { Field } from './markup-roles.js';

/** How strongly a line is set apart from the one before it. */
export const GAP = { cell: 0, line: 1, paragraph: 2, item: 3, row: 4, section: 5 };

export interface Link {
  href: string;
  /** Where its words are in the line's text. */
  start: number;
  end: number;
  /** It has `rel=next`. */
  isNext?: boolean;
}

/** What a reader sees as one line, paragraph or table cell. Pages are understood as lists of these. */
export interface Line {
  text: string;
  words: number;
  /** The same for lines that say the same, whatever their dates and counts. */
  signature: number;
  links: Link[];
  /** The values that its markup names. */
  marks: { field: Field; text: string }[] | undefined;
  /** An index into its page's places. */
  place: number;
  /** How many of the page's lines it stands for: more than one only where the outline skips a passage. */
  count: number;
  gap: number;
  /** 0 for plain text, 1 for bold, and more for larger type. */
  size: number;
  indent: number;
  /** Of the innermost table that it is in, from 0. */
  column: number;
  isNumbered: boolean;
  pictures: number;
}

const UNSPACED = /[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]/;
const LETTER = /[\p{L}\p{N}]/u;

/** Scripts that put no spaces between words count a word for every two characters. */
export function wordsIn(text: string): number {
  let [words, unspaced, isInWord] = [0, 0, false];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code <= 0x20 || code === 0xa0 || code === 0x3000) isInWord = false;
    else if (!isInWord && (((code | 0x20) - 0x61) >>> 0 < 26 || LETTER.test(text.charAt(at)))) {
      isInWord = true;
      words++;
    }
    if (code >= 0xe00 && UNSPACED.test(text.charAt(at))) unspaced++;
  }
  return words + Math.floor(unspaced / 2);
}

/** Letters and digits alone, in lower case: what stays the same however a name or a title is typed. */
export const folded = (text: string): string =>
  text
    .normalize('NFC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

const DATED = /^(\D{12,80}?)(?:\p{L}{3,9} ){0,2}\d[\p{L}\d ]{0,24}\d{2}(?: \p{L}{2,3})?$/u;

export function signatureOf(text: string): number {
  const plain = folded(text.slice(0, 400));
  // "Last updated Tue 11 Nov 2008" is known by its first words.
  const [, opening] = DATED.exec(plain) ?? [];
  const stable = opening ? `${opening.split(' ', 2).join(' ')} on a date` : plain.replace(/\d+/g, '0');
  return crc32(stable || text.slice(0, 400)) >>> 2;
}

/** The whole numbers from `start` up to `end`. */
export const range = (start: number, end: number): number[] =>
  Array.from({ length: end - start }, (_, at) => start + at);

export const linkText = (line: Line, { start, end }: Link): string => line.text.slice(start, end).trim();

/** The line's text with these links' words replaced. */
export function textWithout({ text }: Line, links: Link[], filler = ' '): string {
  const kept = links.map(({ start }, at) => text.slice(links[at - 1]?.end ?? 0, start));
  return [...kept, text.slice(links.at(-1)?.end ?? 0)].join(filler).trim();
}

/** The words of a line that are in no link. */
export const unlinkedWords = (line: Line): number =>
  line.links.length === 0 ? line.words : wordsIn(textWithout(line, line.links));

/** How many of the links start before this place in their line. */
function linksBefore(links: Link[], offset: number): number {
  let [low, high] = [0, links.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((links[middle] as Link).start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A stretch of a line, with the links that start in it. */
export function sliceOf(line: Line, from: number, to: number): Line {
  const links = line.links
    .slice(linksBefore(line.links, from), linksBefore(line.links, to))
    .map((link) => ({ ...link, start: link.start - from, end: link.end - from }));
  return { ...line, text: line.text.slice(from, to), links };
}

/** Whether a link goes on from the words before it, as in "the sequel to …". */
export const isInSentence = ({ text }: Line, { start }: Link): boolean =>
  /(?:^|\s)(?:\p{Ll}+|See)\s+["“'‘]?$/u.test(text.slice(Math.max(0, start - 40), start)) &&
  !/^(?:new|updated)\s+$/i.test(text.slice(0, start));

const FEWEST_WORDS_OF_A_SENTENCE = 7;

export const isSentence = ({ words, text }: Line): boolean =>
  words >= FEWEST_WORDS_OF_A_SENTENCE && /[.!?]$/.test(text);
