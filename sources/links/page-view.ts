import type { CheerioAPI } from 'cheerio/slim';
import type { Cut } from '../../model/chapter.js';
import type { Warning } from '../../model/problems.js';
import { loadHtml } from '../../text/html/load-html.js';
import { cutsIn } from '../cut-text.js';
import type { PagePatterns } from './patterns.js';

export interface Range {
  start: number;
  end: number;
}

/** A page being parsed. `view` has one character for each byte of `utf8`; see patterns.ts. */
export interface Page {
  utf8: Buffer;
  view: string;
  patterns: PagePatterns;
  warnings: Warning[];
  cuts: Cut[];
}

export const textOf = (page: Page, start: number, end: number): string => page.utf8.toString('utf8', start, end);

/** Why a part of a page is left out. */
export const CUT = {
  banner: { reason: 'It is above the story’s header.', isAbove: true },
  label: { reason: 'It is a label of the header.', isAbove: true },
  indexValue: { reason: 'It is a value of the header, and the index’s was stored instead.', isAbove: true },
  unlabelled: { reason: 'It is in the header, under no label that the settings know.', isAbove: true },
  disclaimer: { reason: 'It is the disclaimer’s standard part (markers.disclaimerEnd).', isAbove: true },
  reviewLink: { reason: 'It is the link to the old reviews.' },
  footer: { reason: 'It is in the page’s footer.' },
};

export function cut(page: Page, html: string | Range, why: Omit<Cut, 'text'>): void {
  for (const line of cutsIn(typeof html === 'string' ? html : textOf(page, html.start, html.end), why))
    page.cuts.push(line);
}

/** The first match that lies within a part of the page. */
export function find(page: Page, pattern: RegExp, start: number, end = page.view.length): Range | undefined {
  const match = pattern.exec(page.view.slice(start, end));
  return match ? { start: start + match.index, end: start + match.index + match[0].length } : undefined;
}

/** Where a global pattern matches, counted from `offset`. Not matchAll, which compiles a copy of the pattern each time. */
export function indexesOf(pattern: RegExp, text: string, offset: number): number[] {
  const indexes: number[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match?.[0]; match = pattern.exec(text)) indexes.push(offset + match.index);
  return indexes;
}

const LONGEST_LINK = 2000;
/** One link as templates write it: there is nothing in it for a parser to find out, but `&amp;`. */
const PLAIN_LINK = /^<a href="([^"<>]*)">[^<]*(?:<\/a>)?$/i;
const OTHER_ENTITY = /&(?!amp;|\w+=)/;
let parser: CheerioAPI | undefined;

/** The number that a link in the fragment passes as `parameter`, such as the 7 of `?s=&amp;userid=7`. */
export function linkedNumber(fragment: string, parameter: RegExp): number | undefined {
  const address = fragment.length < LONGEST_LINK ? PLAIN_LINK.exec(fragment)?.[1] : undefined;
  if (address !== undefined && !OTHER_ENTITY.test(address)) {
    const digits = parameter.exec(address.replaceAll('&amp;', '&'))?.[1];
    return digits === undefined ? undefined : Number(digits);
  }
  // cheerio's time is quadratic in unclosed tags, hence the limit.
  parser ??= loadHtml('');
  const nodes = parser(`<p>${fragment.slice(0, LONGEST_LINK)}</p>`).toArray();
  for (const node of nodes) {
    if (!('attribs' in node)) continue;
    const digits = node.name === 'a' ? parameter.exec(node.attribs.href ?? '')?.[1] : undefined;
    if (digits !== undefined) return Number(digits);
    nodes.push(...node.children);
  }
  return undefined;
}
