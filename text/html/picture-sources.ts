import type { Mention } from '../../model/picture.js';
import { cleanHtml } from './clean-html.js';

const PICTURE_TAG = /<im(?:g|age)[\s/]/i;
const EQUALS = 0x3d;

/** A picture needs an attribute, and one byte is found many times faster than a tag is. */
function mayShowPicture(html: Buffer | string): boolean {
  if (typeof html === 'string') return PICTURE_TAG.test(html);
  const first = html.indexOf(EQUALS);
  if (first < 0) return false;
  return PICTURE_TAG.test(html.toString('latin1', Math.max(0, html.lastIndexOf('<', first)), html.lastIndexOf(EQUALS)));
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
  const showing = texts.filter((text) => text && mayShowPicture(text)).map(String);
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
