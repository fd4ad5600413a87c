import type { CheerioAPI } from 'cheerio/slim';
import type { Warning } from '../../model/problems.js';
import { loadHtml } from '../../text/html/load-html.js';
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
}

export const textOf = (page: Page, start: number, end: number): string => page.utf8.toString('utf8', start, end);

/** The first match that lies within a part of the page. */
export function find(page: Page, pattern: RegExp, start: number, end = page.view.length): Range | undefined {
  const match = pattern.exec(page.view.slice(start, end));
  return match ? { start: start + match.index, end: start + match.index + match[0].length } : undefined;
}

const LONGEST_LINK = 2000;
let parser: CheerioAPI | undefined;

/** The number that a link in the fragment passes as `parameter`, such as the 7 of `?s=&amp;userid=7`. */
export function linkedNumber(fragment: string, parameter: RegExp): number | undefined {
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
