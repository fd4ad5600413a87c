import type { Correction } from '../../../model/corrections.js';
import { groupBy } from '../../../support/collections.js';
import { quoted } from '../../../support/quoted.js';
import { type Column, wrongRows } from '../columns.js';
import type { ChapterRow, Edit } from './edit.js';

/** A value that several rows show. */
export interface SharedCell {
  column: Column;
  now: string;
  own: string;
  correction: Correction | undefined;
  /** Whether a row's cell is left over from somewhere else, and so asks for nothing. */
  isLeftOver(row: ChapterRow, cell: string): boolean;
  /** The cell as the catalog would show it. It throws if the cell is no such value. */
  tidy?(cell: string, row: ChapterRow): string;
}

export interface Wish {
  value: string;
  rows: [ChapterRow, ...ChapterRow[]];
}

/** The one new value that the rows ask for, if they ask for any. */
export function wishOf(edit: Edit, rows: ChapterRow[], shared: SharedCell): Wish | undefined {
  const { column, now, own, correction, tidy = (cell: string) => cell } = shared;
  const asked = groupBy(rows, (row) => {
    const typed = row.cells[column];
    // The dashboard sends only what was typed.
    const mayBeLeftOver = edit.sheet.encoding !== undefined && typed !== now && typed !== own;
    if (typed === undefined || (mayBeLeftOver && shared.isLeftOver(row, typed))) return undefined;
    const cell = edit.cell(row, column, [now, own]);
    return cell === undefined || cell === now || cell === own ? cell : tidy(cell, row);
  });
  const [first, second] = [...asked].flatMap(([value, same]) =>
    value === undefined || value === now || value === own ? [] : ({ value, rows: same } as Wish),
  );
  if (first && second)
    throw wrongRows(
      [first.rows[0], second.rows[0]],
      `they change one ${column} both to ${quoted(first.value)} and to ${quoted(second.value)}`,
    );
  if (first || now === own) return first;
  // The rest of a story's rows still have the archive's value in the sheet that made the correction.
  const made = new Set(correction?.origin.rows);
  const wasItsRow = ({ path }: ChapterRow): boolean => made.has(path);
  const back = asked.get(own);
  return back && (back.some(wasItsRow) || !asked.get(now)?.some(wasItsRow))
    ? ({ value: own, rows: back } as Wish)
    : undefined;
}
