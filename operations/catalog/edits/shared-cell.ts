import type { Correction } from '../../../model/corrections.js';
import { groupBy } from '../../../support/collections.js';
import { quoted } from '../../../support/quoted.js';
import { type Column, wrongRows } from '../columns.js';
import type { ChapterRow, Edit } from './edit.js';

/** A value that several rows show, such as a story's title. `now` and `own` are explained at `Edit`. */
export interface SharedCell {
  column: Column;
  now: string;
  own: string;
  correction: Correction | undefined;
  /** Whether a cell only shows the value of a story or author that its row has left, and so asks for no change. */
  isLeftOver(row: ChapterRow, cell: string): boolean;
  /** Puts a typed cell into the form that the catalog shows. It throws if the column cannot have that value. */
  tidy?(cell: string, row: ChapterRow): string;
}

/** A new value that a sheet asks for, with the rows that ask for it. */
export interface Wish {
  value: string;
  rows: [ChapterRow, ...ChapterRow[]];
}

/** The one new value that the rows ask for, if they ask for any. */
export function wishOf(edit: Edit, rows: ChapterRow[], shared: SharedCell): Wish | undefined {
  const { column, now, own, correction, tidy = (cell: string) => cell } = shared;
  const asked = groupBy(rows, (row) => {
    const typed = row.cells[column];
    // A sheet with no encoding is the dashboard's, which sends only the cells that were typed, so none is left over.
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
  // Some rows show the archive's value, though a correction has changed it. That asks to undo the correction, unless
  // this is the sheet that made it: there one row was edited, and the story's other rows kept the old value.
  const made = new Set(correction?.origin.rows);
  const wasItsRow = ({ path }: ChapterRow): boolean => made.has(path);
  const back = asked.get(own);
  return back && (back.some(wasItsRow) || !asked.get(now)?.some(wasItsRow))
    ? ({ value: own, rows: back } as Wish)
    : undefined;
}
