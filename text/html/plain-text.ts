import { decodeHTMLAttribute, escapeUTF8 } from 'entities';
import { MarkupScanner } from './markup.js';

/** A title or a name: entities decoded and the ends trimmed. `<` is text here, and so is the `&` of `this&not that`. */
export function plainText(value: string): string {
  return (value.includes('&') ? decodeHTMLAttribute(value) : value).trim();
}

function withoutMarkup(fragment: string): string {
  const html = Buffer.from(fragment);
  const markup = new MarkupScanner(html, html.length);
  let text = '';
  let copied = 0;
  for (let at = 0; at < html.length; at++) {
    const end = html[at] === 0x3c ? markup.skip(at) : -1;
    if (end < 0) continue;
    if (at > copied) text += html.toString('utf8', copied, at);
    if (markup.isBlock) text += ' ';
    copied = end;
    at = end - 1;
  }
  return text + html.toString('utf8', copied);
}

/** What a reader sees of an HTML fragment, on one line. */
export function visibleText(fragment: string): string {
  return plainText(fragment.includes('<') ? withoutMarkup(fragment) : fragment).replace(/\s+/g, ' ');
}

export const escapeHtml: (text: string) => string = escapeUTF8;

/** Drops ASCII white space, and the NUL and Ctrl-Z padding of old disks, from the ends of UTF-8 text. */
export function trimBytes(utf8: Buffer): Buffer {
  const isBlank = (byte = 0x41): boolean => byte === 0x20 || (byte >= 9 && byte <= 13);
  let start = 0;
  let end = utf8.length;
  while (isBlank(utf8[start])) start++;
  while (end > start && (isBlank(utf8[end - 1]) || utf8[end - 1] === 0 || utf8[end - 1] === 0x1a)) end--;
  return utf8.subarray(start, end);
}
