import { hash } from 'node:crypto';
import type { Connection, Session } from './connection.js';
import type { Database } from './database.js';

type Purpose = 'schema' | 'plan';

/** When a host loses power, the server frees its locks after this long. */
export const ABANDONED_SECONDS = 60;
const KEEP_ALIVE_MS = 5000;

/** Named locks are shared by all of a server's databases. They go with their connection, so none is ever stale. */
const lockName = (db: Database, purpose: Purpose): string => `ficferry ${purpose} ${hash('sha1', db.address.name)}`;

export async function takeLock(session: Session, name: string, waitSeconds: number): Promise<boolean> {
  const [row] = await session.query<{ taken: number }>('SELECT GET_LOCK(?, ?) AS taken', [name, waitSeconds]);
  return row?.taken === 1;
}

export async function isLocked(db: Database, purpose: Purpose): Promise<boolean> {
  const [row] = await db.query<{ holder: number | null }>('SELECT IS_USED_LOCK(?) AS holder', [lockName(db, purpose)]);
  return typeof row?.holder === 'number';
}

/** Works on the very connection that holds the lock, so that losing one loses both. Undefined if another holds it. */
export function withLock<Result>(
  db: Database,
  purpose: Purpose,
  waitSeconds: number,
  work: (connection: Connection) => Promise<Result>,
): Promise<Result | undefined> {
  return db.withConnection(async (connection) => {
    if (!(await takeLock(connection, lockName(db, purpose), waitSeconds))) return undefined;
    await connection.query(`SET SESSION wait_timeout = ${ABANDONED_SECONDS}`);
    const keepAlive = setInterval(() => connection.query('DO 0').catch(() => {}), KEEP_ALIVE_MS);
    try {
      const result = await work(connection);
      await connection.query('DO RELEASE_LOCK(?)', [lockName(db, purpose)]);
      connection.close();
      return result;
    } finally {
      clearInterval(keepAlive);
    }
  });
}
