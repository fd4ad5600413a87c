import type { ParsedChapter } from '../../model/chapter.js';
import { LARGEST_INT } from '../../model/check-record.js';
import type { ChapterRecord, Timestamp } from '../../model/records.js';
import { calendarDate, fromUnixSeconds } from '../../text/dates.js';
import { plainText, trimBytes } from '../../text/html/plain-text.js';
import type { SourceContext } from '../source.js';
import type { Literal } from './sql-lexer.js';
import { unescapeLiteral } from './sql-literal.js';

const HAS_BREAKS = /<(?:br|p)[\t-\r />]/i;
const withoutSlashes = (text: string): string => text.replace(/\\(['"])/g, '$1');

/** Text as the site showed it: one level of backslashes gone, and line ends as breaks where it has none of its own. */
function asShown(text: string): string {
  const html = withoutSlashes(text);
  return HAS_BREAKS.test(html) ? html : html.replaceAll('\n', '<br>\n');
}

export const html = (value = ''): string => asShown(value.trim());
export const name = (value = ''): string => plainText(withoutSlashes(value));
export const integer = (value = ''): number =>
  Math.max(-LARGEST_INT, Math.min(Number.parseInt(value, 10) || 0, LARGEST_INT));

/** The items of a comma list, less the empty ones and the zeros. */
export const listItems = (value = ''): string[] =>
  value
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '' && item !== '0');

/** A DATETIME or Unix seconds. Null if it is empty or all zeros, and undefined if it cannot be read. */
export function timestamp(value = ''): Timestamp | undefined {
  if (/^[-0: ]*$/.test(value)) return null;
  if (/^\d{1,10}$/.test(value)) return fromUnixSeconds(Number(value));
  const [, year = '', month = '', day = '', time] =
    /^(\d{4})-(\d\d)-(\d\d)(?: ((?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d))?/.exec(value) ?? [];
  const date = calendarDate(+year, +month, +day);
  return date ? `${date.slice(0, 10)} ${time ?? '00:00:00'}` : undefined;
}

export function parseChapter(bytes: Buffer, { hints }: ChapterRecord, { decode }: SourceContext): ParsedChapter {
  const { utf8, warnings } = decode(hints?.style ? unescapeLiteral(bytes, hints.style as Literal['style']) : bytes);
  if (hints?.isStandIn)
    warnings.push({
      code: 'older-copy',
      message: 'The chapter’s file is missing; the dump has a copy, which may be older.',
    });
  const body = trimBytes(utf8);
  const isAsShown = !body.includes(0x5c) && HAS_BREAKS.test(body.toString('latin1', 0, 4096));
  // One character a byte: asShown touches only ASCII, and this saves decoding the text and encoding it again.
  return { body: isAsShown ? body : Buffer.from(asShown(body.toString('latin1')), 'latin1'), warnings };
}
