import { isUtf8 } from 'node:buffer';
import { gunzipSync, gzipSync } from 'node:zlib';
import type { ParsedChapter } from '../model/chapter.js';
import { ERROR_PAGE, type Failure, isFailure } from '../model/problems.js';
import type { ChapterRecord } from '../model/records.js';
import { toWindows1252 } from '../text/encoding/windows-1252.js';
import { isErrorPage } from '../text/html/error-page.js';
import { fromPlainText } from '../text/html/from-plain-text.js';
import { innerDocument } from '../text/html/inner-document.js';
import type { OpenedSource } from './open-source.js';

/** A replacement travels in its chapter's ledger entry, which must fit a stock server's packet. */
export const LONGEST_PACKED_REPLACEMENT = 4_000_000;

export const packReplacement = (bytes: Buffer): string => gzipSync(bytes).toString('base64');
export const unpackReplacement = (packed: string): Buffer => gunzipSync(Buffer.from(packed, 'base64'));

const BLOCK_TAG = /<(?:p|br|div|pre|h[1-6]|li|tr|hr|blockquote|center|html|body)(?:\s[^<>]{0,2000})?\/?>/i;
const INLINE_TAG = /<\/(?:a|b|i|u|s|em|strong|font|span|sup|sub)>/i;
/** A whole document, a marker, or quotes as PHP's old programs stored them. */
const SIGN_OF_A_FORMAT = /<(?:html|body|!--)|\\['"]/i;

export const hasMarkup = (text: string): boolean => BLOCK_TAG.test(text) || INLINE_TAG.test(text);

/** A file that the operator supplied or brought in: a page of the format, bare HTML or plain text. */
export function parseLoosely(bytes: Buffer, chapter: ChapterRecord, opened: OpenedSource): ParsedChapter | Failure {
  const { utf8, warnings } = opened.decode(bytes);
  if (isErrorPage(utf8)) return ERROR_PAGE;
  const text = utf8.toString();
  const isHtml = hasMarkup(text);
  const whole = BLOCK_TAG.test(text)
    ? innerDocument(utf8).toString()
    : isHtml
      ? text.trim().replaceAll('\n', '<br>\n')
      : fromPlainText(text);
  if (chapter.replacement && !SIGN_OF_A_FORMAT.test(text)) return { body: whole, warnings, cuts: [] };
  const path = chapter.replacement ? `${chapter.path}${isHtml ? '.html' : '.txt'}` : chapter.path;
  const parsed = opened.source.parse(bytes, { ...chapter, path }, opened);
  // Without its markers a format's reader guesses where the story starts, and in doubt all the text is kept.
  const isOfTheFormat = !isFailure(parsed) && !parsed.warnings?.some(({ code }) => code === 'no-header-marker');
  return isOfTheFormat ? parsed : { body: whole, warnings, cuts: [] };
}

/** With this few bytes outside ASCII, text in another encoding can be valid UTF-8 by chance. */
const CHANCE_BYTES = 16;

/** The bytes that the operator's word on the encoding is about: a program may since have made them UTF-8, as if Latin-1. */
export function bytesMeant(bytes: Buffer, encoding: string): Buffer {
  if (/^utf/i.test(encoding) || !isUtf8(bytes) || bytes.filter((byte) => byte > 0x7f).length <= CHANCE_BYTES)
    return bytes;
  const view = toWindows1252(bytes.toString());
  return /[^\0-\xff]/.test(view) ? bytes : Buffer.from(view, 'latin1');
}
