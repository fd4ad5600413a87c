import { measure } from '../../../text/html/measure.js';
import { GAP } from './line.js';
import { type SplitPage, splitHtml, splitText, textLine } from './split-lines.js';

/** A page as UTF-8 and as lines. The survey and the workers both start from this, so they agree on every line. */
export interface PageText extends SplitPage {
  utf8: Buffer;
  isHtml: boolean;
  /** The values that a site generator reads from the top of a file. If there are any, they are the first line. */
  frontMatter: string;
}

const FRONT_MATTER =
  /^(---|\+\+\+)\n(?=(?:.*\n){0,40}?(?:layout|draft|title|published) *[:=])(?:[a-z_]+ *[:=].*\n|[ -].*\n){1,40}?\1\n/;
const DOCUMENT = /^\s*(?:<!--[\s\S]{0,2000}?-->\s*){0,4}<(?:!doctype|\?xml|html|head|body)\b/i;
const LAYOUT_TAG = /<(?:html|body|p|br|div|pre|table|h[1-6]|a\s+href|frameset|li|center|font)[\s>=/]/gi;
const APPENDED_MARKUP = /\n\s{0,80}<(?:!--|script\b|noscript\b|\/(?:object|layer|div)>)/i;

/** Judges by content more than by name, since writers saved pages as .txt and plain text as .html. */
function holdsHtml(utf8: Buffer, path: string): boolean {
  const head = utf8.toString('latin1', 0, 100_000);
  if (DOCUMENT.test(head)) return true;
  const tags = head.match(LAYOUT_TAG)?.length ?? 0;
  return /\.txt$/i.test(path)
    ? tags >= 3 && tags * 2000 > head.length && /<\/p>|<br\b/i.test(head)
    : tags > 0 || /<\/[a-z]{1,6}>|^\s*<!--/i.test(head);
}

/** Free hosts appended their scripts to text files too. */
function withoutAppendedMarkup(utf8: Buffer): Buffer {
  const from = Math.max(0, utf8.length - 8000);
  const found = APPENDED_MARKUP.exec(utf8.toString('latin1', from));
  return found && measure(utf8.subarray(from + found.index)).words === 0 ? utf8.subarray(0, from + found.index) : utf8;
}

export function readPageText(decoded: Buffer, path: string): PageText {
  const isHtml = holdsHtml(decoded, path);
  const utf8 = isHtml ? decoded : withoutAppendedMarkup(decoded);
  const [head = ''] = FRONT_MATTER.exec(utf8.toString('latin1', 0, 4000)) ?? [];
  const page = (isHtml ? splitHtml : splitText)(utf8, head.length);
  if (head) {
    const place = page.places.push({ label: 'front-matter', parent: 0, region: 'insert' }) - 1;
    page.lines.unshift({ ...textLine(0, head.length, GAP.section), place });
  }
  return { ...page, utf8, isHtml, frontMatter: utf8.toString('utf8', 0, head.length) };
}
