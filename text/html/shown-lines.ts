import { decodeHTML } from 'entities/decode';
import { MarkupScanner } from './markup.js';

const TITLE = /<title\b[^<>]*>[^<]*/gi;
const HAS_WORDS = /[\p{L}\p{N}]/u;

/** The lines with words in them that a reader sees of an HTML fragment, as plain text. */
export function shownLines(fragment: string): string[] {
  const html = Buffer.from(fragment.replace(TITLE, ''));
  const markup = new MarkupScanner(html, html.length);
  const lines = [''];
  let copied = 0;
  for (let at = html.indexOf('<'); at >= 0; at = html.indexOf('<', Math.max(copied, at + 1))) {
    const end = markup.skip(at);
    if (end < 0) continue;
    lines[lines.length - 1] += html.toString('utf8', copied, at);
    if (markup.isBlock) lines.push('');
    copied = end;
  }
  lines[lines.length - 1] += html.toString('utf8', copied);
  return lines.map((line) => decodeHTML(line).replace(/\s+/g, ' ').trim()).filter((line) => HAS_WORDS.test(line));
}
