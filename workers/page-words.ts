// verify's own idea of what a reader sees of a page. So that a fault of the parsers cannot hide here too, it uses
// nothing from sources/ or text/html/.

import { crc32 } from 'node:zlib';
import { decodeHTML } from 'entities/decode';

const UNSEEN = /<!--|<(script|style|title|select|textarea|iframe|svg|xml|noframes|noscript)\b/gi;
const UNCLOSED_TITLE = /<title\b[^<>]*>[^<]*/gi;
const LINE_END =
  /<\/?(?:p|br|div|t[dhr]|h[1-6r]|li|d[dtl]|[ou]l|pre|center|table|caption|blockquote|body|address|article|aside|section|nav|main|header|footer|form|fieldset|figure|figcaption|details|summary|dir|menu)\b[^<>]*>|\n[ \t]*\n/i;
/** A blank line parts paragraphs of plain text, but not a tag: a page's description may be a whole poem. */
const TAG_OVER_BLANK_LINES = /<(?:!doctype|[a-z][\w:]{0,30}\s[^<>=]{0,80}=)(?=[^<>]{0,4000}>)[^<>]*\n[ \t]*\n[^<>]*>/gi;
/** A tag that lost its `>`, where it is plainly no words. */
const UNFINISHED_TAG = /<(?:link|meta|p|br|\/[a-z]+|[a-z]+(?:\s+[\w:-]+=(?:"[^"<>]*"|[^\s"<>]+)){1,20})\s*(?=<)/gi;
const TAG =
  /<(?:[/?]?[a-z]|![^<>])(?:[^<>]{0,2000}=(?:"[^"<>]*>[^"<]{0,400}"|'[^'<>]*>[^'<]{0,400}')(?=[\s/>]))?[^<>]*>/gi;
/** Where a script has no spaces, each character counts as a word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
const WORD = new RegExp(String.raw`[${UNSPACED}]|[[\p{L}\p{N}]--[${UNSPACED}]]+`, 'gv');
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');
const LINK = /<a\s[^<>]*href[^<>]*>.{0,600}?(?:<\/a>|$)/gis;
const OPENING = { letters: 24, markup: 600 };

/** Entities are decoded twice, and dumps' `\r\n` taken for a space, since a stored field may have them either way. */
export const wordsOf = (text: string): string[] =>
  (text.includes('&') ? decodeHTML(decodeHTML(text)) : text).replaceAll('\\r\\n', ' ').toLowerCase().match(WORD) ?? [];

function withoutUnseen(html: string): string {
  const unclosed = new Set<string>();
  let lower: string | undefined;
  let [seen, from] = ['', 0];
  for (const { index, 1: name } of html.matchAll(UNSEEN)) {
    lower ??= html.replace(/<\/[A-Z]+/gi, (tag) => tag.toLowerCase());
    const closer = name ? `</${name.toLowerCase()}` : '-->';
    const end = index < from || unclosed.has(closer) ? -1 : lower.indexOf(closer, index + 2);
    if (end < 0 && index >= from) unclosed.add(closer);
    if (end < 0) continue;
    seen += html.slice(from, index);
    from = name ? end : end + closer.length;
  }
  return (seen + html.slice(from)).replace(UNCLOSED_TITLE, '');
}

/** A page's lines, still with their inline markup. */
export const linesOf = (html: string): string[] =>
  withoutUnseen(html.replace(UNFINISHED_TAG, ''))
    .replace(TAG_OVER_BLANK_LINES, (tag) => tag.replaceAll('\n', ' '))
    .split(LINE_END)
    .flatMap((line) => line.trim() || []);

export const shown = (line: string): string => decodeHTML(line.replace(TAG, '')).replace(/\s+/g, ' ').trim();
export const wordsShown = (line: string): string[] => wordsOf(line.replace(TAG, ''));
export const hasLink = (line: string): boolean => line.search(LINK) >= 0;
export const isOnlyLinks = (line: string): boolean => hasLink(line) && wordsShown(line.replace(LINK, '')).length === 0;

/** About how many words a line has. Where each character counts as one, two make a word. */
export const lengthOf = (line: string): number =>
  wordsShown(line).reduce((count, word) => count + (IS_UNSPACED.test(word) ? 0.5 : 1), 0);

/** A number for how a line begins, by which it is known on another page, even in an excerpt or with garbled quotes. */
export function openingOf(line: string): number {
  const start = line
    .slice(0, OPENING.markup)
    .replace(TAG, '')
    .slice(0, 4 * OPENING.letters);
  const letters = wordsOf(start).join('');
  const plain = letters.replace(/[^a-z\d]/g, '');
  return crc32((2 * plain.length > letters.length ? plain : letters).slice(0, OPENING.letters)) >>> 2;
}
