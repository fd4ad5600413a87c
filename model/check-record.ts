import { quoted } from '../support/quoted.js';
import { isPassedOverFate } from './fates.js';
import type { IndexRecord } from './records.js';

export const LARGEST_INT = 2 ** 31 - 1;
/** The most characters in a value that is a key in the database: a rating, a genre or a kind of tag. */
export const LONGEST_KEY = 255;

const REQUIRED: Record<IndexRecord['kind'], string[]> = {
  house: ['code', 'name'],
  rating: ['code', 'description'],
  author: ['key', 'name'],
  story: ['key', 'houseCode', 'authorKey', 'title'],
  chapter: ['key', 'storyKey', 'path'],
  series: ['key', 'title'],
  comment: ['key', 'name', 'body'],
  'bad-record': ['path', 'message'],
  read: [],
  fate: ['path', 'reason'],
  'left-behind': ['what'],
  warning: ['path', 'code', 'message'],
};
const TIMESTAMPS = ['joined', 'published', 'modified', 'posted'];
const INTEGERS = ['position', 'hits', 'order', 'score'];
const TIMESTAMP = /^[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01]) (?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/;

/** Why the database could not take a record, if it could not. Adapters are often plain JavaScript. */
export function flawIn(record: IndexRecord): string | undefined {
  const values = record as unknown as Record<string, unknown>;
  const required = REQUIRED[record.kind];
  if (!required) return `its kind, ${quoted(String(record.kind))}, is unknown`;
  const missing = required.find((name) => typeof values[name] !== 'string');
  if (missing) return `its ${missing} is not text`;
  if (record.kind === 'chapter' && !(record.position >= 1)) return 'its position is not 1 or more';
  if (record.kind === 'series' && !Array.isArray(record.storyKeys)) return 'its storyKeys is not a list';
  if (record.kind === 'fate' && !isPassedOverFate(record.fate))
    return `its fate, ${quoted(String(record.fate))}, is not one that a source can give`;
  const date = TIMESTAMPS.find((name) => values[name] != null && !TIMESTAMP.test(String(values[name])));
  if (date) return `its ${date} is not written as YYYY-MM-DD HH:MM:SS`;
  const integer = INTEGERS.find(
    (name) =>
      values[name] != null && !(Number.isInteger(values[name]) && Math.abs(Number(values[name])) <= LARGEST_INT),
  );
  if (integer) return `its ${integer} is not a whole number`;
  if (record.kind === 'house' && [...record.code].length > 64) return 'its code has more than 64 characters';
  const keys =
    record.kind === 'rating'
      ? [record.code]
      : record.kind === 'story'
        ? [record.rating ?? '', ...(record.genres ?? []), ...(record.tags ?? []).map(({ kind }) => kind)]
        : [];
  const long = keys.find((key) => key.length > LONGEST_KEY);
  return long && `${quoted(long)} has more than ${LONGEST_KEY} characters`;
}
