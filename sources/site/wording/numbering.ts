import { posix } from 'node:path';
import { remembered } from '../../../support/remembered.js';
import { NUMBER, numberOf, ORDINAL } from './numerals.js';
import { BOOK, CLOSING, OPENING, PART } from './words.js';

/** A title that names a part: "The Stair, Part 2: Down" has the work "The Stair", the number 2 and the name "Down". */
export interface PartName {
  work: string;
  /** A part of a part is in thousandths: "Act 2, Scene 3" is 2.003. */
  number: number;
  name: string;
}

export const LAST_PART = 1_000_000;
const INNER_PARTS = 1000;
const NAMED_PART = new RegExp(
  `^(?<work>.*?)(?:${[
    `(?<![\\p{L}\\p{N}])(?:${[
      `(?:${PART}|${BOOK})(?!\\p{L})\\.?\\s*(?:the |#|n[°º] ?)?(?<after>${NUMBER}|${ORDINAL})`,
      `(?<before>${ORDINAL}|\\d{1,3}\\.)\\s(?:${PART})(?!\\.?\\s*\\d|\\s\\p{L})`,
      `(?<opening>${OPENING})`,
      `(?<closing>${CLOSING})`,
    ].join('|')})(?![\\p{L}\\p{N}'’])`,
    `[第제]\\s?(?<asian>${NUMBER})\\s?[章話话回节節卷部集幕장화]`,
    '[([](?<counted>\\d{1,3})\\s?/\\s?[\\d?]{1,3}(?=[)\\]])',
    '\\s[–—-]\\s(?<dashed>\\d{1,3})(?=\\s[–—-]\\s)',
  ].join('|')})(?:\\s?(?:/|of)\\s?[\\d?]+)?(?<rest>.*)$`,
  'iu',
);
const LONE_NUMBER = new RegExp(
  `^[^\\p{L}\\p{N}]*(?!\\d{4}|\\d+[k-z])(${NUMBER})(?:(?<=\\d)\\s?[–&-]\\s?\\d{1,3})?[^\\p{L}\\p{N}]*$`,
  'iu',
);
/** Chinese and Japanese call the parts of a short work the upper or front one, the middle, and the lower or back. */
const THIRDS = ['上前', '中', '下後后'];
const COUNT = '\\d{1,3}|[IVX]{1,6}|[一二三四五六七八九十]{1,3}';
const NUMBERED_TITLE = new RegExp(
  `^(?<work>.*?\\S)(?:\\s?[(（[#＃](?:(?<marked>${COUNT})|(?<third>[${THIRDS.join('')}])[編编篇]?)[)）\\]]?|\\s(?<bare>${COUNT}))(?:\\s?[:：.–—-]\\s?(?<name>.*))?$`,
  'u',
);
const LEADING_NUMBER =
  /^\W?(\d{1,3}|[IVXLC]{1,8}|[一二三四五六七八九十百]{1,5})(?:[.:)、]\s?(?!\d)|\s[–—-]\s|(?<=[一-龥])\s)(.+)$/u;

export const trimMarks = (text: string): string =>
  text.replace(/^[\s,;:.|·•*~=_)\]–—-]{1,200}|[\s,;:|·•*~=_([–—-]{1,200}$/g, '');

export const isLoneNumber = (text: string): boolean => LONE_NUMBER.test(text);

function readPartName(title: string): PartName | undefined {
  const lone = LONE_NUMBER.exec(title)?.[1];
  if (lone) return { work: '', number: numberOf(lone), name: '' };
  const { work, rest = '', opening, closing, ...numbers } = NAMED_PART.exec(title)?.groups ?? {};
  const isInPhrase = /^\s*[\p{Lu}\p{Ll}]/u.test(rest) || /\p{Ll}\s$/u.test(work ?? '');
  // "Introduction to Flying" is a title.
  if (work === undefined || ((opening ?? closing) && isInPhrase)) return undefined;
  const number = opening ? 0 : closing ? LAST_PART : numberOf(Object.values(numbers).find(Boolean) ?? '');
  const inner = isLoneNumber(rest) ? undefined : readPartName(rest);
  return inner && inner.number < INNER_PARTS && inner.work === ''
    ? { work: trimMarks(work), number: number + inner.number / INNER_PARTS, name: inner.name }
    : { work: trimMarks(work), number, name: trimMarks(rest) };
}

export const partName = remembered((title) => (title.length > 200 ? undefined : readPartName(title)));

/** "3. Down" is a part only among others like it, so this is for the items of a list, and for their headings. */
export function listedPartName(title: string): PartName | undefined {
  const [, number, name = ''] = LEADING_NUMBER.exec(title) ?? [];
  return number && !partName(title)?.name ? { work: '', number: numberOf(number), name } : partName(title);
}

/**
 * "The Stair (2)", "The Stair #2: Down" or "The Stair II". Sequels are named so too, so this is weaker than `partName`.
 */
export function numberedTitle(title: string): PartName | undefined {
  const { work, marked, bare, third = '', name = '' } = NUMBERED_TITLE.exec(title.slice(0, 200))?.groups ?? {};
  const typed = marked ?? bare;
  if (!work) return undefined;
  return {
    work: trimMarks(work),
    number: typed ? numberOf(typed) : THIRDS.findIndex((signs) => signs.includes(third)) + 1,
    name,
  };
}

/** A file name that ends in a number: `tale_part_02.html` has the stem `tale`, and is marked as a part. */
export interface NumberedFile {
  /** With its folder, in lower case. */
  stem: string;
  number: number;
  isMarked: boolean;
}

const NUMBERED_FILE = new RegExp(
  `^(?<stem>.*?)[\\s_.-]*(?:${[
    `(?<mark>(?:(?<![a-z])(?:${PART})|chapter|part)[\\s_.-]*)?(?<digits>\\d{1,4}[a-z]?)(?:of\\d+|[._-](?<inner>\\d{1,3}))?`,
    `(?<![a-z])(?:${PART})[\\s_.-]+(?<spelled>${NUMBER})`,
    `(?<opening>${OPENING})`,
    `(?:${CLOSING})`,
  ].join('|')})$`,
  'iu',
);
/** `chapter-3-the-mill` and `03_the_mill`. */
const NUMBER_FIRST = new RegExp(`^(?<mark>(?:${PART})[\\s_.-]*)?(?<digits>\\d{1,3})[\\s_.-]+\\p{L}`, 'iu');
const NUMBERED_FOLDER = new RegExp(
  `^(.*(?:^|/)(?:${PART}|${BOOK}|season|temporada|saison|staffel|arc))[\\s_.-]*(\\d{1,2})$`,
  'iu',
);
const DATE_FOLDERS = /(?:^|\/)(?:19|20)\d\d(?:\/\d\d){0,2}$/;

/** In `stair.2` the extension is part of the name. In `2016/05/stair-2/index.html` the name is the last folder's. */
function nameIn(path: string): { dir: string; name: string } {
  const { dir, name, ext, base } = posix.parse(path.toLowerCase());
  if (name === 'index' && dir)
    return { dir: posix.parse(dir).dir.replace(DATE_FOLDERS, ''), name: posix.basename(dir) };
  return { dir: dir.replace(DATE_FOLDERS, ''), name: /^\.(?:p|pt|ch|part)?\d{1,3}$/.test(ext) ? base : name };
}

export const numberedFile = remembered((path): NumberedFile | undefined => {
  const { dir, name } = nameIn(path);
  const found = (NUMBER_FIRST.exec(name) ?? NUMBERED_FILE.exec(name.slice(-200)))?.groups;
  if (!found) return undefined;
  const { stem = '#', mark, digits, inner = 0, spelled, opening } = found;
  const typed = digits ?? spelled;
  // `book2/chapter1.html` comes after `book1/chapter9.html`.
  const [, books, book] = (mark && NUMBERED_FOLDER.exec(dir)) || [];
  if (book && typed)
    return { stem: `${books}/${stem}`, number: Number(book) + numberOf(typed) / INNER_PARTS, isMarked: true };
  return {
    stem: `${dir}/${stem}`,
    number: typed ? numberOf(typed) + Number(inner) / INNER_PARTS : opening ? 0 : LAST_PART,
    isMarked: mark !== undefined || !digits,
  };
});

/** What a file has in common with the other parts or formats of its work. */
export const stemOf = (path: string): string => numberedFile(path)?.stem ?? bareName(path);

export function bareName(path: string): string {
  const { dir, name } = nameIn(path);
  return `${dir}/${name}`;
}
