// What spreadsheets do to cells that nobody touched.

import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';

const require = createRequire(import.meta.url);

const LOCALES =
  'en de de-AT fr es ca it nl pt pl cs sk sl hr sr bg ru uk sv da nb is fi et lv lt hu ro el tr he ar ar-SY fa hi mr bn th vi id ms fil af'.split(
    ' ',
  );
/** Some importers keep 255 characters of a cell, and Excel 32,767. A space at the cut is trimmed, and an apostrophe counts. */
const isCutLength = (length: number): boolean => (length >= 253 && length <= 256) || length >= 32_000;
/** What a spreadsheet may take a UTF-8 file for. */
const MISTAKEN_ENCODINGS =
  'windows-1252 latin1 macintosh cp850 cp437 windows-1250 windows-1251 windows-1253 windows-1254 shift_jis gbk big5 euc-kr'.split(
    ' ',
  );
/** Words that stand in a date and are no part of it: year, month, day, of, am and pm. */
const DATE_WORD =
  /^(?:[年月日년월일時时分秒]|de|del|d|of|st|nd|rd|th|г|р|r|g|m|t|z|thg|tháng|ב|[ap]m|上午|下午|午前|午後|오전|오후)$/iu;
const NUMBER = /^[(+-]?[$€£]?\s?\d[\d.,\s]*(?:e[+-]?\d+)?\s?[%$€£)]?$|^[+-]?[.,]\d+$/i;
const DAY_NUMBER = /^[2-5]\d{4}(?:[.,]\d+)?$/;

let monthNames: Set<string>[] | undefined;

const letters = (text: string): string => text.toLowerCase().replace(/[^\p{L}\p{M}]/gu, '');

/** The months that a word can name. Languages differ: listopad is October in one, and November in another. */
function monthsOf(word: string): number[] {
  monthNames ??= Array.from({ length: 12 }, (_, month) => {
    const names = LOCALES.flatMap((locale) =>
      (['long', 'short'] as const).flatMap((style) =>
        [{}, { day: 'numeric' } as const].map((day) =>
          new Date(2001, month, 15).toLocaleString(locale, { month: style, calendar: 'gregory', ...day }),
        ),
      ),
    );
    return new Set(names.flatMap((name) => name.split(/[\s\p{Nd}]+/u)).map(letters));
  });
  const typed = letters(word);
  const isNamed = (names: Set<string>): boolean =>
    names.has(typed) || (typed.length >= 3 && [...names].some((name) => name.startsWith(typed)));
  return monthNames.flatMap((names, at) => (isNamed(names) ? at + 1 : []));
}

/** Arabic, Persian, Indian and Thai digits each run from a zero whose code ends in 0 or 6. */
const westernDigits = (text: string): string =>
  text.replace(/\p{Nd}/gu, (digit) => {
    const code = digit.codePointAt(0) ?? 0;
    return String(code >= 0x966 && code <= 0xdef ? (code & 15) - 6 : code & 15);
  });

/** What each part of a possible date or time can mean, with months as numbers and years in two digits. */
function dateParts(typed: string): number[][] | undefined {
  const text = westernDigits(typed.replace(/\p{Cf}/gu, ''));
  if (text.length > 40 || !/\d/.test(text) || /[^\p{L}\p{M}\d\s/.,:׳،॰-]/u.test(text)) return undefined;
  const tokens = text.replace(/\s?[ap]\.\s?m\.$/i, '').match(/\d+|[\p{L}\p{M}]+(?:\.[\p{L}\p{M}]+)?/gu) ?? [];
  const parts = tokens
    .filter((token) => !DATE_WORD.test(token))
    .map((token) => (/\d/.test(token) ? [Number(token) % 100] : monthsOf(token)));
  return parts.length >= 2 && parts.every(({ length }) => length > 0) ? parts : undefined;
}

function becameDate(cell: string, value: string): boolean {
  const before = dateParts(value);
  if (!before) return false;
  const after = dateParts(cell) ?? [];
  const takePart = (meanings: number[]): boolean => {
    const at = after.findIndex((others) =>
      meanings.some((part) => others.includes(part) || others.includes(part % 12)),
    );
    return at >= 0 && after.splice(at, 1).length > 0;
  };
  return DAY_NUMBER.test(cell) || before.every(takePart);
}

