// A catalog may come back long after it was written. Only the cells that were edited in it ask for anything.

import type { ChapterRecord } from '../../../model/records.js';
import { readOldRows } from '../../../store/ledger/old-rows.js';
import { readEntries } from '../../../store/ledger/records.js';
import { readRun } from '../../../store/ledger/run.js';
import type { Session } from '../../../store/mysql/connection.js';
import { groupBy } from '../../../support/collections.js';
import { quoted } from '../../../support/quoted.js';
import { shortHash } from '../../../support/short-hash.js';
import { plural } from '../../../text/terminal.js';
import { shown } from '../cells.js';
import { type Cells, type Column, EDITABLE_COLUMNS, NONE, type Row, wrongRows } from '../columns.js';
import { correctionsBehind, rowCells } from '../row-cells.js';
import { type CheckedRow, databaseTag, type RowCheck, readCheck } from '../row-checks.js';
import type { Edit } from './edit.js';
import { dropLeftovers } from './old-leftovers.js';

const MOST_PATHS_NAMED = 5;

function checkIn(row: Row): RowCheck | undefined {
  const check = readCheck(row.cells.check ?? '');
  if (row.cells.check === undefined || check?.isOf(row.path)) return check;
  throw wrongRows(
    [row],
    'its check cell is not the one that was written for this path; if the path is right, empty that cell',
  );
}

/** Only a whole catalog of release 0.2 has all of its columns and none of the later ones. */
const isOfOldRelease = (columns: Column[]): boolean =>
  !columns.includes('check') &&
  !columns.includes('public') &&
  EDITABLE_COLUMNS.every((column) => column === 'public' || columns.includes(column));

class EditFinder {
  private readonly cellsNow = new Map<ChapterRecord, Cells>();

  constructor(
    private readonly edit: Edit,
    private readonly database: string | undefined,
  ) {}

  /** The row with only the cells that ask for something. Positions are judged for a story as a whole. */
  cellsOf(checked: CheckedRow): Cells {
    const { row, check, chapter, isOfOldRelease } = checked;
    const cells: Cells = { position: row.cells.position };
    for (const column of EDITABLE_COLUMNS.filter((each) => this.edit.sheet.columns?.includes(each))) {
      const cell = row.cells[column];
      if (cell === undefined && !check.had(column, '') && !isOfOldRelease)
        this.edit.decline(row, `The ${column} was emptied, which changes nothing; type ${NONE} to clear a value.`);
      if (cell === undefined || column === 'position') continue;
      if (!this.isEdited(checked, column)) {
        // The file that a replacement cell names may itself have been edited.
        if (column === 'replacement' && chapter && cell === this.now(chapter).replacement) cells[column] = cell;
        else this.noteIfTypedBack(checked, column);
      } else if (!this.clashes(checked, column)) cells[column] = cell;
    }
    return cells;
  }

  /** To another database, the corrections that a catalog shows are edits too. */
  isEdited({ row, check }: CheckedRow, column: Column): boolean {
    const cell = row.cells[column];
    return (
      cell !== undefined &&
      (!check.had(column, cell) || (check.database !== this.database && check.wasCorrected(column)))
    );
  }

  /** Whether someone has since corrected the same cell, other than through this very file. If so, it is reported. */
  clashes(checked: CheckedRow, column: Column): boolean {
    const { row, check, chapter } = checked;
    if (!chapter) return false;
    const { earlier, nowView, sheetId } = this.edit;
    const behind = correctionsBehind(column, chapter, nowView, earlier);
    if (behind.length === 0 || behind.some(({ origin }) => origin.sheet === sheetId)) return false;
    const [cell = '', now = ''] = [row.cells[column], this.now(chapter)[column]];
    const isUnchanged = check.had(column, now) && !check.had(column, cell);
    if (isUnchanged || shown(cell) === now) return false;
    this.edit.decline(
      row,
      `The ${column} was corrected to ${quoted(now)} after this catalog was written, so ${quoted(cell)} clashes with that; write a new catalog to change it.`,
    );
    return true;
  }

  /** Whether the position cells of one story's rows are to be applied. They mean something only together. */
  reorders(rows: CheckedRow[]): boolean {
    const moved = rows.filter(
      (each) => !(each.chapter?.isSkipped && each.row.cells.skip === 'yes') && this.isEdited(each, 'position'),
    );
    if (!moved[0] || moved.some((each) => this.clashes(each, 'position'))) return false;
    const storiesThen = new Set(
      rows.flatMap((each) => (this.isEdited(each, 'story') ? [] : (each.row.cells.story ?? []))),
    );
    if (storiesThen.size > 1)
      this.edit.decline(
        moved[0].row,
        'Its story has been joined to another since this catalog was written; write a new one to change positions.',
      );
    return storiesThen.size <= 1;
  }

