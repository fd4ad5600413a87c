import { MIGRATIONS } from '../../migrations/index.js';
import type { Session } from '../mysql/connection.js';
import { removePictures } from './picture-rows.js';

/** The tables whose rows are parts of a chapter, children first. A comment outlives its chapter. */
const CHAPTER_TABLES = MIGRATIONS.flatMap(({ tables }) => Object.entries(tables))
  .filter(([table, columns]) => /\bchapter_id INT\b/.test(columns) && !/^(?:ficferry_|comments$)/.test(table))
  .map(([table]) => table)
  .reverse();

/** Takes chapters out of the target tables. Only a correction does this; the caller has voided the workers' claims. */
export async function dropChapters(session: Session, ids: number[]): Promise<void> {
  if (ids.length === 0) return;
  await removePictures(session, ids);
  await session.query('UPDATE comments SET chapter_id = NULL WHERE chapter_id IN (?)', [ids]);
  for (const table of CHAPTER_TABLES) await session.query(`DELETE FROM ${table} WHERE chapter_id IN (?)`, [ids]);
  await session.query('DELETE FROM ficferry_loads WHERE file_id IN (?)', [ids]);
}
