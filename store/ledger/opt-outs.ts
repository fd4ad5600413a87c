import { shortHash } from '../../support/short-hash.js';
import type { Session } from '../mysql/connection.js';
import { upsertRows } from '../mysql/write-rows.js';

/** A line of an opt-out list, with all that it has ever matched: a later correction or reading must not make it miss. */
export interface StoredOptOut {
  line: string;
  penNameIds: number[];
  chapterIds: number[];
  /** Only those with no chapter, such as links to other sites. Any other story is known by its text. */
  storyIds: number[];
}

export async function readStoredOptOuts(session: Session): Promise<StoredOptOut[]> {
  const rows = await session.query<{ line: string; matched: string }>(
    'SELECT line, matched FROM ficferry_opt_outs ORDER BY LEFT(line, 200), line_hash',
  );
  return rows.map(({ line, matched }) => ({ line, ...JSON.parse(matched) }));
}

export const saveOptOuts = (session: Session, optOuts: StoredOptOut[]): Promise<void> =>
  upsertRows(
    session,
    'ficferry_opt_outs',
    optOuts.map(({ line, ...matched }) => ({ line_hash: shortHash(line), line, matched: JSON.stringify(matched) })),
  );

export async function deleteOptOuts(session: Session, lines: string[]): Promise<void> {
  await session.query('DELETE FROM ficferry_opt_outs WHERE line_hash IN (?)', [['', ...lines.map(shortHash)]]);
}

/** What the last export to a folder of books left out, as JSON. */
export async function readLeftOut(session: Session, folder: string): Promise<string | undefined> {
  const [row] = await session.query<{ ids: string }>('SELECT ids FROM ficferry_left_out WHERE folder_hash = ?', [
    shortHash(folder),
  ]);
  return row?.ids;
}

export const saveLeftOut = (session: Session, folder: string, ids: string): Promise<void> =>
  upsertRows(session, 'ficferry_left_out', [{ folder_hash: shortHash(folder), ids }]);