  private noteIfTypedBack({ row, chapter }: CheckedRow, column: Column): void {
    const { earlier, nowView, sheetId } = this.edit;
    const isOwnDoing = (chapter ? correctionsBehind(column, chapter, nowView, earlier) : []).some(
      ({ origin }) => origin.sheet === sheetId && origin.rows.includes(row.path),
    );
    if (isOwnDoing && chapter && shown(row.cells[column]) !== this.now(chapter)[column])
      this.edit.decline(
        row,
        `The ${column} is as this catalog was written, so its correction stays; to take that back, write a new catalog and change it there.`,
      );
  }

  private now(chapter: ChapterRecord): Cells {
    if (!this.cellsNow.has(chapter))
      this.cellsNow.set(chapter, rowCells(this.edit.nowView, chapter, this.edit.earlier));
    return this.cellsNow.get(chapter) as Cells;
  }
}

function noteDeletedRows(edit: Edit, checked: CheckedRow[], rows: Row[]): void {
  const missing = (checked[0]?.check.rowCount ?? 0) - checked.length;
  if (missing <= 0) return;
  const given = new Set(rows.map(({ path }) => path));
  const absent = [...edit.nowView.byPath.keys()].filter((path) => !given.has(path));
  const examples = absent.slice(0, MOST_PATHS_NAMED).join(', ') + (absent.length > MOST_PATHS_NAMED ? ', …' : '');
  edit.decline(
    { line: 0, path: absent.length === 1 ? examples : '', cells: {} },
    `${plural(missing, 'row was', 'rows were')} deleted${absent.length > 1 ? ` (${examples})` : ''}, which changes nothing; to leave a chapter out, set its skip to yes.`,
  );
}

/** The sheet's rows, under today's paths, with the cells that were edited. A row with no check has all its cells. */
export async function editedRows(edit: Edit, session: Session | undefined): Promise<Row[]> {
  const { sheet, now, nowView } = edit;
  const database = session && databaseTag((await readRun(session)).queueId);
  const oldCheckOf = session && isOfOldRelease(sheet.columns ?? []) ? await readOldRows(session) : undefined;
  const checks = sheet.rows.map((row) => (oldCheckOf ? readCheck(oldCheckOf(row.path) ?? '') : checkIn(row)));
  const ids = checks.flatMap((check) => (check?.database === database && check?.chapterId) || []);
  const entries = new Map(
    (session ? await readEntries(session, 'chapter', ids) : []).map(({ id, entry }) => [id, entry]),
  );
  const paths = new Map([...nowView.byPath].map(([path, { key }]) => [key, path]));
  const checked: CheckedRow[] = [];
  const rows = sheet.rows.flatMap((given, at) => {
    const check = checks[at];
    // A page that release 0.2 passed over may be a chapter now, and its row must not skip it.
    if (!check) return oldCheckOf && given.cells.skip === 'yes' && !given.cells.story ? [] : given;
    // The file may have been renamed since, and another may have its name.
    const entry = check.database === database ? entries.get(check.chapterId) : undefined;
    const row = { ...given, path: entry ? (paths.get(entry.key) ?? shown(entry.path)) : given.path };
    const chapter = entry ? now.chapters.get(entry.key) : nowView.byPath.get(row.path);
    checked.push({ row, check, chapter, isOfOldRelease: oldCheckOf !== undefined });
    return row;
  });
  edit.sheetId = sheet.file && shortHash(`${sheet.file} ${checked[0]?.check.database} ${checked[0]?.check.edition}`);
  noteDeletedRows(edit, checked, rows);

  const finder = new EditFinder(edit, database);
  const edited = new Map(checked.map((each) => [each.row, finder.cellsOf(each)]));
  dropLeftovers(edit, checked, edited);
  for (const theirs of groupBy(checked, ({ chapter }) => chapter?.storyKey).values()) {
    const isReordered = finder.reorders(theirs);
    for (const { row } of theirs) {
      const cells = edited.get(row) as Cells;
      if (!isReordered && cells.story === undefined) delete cells.position;
    }
  }
  return rows.flatMap((row) => {
    const cells = edited.get(row);
    if (!cells) return row;
    return Object.values(cells).some(Boolean) ? { ...row, cells, isEditsOnly: true } : [];
  });
}
