import { decodeHTML } from 'entities/decode';
import type { Line, Link } from './line.js';
import { signatureOf, wordsIn } from './line.js';
import type { PlacedLine } from './split-lines.js';

/** Works out the text of a line, and where its links are in that text. */
export function readLine(utf8: Buffer, placed: PlacedLine, isHtml: boolean): Line {
  const { pieces, picture, first } = placed;
  const links: Link[] = [];
  let text = '';
  let piece = 0;
  // Asking `text` how it ends would copy it each time.
  let isAfterSpace = true;
  const append = (more: string): void => {
    text += more;
    if (more) isAfterSpace = more.endsWith(' ');
  };
  const readUpTo = (offset: number): number => {
    for (; piece < pieces.length && (pieces[piece] ?? 0) < offset; piece += 2) {
      const raw = utf8.toString('utf8', pieces[piece], pieces[piece + 1]);
      const spaced = (isHtml && raw.includes('&') ? decodeHTML(raw) : raw).replace(/\s{2,}|[^\S ]/g, ' ');
      append(isAfterSpace ? spaced.trimStart() : spaced);
    }
    return text.length;
  };
  for (const link of placed.links) {
    const start = readUpTo(link.start);
    if (readUpTo(link.end) === start && !/\.\w{3,4}\b/.test(link.label)) append(link.label);
    links.push({ href: link.href, start, end: text.length });
  }
  readUpTo(utf8.length);
  text = text.trimEnd();
  return {
    text,
    words: wordsIn(text),
    signature: signatureOf(text || picture || links[0]?.href.split('/').at(-1) || ''),
    links,
    gap: placed.gap,
    size: placed.size,
    indent: first?.indent ?? 0,
    column: first?.column ?? 0,
    isNumbered: first?.isNumbered ?? false,
    isLandmark: placed.isFurniture || (first?.isLandmark ?? false),
    pictures: picture.split('/').length - 1,
  };
}
