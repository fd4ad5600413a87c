import { decodeHTML } from 'entities/decode';
import { attribute } from '../../../text/html/elements.js';
import { visibleText } from '../../../text/html/plain-text.js';
import type { Line, Link } from './line.js';
import { signatureOf, wordsIn } from './line.js';
import type { PlacedLine } from './split-lines.js';

/** In fixed-width type, spaces set a table's columns apart. Typists also put two after a sentence or a label. */
const COLUMN_GAP = /(?<![.!?:\s])[ \t]{2,}|(?<![:\s])(?:[ \t]{3,}|\t)/g;
const MOST_LINKS_A_ROW = 20;
const LONGEST_MARK = 2000;

/**
 * Works out the text of a line, and where its links are in that text. `as shown` adds no marks and no pictures' names.
 */
export function readLine(utf8: Buffer, placed: PlacedLine, isHtml: boolean, manner?: 'as shown'): Line {
  const { pieces, picture, first } = placed;
  const links: Link[] = [];
  const hasColumns =
    !manner &&
    placed.links.length > 0 &&
    placed.links.length <= MOST_LINKS_A_ROW &&
    (!isHtml || first?.isPreformatted === true);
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
      const raw = utf8.toString('utf8', pieces[piece], pieces[piece + 1]) || ' ';
      const typed = isHtml && raw.includes('&') ? decodeHTML(raw) : raw;
      const isOutsideLinks =
        hasColumns &&
        !placed.links.some(({ start, end }) => (pieces[piece] ?? 0) >= start && (pieces[piece] ?? 0) < end);
      const spaced = (
        isOutsideLinks ? typed.replace(COLUMN_GAP, (gap, at) => (text || at > 0 ? ' | ' : gap)) : typed
      ).replace(/\s{2,}|[^\S ]/g, ' ');
      append(isAfterSpace ? spaced.trimStart() : spaced);
    }
    return text.length;
  };
  for (const link of placed.links) {
    const start = readUpTo(link.start);
    if (readUpTo(link.end) === start && !manner && !/\.\w{3,4}\b/.test(link.label)) append(link.label);
    const last = links.at(-1);
    // Microsoft Word closes a link and opens it again wherever the font changes, so the pieces are joined.
    if (
      last?.href === link.href &&
      start - last.end <= 1 &&
      text.slice(last.end, start).trim() === '' &&
      last.end > last.start &&
      !placed.picture
    )
      last.end = text.length;
    else links.push({ href: link.href, start, end: text.length, isNext: link.isNext });
  }
  readUpTo(utf8.length);
  text = hasColumns ? text.replace(/ ?\|? ?$/, '') : text.trimEnd();
  return {
    text,
    words: wordsIn(text),
    signature: signatureOf(text || picture || links[0]?.href.split('/').at(-1) || ''),
    links,
    marks: placed.marks?.map(({ field, element, start, end }) => ({
      field,
      text: attribute(element.tag, 'datetime') || visibleText(utf8.toString('utf8', start, end)).slice(0, LONGEST_MARK),
    })),
    place: placed.place,
    count: 1,
    gap: placed.gap,
    size: placed.size,
    indent: first?.indent ?? 0,
    column: first?.column ?? 0,
    isNumbered: first?.isNumbered ?? false,
    pictures: picture.split('/').length - 1,
  };
}
