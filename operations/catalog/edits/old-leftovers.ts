import { groupBy } from '../../../support/collections.js';
import { quoted } from '../../../support/quoted.js';
import { type Cells, type Column, type Row, STORY_COLUMNS } from '../columns.js';
import { correctionsBehind } from '../row-cells.js';
import type { CheckedRow } from '../row-checks.js';
import { carriedHash, type Edit } from './edit.js';

/** Whether this sheet is the one that corrected the cell before the upgrade. `siblings` are the rows of its story. */
function isLeftOver(edit: Edit, { row, chapter, check }: CheckedRow, siblings: CheckedRow[], column: Column): boolean {
  if (!chapter) return false;
  const carried = edit.earlier.get('chapter', chapter.key, 'story')?.origin.carried;
  if (carried?.includes(carriedHash(column, row.cells[column] ?? ''))) return true;
  if (!check.wasCorrected(column)) return false;
  const makers = correctionsBehind(column, chapter, edit.nowView, edit.earlier).flatMap(({ origin }) => origin.rows);
  // Where the story has since been parted, the correction may have gone to another part.
  return siblings.some(
    (other) =>
      other.check.had(column, other.row.cells[column]) && (makers.length === 0 || makers.includes(other.row.path)),
  );
}

/**
 * Release 0.2 took an edit on one row of a story, while its other rows kept the archive's value. When that catalog is
 * given again after an upgrade, those cells differ from what the database held, but they are no new edit.
 */
export function dropLeftovers(edit: Edit, checked: CheckedRow[], edited: Map<Row, Cells>): void {
  const old = checked.filter(({ isOfOldRelease }) => isOfOldRelease);
  for (const siblings of groupBy(old, ({ row }) => row.cells.story).values())
    for (const given of siblings) {
      const cells = edited.get(given.row) as Cells;
      const own = edit.ownView.story(edit.own.chapters.get(given.chapter?.key ?? '')?.storyKey ?? '');
      for (const column of [...STORY_COLUMNS, 'email' as const]) {
        const cell = cells[column];
        if (cell === undefined || !isLeftOver(edit, given, siblings, column)) continue;
        if (cell !== own?.[column])
          edit.decline(
            given.row,
            `The ${column} ${quoted(cell)} looks left over from before its correction; to change it, write a new catalog.`,
          );
        delete cells[column];
      }
    }
}
