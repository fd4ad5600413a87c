import { printable } from './terminal.js';

/** Tells a spreadsheet that the file is UTF-8. */
export const CSV_BYTE_ORDER_MARK = '\ufeff';

/** A spreadsheet would run such a cell. Apostrophes that are there already count, so that the guard can be undone. */
const FORMULA = /^'*\s*[=+\-@]/;
/** A spreadsheet that expects semicolons or tabs must not split a cell either. */
const NEEDS_QUOTES = /[",;\t\r\n]/;

/** One CSV line of a file that will be read back, so every character is kept. No cell can start a formula. */
export function exactCsvLine(cells: readonly string[]): string {
  const guarded = cells.map((cell) => (FORMULA.test(cell) ? `'${cell}` : cell));
  return `${guarded.map((cell) => (NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(',')}\r\n`;
}

/** One CSV line of a report, which may go to a terminal, so control characters are shown as escapes too. */
export const csvLine = (cells: readonly string[]): string => exactCsvLine(cells.map(printable));

/** A cell without the apostrophe that kept it from being a formula. */
export const unguarded = (cell: string): string => (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell);