/** Both values that `1,234.5` can have: with a point as the decimal mark, and with a comma. */
const numberReadings = (text: string): number[] =>
  [text.replace(/,/g, ''), text.replace(/\./g, '').replace(',', '.')].map(
    (digits) => Math.abs(Number(digits.replace(/[^\d.e+-]/gi, ''))) / (text.endsWith('%') ? 100 : 1),
  );

function becameNumber(cell: string, value: string): boolean {
  if (!NUMBER.test(cell) || !NUMBER.test(value)) return false;
  // Long numbers are rounded, and more so when they are shown with an exponent.
  const tolerance = /e/i.test(cell) ? 5e-3 : 1e-14;
  return numberReadings(cell).some((after) =>
    numberReadings(value).some((before) => Math.abs(after - before) <= before * tolerance),
  );
}

function canHold(encoding: string, character: string): boolean {
  const iconv: typeof Iconv = require('iconv-lite');
  return !iconv.encodingExists(encoding) || iconv.decode(iconv.encode(character, encoding), encoding) === character;
}

/** Letters that the file's encoding lacks become `?`, or the nearest that it has. */
function lostLetters(cell: string, value: string, encoding: string): boolean {
  const unusual = value.match(/[^\0-\x7f]/gu) ?? [];
  if (unusual.every((character) => cell.includes(character))) return false;
  const marks = (text: string): number => text.match(/[?\ufffd]/g)?.length ?? 0;
  const [after, before] = [[...cell], [...value]];
  const isInPlace = (isLost: (character: string, at: number) => boolean): boolean =>
    after.length === before.length && before.every((character, at) => character === after[at] || isLost(character, at));
  if (marks(cell) > marks(value) && (/[?\ufffd][\p{L}?]|\ufffd/u.test(cell) || isInPlace((lost) => lost > '\x7f')))
    return true;
  if (encoding.startsWith('utf')) return false;
  const lacking = unusual.filter((character) => !canHold(encoding, character));
  return lacking.length > 0 && (marks(cell) > marks(value) || isInPlace((lost) => lacking.includes(lost)));
}

/** UTF-8 text as it looks when its bytes are taken for another encoding. */
export function garbled(text: string, encoding: string): string {
  const iconv: typeof Iconv = require('iconv-lite');
  return iconv.decode(Buffer.from(text), encoding);
}

/** One garbled run of letters is enough, since the rest of the cell may have been edited. */
function becameGarbled(cell: string, value: string): boolean {
  const legible = (text: string): string => text.replace(/[\s?\ufffd\p{Cc}]/gu, '');
  const [after, before] = [legible(cell), legible(value)];
  const runs = [...new Set(value.match(/[^\0-\x7f]{1,4}/gu))].slice(0, 10);
  return runs.some((run) =>
    MISTAKEN_ENCODINGS.some((encoding) => {
      const once = garbled(run, encoding);
      const isWhole = legible(garbled(value, encoding)) === after;
      const forms = [once, garbled(once, encoding)].map(legible).filter(({ length }) => length > 1);
      return isWhole || forms.some((form) => after.includes(form) && !before.includes(form));
    }),
  );
}

const isCutShort = (cell: string, value: string): boolean =>
  [cell.length, [...cell].length, Buffer.byteLength(cell)].some(isCutLength) &&
  value.length > cell.length &&
  value.slice(0, -1).includes(cell.slice(-40, -1)) &&
  !value.endsWith(cell.slice(-20));

const SIGNS: [what: string, fits: (cell: string, value: string, encoding: string) => boolean][] = [
  ['a formula’s error', (cell) => /^(?:#[\p{Lu}/0]{2,10}[?!]|#N\/A|Err:5\d\d|#{4,})$/u.test(cell)],
  ['a number that the spreadsheet rewrote', becameNumber],
  ['a date that the spreadsheet made', becameDate],
  [
    'a truth value that the spreadsheet made',
    (cell, value) => /^(?:true|false)$/i.test(value) && /^\p{Lu}+$/u.test(cell),
  ],
  ['the same text cut short', isCutShort],
  ['the same text garbled; open the catalog as UTF-8', becameGarbled],
  ['the same text with letters lost in saving; save as CSV UTF-8', lostLetters],
];

/**
 * Describes the damage, if `cell` looks like what a spreadsheet makes of an untouched `value`: `1/2` as `2-Jan`, say.
 * Undefined for a real edit. `encoding` is the one that the catalog was saved in.
 */
export function damageTo(cell: string, value: string, encoding: string): string | undefined {
  return cell === value || value === '' ? undefined : SIGNS.find(([, fits]) => fits(cell, value, encoding))?.[0];
}
