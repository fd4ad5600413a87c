// The rows that saved work is made of: how they are chosen from one database, and put into another.

import type { Identified } from '../../model/entries.js';
import { inPieces } from '../../support/collections.js';
import { KEPT_EARLIER_COPY } from '../ledger/loads.js';
import { type Session, sqlName } from '../mysql/connection.js';
import { insertRows, type Row, upsertRows } from '../mysql/write-rows.js';
import { parentRowSets } from '../target/parent-rows.js';

export interface SavedRows {
  table: string;
  rows: Row[];
}

/** Tables that hold only decisions, or what they need. A new kind of decision is saved by adding its table here. */
const WHOLE_TABLES = [
  'house_values',
  'rating_values',
  'ficferry_corrections',
  'ficferry_opt_outs',
  'ficferry_past_places',
  'ficferry_old_rows',
];
/** For chapters whose only copy is the database's, each with the condition that chooses a chapter's rows. Parents first. */
const KEPT_CHAPTER_TABLES = {
  chapters: 'chapter_id = ?',
  chapter_versions: 'chapter_id = ?',
  chapter_content: 'chapter_id = ?',
  chapter_workflow: 'chapter_id = ?',
  chapter_authors: 'chapter_id = ?',
  legacy_urls: 'legacy_url_id = ?',
  pictures: 'picture_hash IN (SELECT picture_hash FROM chapter_pictures WHERE chapter_id = ?)',
  chapter_pictures: 'chapter_id = ?',
  ficferry_cuts: 'cuts_hash IN (SELECT cuts_hash FROM ficferry_loads WHERE file_id = ?)',
  ficferry_loads: 'file_id = ?',
};
export const SAVED_TABLES = [
  ...WHOLE_TABLES,
  ...Object.keys(KEPT_CHAPTER_TABLES),
  ...['records', 'files', 'marks', 'problems'].map((name) => `ficferry_${name}`),
];
const PAGE = 1000;

export async function* decisionRows(session: Session): AsyncGenerator<SavedRows> {
  for (const table of WHOLE_TABLES) {
    const all = await session.query<Row>(`SELECT * FROM ${sqlName(table)} ORDER BY 1`);
    // A correction can hold a whole chapter.
    for (const rows of inPieces(all, table === 'ficferry_corrections' ? 20 : PAGE)) yield { table, rows };
  }
}

/** Each file as a new database must find it: to be loaded, unless the archive no longer lists it. */
export async function* fileRows(session: Session): AsyncGenerator<SavedRows> {
  const files = await session.query<Row>(
    `SELECT file_id, IF(is_listed = 1, 'pending', state) AS state, 1 AS generation, 0 AS pass, is_listed, size, house_code
     FROM ficferry_files ORDER BY file_id`,
  );
  for (const rows of inPieces(files, PAGE)) yield { table: 'ficferry_files', rows };
  const problems = await session.query<Row>(
    `SELECT * FROM ficferry_problems WHERE stage IN ('listing', 'identity') ORDER BY problem_id`,
  );
  for (const rows of inPieces(problems, PAGE)) yield { table: 'ficferry_problems', rows };
}

export async function* keptChapterRows(session: Session): AsyncGenerator<SavedRows> {
  const kept = await session.query<{ id: number }>(
    `SELECT file_id AS id FROM ficferry_files JOIN ficferry_loads USING (file_id)
     WHERE is_listed = 0 OR recipe = '${KEPT_EARLIER_COPY}' ORDER BY id`,
  );
  for (const { id } of kept)
    for (const [table, condition] of Object.entries(KEPT_CHAPTER_TABLES)) {
      const rows = await session.query<Row>(`SELECT * FROM ${sqlName(table)} WHERE ${condition}`, [id]);
      if (rows.length > 0) yield { table, rows };
    }
}

export async function columnsOf(session: Session, table: string): Promise<string[]> {
  const rows = await session.query<{ name: string }>(
    'SELECT column_name AS name FROM information_schema.columns WHERE table_schema = DATABASE() AND table_name = ?',
    [table],
  );
  return rows.map(({ name }) => name);
}

/** The caller has checked the names of the table and its columns. Records get the rows that a plan lays down for new ones. */
export async function restoreRows(session: Session, { table, rows }: SavedRows): Promise<void> {
  await upsertRows(session, table, rows);
  if (table !== 'ficferry_records') return;
  // A series may come before its parent, which the aggregation gives it later.
  const records = rows.map(
    (row): Identified => ({ id: Number(row.record_id), entry: { ...JSON.parse(String(row.entry)), parentId: null } }),
  );
  for (const parents of parentRowSets(records)) await insertRows(session, parents.table, parents.rows);
}

/** The hash of the saved work that the database was made from, if it was. */
export async function restoredFrom(session: Session): Promise<string | null> {
  const [run] = await session.query<{ hash: string | null }>('SELECT restored_from AS hash FROM ficferry_run');
  return run?.hash ?? null;
}

/** Leaves the run as one whose index has been read before, and must be read again. */
export async function noteRestored(session: Session, hash: string, settings: object, readBy: string): Promise<void> {
  await session.query(
    'UPDATE ficferry_run SET restored_from = ?, settings = ?, read_by = ?, pass = 1, is_planned = 0',
    [hash, JSON.stringify(settings), readBy],
  );
}
