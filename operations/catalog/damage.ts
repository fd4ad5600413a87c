// What spreadsheets do to cells that nobody touched.

import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';

const require = createRequire(import.meta.url);

const LOCALES = ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt', 'pl', 'ru', 'sv'];
/** Excel keeps 32,767 characters of a cell. */
const CUT_AT = 32_000;
const NUMBER = /^[(+-]?[$€£]?\s?\d[\d.,\s]*(?:e[+-]?\d+)?\s?[%$€£)]?$|^[+-]?[.,]\d+$/i;
const DAY_NUMBER = /^[2-5]\d{4}(?:[.,]\d+)?$/;

let monthNames: string[][] | undefined;

function monthOf(word: string): number {
  monthNames ??= Array.from({ length: 12 }, (_, month) =>
    LOCALES.flatMap((locale) =>
      (['long', 'short'] as const).map((style) =>
        new Date(2001, month, 15).toLocaleString(locale, { month: style }).toLowerCase(),
      ),
    ),
  );
  return word.length < 3
    ? 0
    : monthNames.findIndex((names) => names.some((name) => name.startsWith(word.toLowerCase()))) + 1;
}

/** The numbers of something that could be taken for a date or a time, with months as numbers and years in two digits. */
function dateParts(text: string): number[] | undefined {
  if (text.length > 30 || !/\d/.test(text) || /[^\p{L}\d\s/.,:-]/u.test(text)) return undefined;
  const tokens = text.replace(/\s?[ap]m$/i, '').match(/\d+|\p{L}+/gu) ?? [];
  const parts = tokens.map((token) => (/\d/.test(token) ? Number(token) % 100 : monthOf(token) || Number.NaN));
  return parts.length >= 2 && !parts.some(Number.isNaN) ? parts : undefined;
}

function becameDate(cell: string, value: string): boolean {
  const before = dateParts(value);
  if (!before) return false;
  const after = dateParts(cell);
  return (
    DAY_NUMBER.test(cell) ||
    (after !== undefined && before.every((part) => after.includes(part) || after.includes(part % 12)))
  );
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

const SIGNS: [what: string, fits: (cell: string, value: string, encoding: string) => boolean][] = [
  ['a formula’s error', (cell) => /^(?:#[\p{Lu}/0]{2,10}[?!]|#N\/A|Err:5\d\d|#{4,})$/u.test(cell)],
  ['a number that the spreadsheet rewrote', becameNumber],
  ['a date that the spreadsheet made', becameDate],
  [
    'a truth value that the spreadsheet made',
    (cell, value) => /^(?:true|false)$/i.test(value) && /^\p{Lu}+$/u.test(cell),
  ],
  ['the same text cut short', (cell, value) => cell.length >= CUT_AT && value.startsWith(cell.slice(0, CUT_AT))],
  ['the same text with letters lost in saving; save as CSV UTF-8', lostLetters],
];

/**
 * Describes the damage, if `cell` looks like what a spreadsheet makes of an untouched `value`: `1/2` as `2-Jan`, say.
 * Undefined for a real edit. `encoding` is the one that the catalog was saved in.
 */
export function damageTo(cell: string, value: string, encoding: string): string | undefined {
  return cell === value || value === '' ? undefined : SIGNS.find(([, fits]) => fits(cell, value, encoding))?.[0];
}
