import type { Token } from './sql-lexer.js';
import type { Literal } from './sql-literal.js';

/** A literal, a number as written, or NULL. */
export type DumpValue = Literal | string | null;

export interface TablePlace {
  /** From USE, or from before the table's name. Empty where the dump names none. */
  database: string;
  table: string;
}

const NOT_COLUMNS = /^(?:primary|key|unique|index|fulltext|spatial|constraint|foreign|check|period)$/i;

export const isMark = (token: Token | undefined, mark: string): boolean =>
  token !== undefined && 'mark' in token && token.mark === mark;
export const wordOf = (token: Token | undefined): string => (token && 'word' in token ? token.word.toUpperCase() : '');

export const isInsertVerb = (token: Token | undefined): boolean => /^(?:INSERT|REPLACE)$/.test(wordOf(token));

/** With ANSI_QUOTES, a name is written like a string. */
export function nameOf(token: Token | undefined): string {
  if (!token || 'mark' in token) return '';
  return 'word' in token ? token.word : 'name' in token ? token.name : Buffer.concat(token.pieces).toString();
}

/** The table that a CREATE or an INSERT names, and the first name of each item in the brackets after it. */
export function readHead(tokens: Token[], current: string): TablePlace & { columns: string[] | undefined } {
  const open = tokens.findIndex((token) => isMark(token, '('));
  const last = (open < 0 ? tokens.length : open) - 1;
  const place = {
    table: nameOf(tokens[last]),
    database: isMark(tokens[last - 1], '.') ? nameOf(tokens[last - 2]) : current,
  };
  if (open < 0) return { ...place, columns: undefined };
  const columns: string[] = [];
  for (let at = open, depth = 0; at < tokens.length; at++) {
    const token = tokens[at];
    depth += Number(isMark(token, '(')) - Number(isMark(token, ')'));
    if (depth === 0) break;
    const startsItem = at === open || (depth === 1 && isMark(token, ','));
    if (startsItem && !NOT_COLUMNS.test(wordOf(tokens[at + 1]))) columns.push(nameOf(tokens[at + 1]).toLowerCase());
  }
  return { ...place, columns };
}

/** Undefined for anything but a plain value: nothing is ever evaluated. */
export function readValue(tokens: Token[]): DumpValue | undefined {
  const last = tokens.at(-1);
  if (last && 'style' in last) {
    const introducer = wordOf(tokens[0]);
    if (tokens.length === 1 || (tokens.length === 2 && /^(?:_\w+|N|B)$/.test(introducer))) return last;
    return tokens.length === 2 && introducer === 'X' ? { ...last, style: 'hex' } : undefined;
  }
  const text = tokens.map((token) => ('word' in token ? token.word : 'mark' in token ? token.mark : '?')).join('');
  if (/^null$/i.test(text)) return null;
  return /^[-+]?[\d.]+(?:e[-+]?\d+)?$/i.test(text) ? text : undefined;
}
