import { isAscii, isUtf8 } from 'node:buffer';
import type { ParsedChapter } from '../../../model/chapter.js';
import { LARGEST_INT } from '../../../model/check-record.js';
import type { Warning } from '../../../model/problems.js';
import type { ChapterRecord, Timestamp } from '../../../model/records.js';
import { calendarDate, fromUnixSeconds } from '../../../text/dates.js';
import { isWriting } from '../../../text/html/elements.js';
import { plainText, trimBytes } from '../../../text/html/plain-text.js';
import { countCodePoints } from '../../../text/kernels.js';
import type { SourceContext } from '../../source.js';
import type { LiteralStyle } from '../sql/sql-literal.js';
import { encodingOf, unescapeLiteral } from '../sql/sql-literal.js';

/** Just these, as the site had it: `<BR>`, `<br/>` and `<p align="center">` did not stop it from adding breaks. */
const HAS_BREAKS = /<br>|<br \/>|<p>/;
/** A TEXT column holds this many bytes, and old servers cut the rest without a word. */
const COLUMN_BYTES = 65_535;

/** The site took a level of backslashes off everything. Only those before quotes were its own doing, so `\o/` stays. */
const withoutSlashes = (text: string): string =>
  text.replace(/(?<!\\)\\+(?=['"])/g, (slashes) => slashes.slice(0, slashes.length >> 1));

/** Line ends that were escaped twice, by the site or by the tool that dumped it. */
const withLineEnds = (text: string): string => (text.includes('\n') ? text : text.replaceAll('\\r\\n', '\n'));

/** Text as the site showed it: one level of backslashes gone, and line ends as breaks where it has none of its own. */
function asShown(text: string): string {
  const html = withoutSlashes(withLineEnds(text));
  return HAS_BREAKS.test(html) ? html : html.replaceAll('\n', '<br>\n');
}

export const html = (value = ''): string => asShown(value.trim());
/** A title or a name, less the inline tags that the site allowed in it. */
export const name = (value = ''): string =>
  plainText(
    withoutSlashes(value).replace(/<\/?[a-z][^<>]{0,400}>/gi, (tag) =>
      isWriting(tag) ? tag : /^<br/i.test(tag) ? ' ' : '',
    ),
  );

/** The warning for a value that fills its column, in the column's own encoding or as a dump converted it. */
export function columnCut(bytes: Buffer): Warning[] {
  const isFull = (length: number): boolean => length <= COLUMN_BYTES && length > COLUMN_BYTES - 3;
  if (bytes.length <= COLUMN_BYTES - 3 || bytes.length > 3 * COLUMN_BYTES) return [];
  const isCut =
    bytes.length === COLUMN_BYTES ||
    (isUtf8(bytes) && !isAscii(bytes) && (isFull(bytes.length) || countCodePoints(bytes) === COLUMN_BYTES));
  return isCut
    ? [
        {
          code: 'cut-short',
          message: 'The text fills the 65,535 bytes of its column, so the old database has probably cut off its end.',
        },
      ]
    : [];
}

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
  const written = hints?.style
    ? ({
        style: hints.style,
        dialect: { charset: hints.charset, hasPlainBackslashes: hints.hasPlainBackslashes },
      } as LiteralStyle)
    : undefined;
  const text = written ? unescapeLiteral(bytes, written) : bytes;
  const { utf8, warnings } = decode(text, (written && encodingOf(written)) ?? hints?.encoding?.toString());
  if (written) warnings.push(...columnCut(text));
  if (hints?.isStandIn)
    warnings.push({
      code: 'older-copy',
      message: 'The chapter’s file is missing; the dump has a copy, which may be older.',
    });
  const body = trimBytes(utf8);
  const isAsShown = !body.includes(0x5c) && HAS_BREAKS.test(body.toString('latin1', 0, 4096));
  // One character a byte: asShown touches only ASCII, and this saves decoding the text and encoding it again.
  // Text in the database lost a second level of backslashes on its way to the page.
  const shown = (view: string): string => asShown(written ? withoutSlashes(view) : view);
  return { body: isAsShown ? body : Buffer.from(shown(body.toString('latin1')), 'latin1'), warnings, cuts: [] };
}
