import { posix } from 'node:path';
import { CLOSING, OPENING, PART } from './words.js';

/** A title that names a part: "The Stair, Part 2: Down" has the work "The Stair", the number 2 and the name "Down". */
export interface PartName {
  work: string;
  number: number;
  name: string;
}

export const LAST_PART = 1_000_000;
const NUMBER_WORDS =
  'one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen twenty'.split(
    ' ',
  );
const ROMAN: Record<string, number> = { i: 1, v: 5, x: 10, l: 50 };
const NUMBER = `\\d{1,4}[a-z]?|[ivxl]{1,7}|${NUMBER_WORDS.join('|')}`;
const NAMED_PART = new RegExp(
  `^(.*?)(?:(?<![\\p{L}\\p{N}])(?:(?:${PART})(?!\\p{L})\\.?\\s*#?(${NUMBER})|(${OPENING})|(${CLOSING}))(?![\\p{L}\\p{N}'’])|第(\\d+)[章話话]|[([](\\d{1,3})\\s?/\\s?[\\d?]{1,3}(?=[)\\]]))(?:\\s?(?:/|of)\\s?[\\d?]+)?(.*)$`,
  'iu',
);
const LONE_NUMBER = new RegExp(
  `^[^\\p{L}\\p{N}]*(\\d{1,3}[a-j]?|[IVXL]{1,7}|${NUMBER_WORDS.join('|')})(?:(?<=\\d)\\s?[–&-]\\s?\\d{1,3})?[^\\p{L}\\p{N}]*$`,
  'iu',
);

export const trimMarks = (text: string): string =>
  text.replace(/^[\s,;:.|·•*~=_)\]–—-]{1,200}|[\s,;:|·•*~=_([–—-]{1,200}$/g, '');

function numberOf(typed: string): number {
  const text = typed.toLowerCase();
  const [, digits, letter = ''] = /^(\d+)([a-z]?)$/.exec(text) ?? [];
  if (digits) return Number(digits) + (letter ? (letter.charCodeAt(0) - 96) / 100 : 0);
  const values = [...text].map((numeral) => ROMAN[numeral] ?? 0);
  return (
    NUMBER_WORDS.indexOf(text) + 1 ||
    values.reduce((total, value, at) => total + (value < (values[at + 1] ?? 0) ? -value : value), 0)
  );
}

export const isLoneNumber = (text: string): boolean => LONE_NUMBER.test(text);

export function partName(title: string): PartName | undefined {
  if (title.length > 200) return undefined;
  const lone = LONE_NUMBER.exec(title)?.[1];
  if (lone) return { work: '', number: numberOf(lone), name: '' };
  const [found, work = '', counted, opening, closing, ...others] = NAMED_PART.exec(title) ?? [];
  const after = others.at(-1) ?? '';
  // "Introduction to Flying" is a title.
  if (!found || ((opening ?? closing) && (/^\s*\p{L}/u.test(after) || /\p{Ll}\s$/u.test(work)))) return undefined;
  const number = opening ? 0 : closing ? LAST_PART : numberOf(counted ?? others.find(Boolean) ?? '');
  return { work: trimMarks(work), number, name: trimMarks(after) };
}

/** A file name that ends in a number: `tale_part_02.html` has the stem `tale`, and is marked as a part. */
export interface NumberedFile {
  /** With its folder, in lower case. */
  stem: string;
  number: number;
  isMarked: boolean;
}

const NUMBERED_FILE = new RegExp(
  `^(.*?)[\\s_.-]*(?:((?:(?<![a-z])(?:${PART})|chapter|part)[\\s_.-]*)?(\\d{1,4}[a-z]?)(?:of\\d+)?|(${OPENING})|(${CLOSING}))$`,
  'iu',
);

/** In `stair.2` and `stair.pt2` the extension is part of the name. */
function nameIn(path: string): { dir: string; name: string } {
  const { dir, name, ext, base } = posix.parse(path.toLowerCase());
  return { dir, name: /^\.(?:p|pt|ch|part)?\d{1,3}$/.test(ext) ? base : name };
}

export function numberedFile(path: string): NumberedFile | undefined {
  const { dir, name } = nameIn(path);
  const [found, stem = '', mark, digits, opening] = NUMBERED_FILE.exec(name.slice(-200)) ?? [];
  if (!found) return undefined;
  return {
    stem: `${dir}/${stem}`,
    number: digits ? numberOf(digits) : opening ? 0 : LAST_PART,
    isMarked: mark !== undefined || !digits,
  };
}

/** What a file has in common with the other parts or formats of its work. */
export const stemOf = (path: string): string => numberedFile(path)?.stem ?? bareName(path);

export function bareName(path: string): string {
  const { dir, name } = nameIn(path);
  return `${dir}/${name}`;
}
