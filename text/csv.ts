import { printable } from './terminal.js';

/** Tells a spreadsheet that the file is UTF-8. */
export const CSV_BYTE_ORDER_MARK = '\ufeff';

/** One CSV line that is safe in a spreadsheet and on a terminal: no cell can start a formula or hold a control. */
export function csvLine(cells: readonly string[]): string {
  const safe = cells.map((cell) => {
    const text = printable(cell).replace(/^(?=\s*[=+\-@])/, "'");
    return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${safe.join(',')}\r\n`;
}
