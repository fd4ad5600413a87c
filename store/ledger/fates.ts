import type { FateRecord } from '../../model/records.js';
import type { Session } from '../mysql/connection.js';
import { pagesById } from '../mysql/pages.js';
import { insertRows } from '../mysql/write-rows.js';

export async function replaceFates(session: Session, fates: FateRecord[]): Promise<void> {
  await session.query('DELETE FROM ficferry_fates');
  const rows = fates.map(({ path, fate, reason }, at) => ({ fate_id: at + 1, path, fate, reason }));
  await insertRows(session, 'ficferry_fates', rows);
}

/** What the source said, when the index was last read, of the files that it passed over. */
export async function readFates(session: Session): Promise<FateRecord[]> {
  const sql = 'SELECT fate_id AS id, path, fate, reason FROM ficferry_fates WHERE fate_id > ? ORDER BY id LIMIT 5000';
  const fates: FateRecord[] = [];
  for await (const page of pagesById((after) => session.query<FateRecord & { id: number }>(sql, [after])))
    for (const { path, fate, reason } of page) fates.push({ kind: 'fate', path, fate, reason });
  return fates;
}
