import type { Mention } from '../../model/picture.js';
import { cleanHtml } from './clean-html.js';

const PICTURE_TAG = /<im(?:g|age)[\s/]/i;
const EQUALS = 0x3d;
const SPACE = 0x20;
const SRC = Buffer.from('src').readUIntBE(0, 3);
const LOWER_CASE = 0x202020;

/** A picture needs `src=`. Prose has few equals signs, and one byte is found many times faster than a tag is. */
function mayShowPicture(html: Buffer | string): boolean {
  if (typeof html === 'string') return true;
  for (let at = html.indexOf(EQUALS); at >= 0; at = html.indexOf(EQUALS, at + 1)) {
    let end = at;
    while (end > 0 && (html[end - 1] ?? 0) <= SPACE) end--;
    if (end >= 3 && (html.readUIntBE(end - 3, 3) | LOWER_CASE) === SRC) return true;
  }
  return false;
}

/** The cleaner reads only the start of a long tag. */
function wholeAddress(html: string, start: string): string {
  const at = html.indexOf(start);
  if (at < 0) return start;
  const end = /["'<>]|$/g;
  end.lastIndex = at + start.length;
  return html.slice(at, end.exec(html)?.index);
}

/** The pictures that texts show, each once and in order. The cleaner itself is asked, so the two cannot disagree. */
export function picturesIn(texts: (Buffer | string | undefined)[]): Mention[] {
  const showing = texts
    .filter((text) => text && mayShowPicture(text))
    .map(String)
    .filter((html) => PICTURE_TAG.test(html));
  if (showing.length === 0) return [];
  const mentions = new Map<string, Mention>();
  for (const html of showing) {
    cleanHtml(html, {
      picture(source) {
        if (source && !mentions.has(source))
          mentions.set(source, /^data:/i.test(source) ? { source, inline: wholeAddress(html, source) } : { source });
        return undefined;
      },
    });
  }
  return [...mentions.values()];
}
