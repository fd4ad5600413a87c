import { shortHash } from '../../support/short-hash.js';
import type { Session } from '../mysql/connection.js';
import { insertMissingRows } from '../mysql/write-rows.js';

/** The `check` cells that the rows of an earlier release's catalog would have had, by path. */
export const saveOldRows = (session: Session, stamps: [path: string, stamp: string][]): Promise<void> =>
  insertMissingRows(
    session,
    'ficferry_old_rows',
    stamps.map(([path, stamp]) => ({ path_hash: shortHash(path), stamp })),
  );

/** Undefined for a database that no earlier release had. */
export async function readOldRows(session: Session): Promise<((path: string) => string | undefined) | undefined> {
  const rows = await session.query<{ hash: string; stamp: string }>(
    'SELECT path_hash AS hash, stamp FROM ficferry_old_rows',
  );
  const stamps = new Map(rows.map(({ hash, stamp }) => [hash, stamp]));
  return stamps.size > 0 ? (path) => stamps.get(shortHash(path)) : undefined;
}
