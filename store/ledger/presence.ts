import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { Connection, type Session } from '../mysql/connection.js';
import type { Database } from '../mysql/database.js';
import { ABANDONED_SECONDS, takeLock } from '../mysql/locks.js';

export interface LiveProcess {
  role: 'worker' | 'coordinator';
  host: string;
  pid: number;
  /** How many files it has loaded or tried. */
  files: number;
}

const HEARTBEAT_MS = 2000;
const SILENT_SECONDS = 15;

/** A process that is killed loses its lock at once; one that is frozen or cut off stops being seen. */
export function liveProcesses(session: Session): Promise<LiveProcess[]> {
  return session.query(
    `SELECT role, host, pid, files FROM ficferry_processes
     WHERE IS_USED_LOCK(lock_name) IS NOT NULL AND seen_at > NOW() - INTERVAL ${SILENT_SECONDS} SECOND ORDER BY host, pid`,
  );
}

/** Shows this process as live until the returned function is called. It only informs, so its errors are ignored. */
export async function announce(
  db: Database,
  role: LiveProcess['role'],
  countFiles: () => number = () => 0,
): Promise<() => void> {
  const lock = `ficferry ${randomUUID()}`;
  let connection: Connection | undefined;
  let hasLeft = false;
  let timer: NodeJS.Timeout | undefined;

  async function show(): Promise<void> {
    if (!connection?.isOpen) {
      connection = await Connection.open(db.address);
      await connection.query(`SET SESSION wait_timeout = ${ABANDONED_SECONDS}`);
      await takeLock(connection, lock, 0);
      await connection.query('DELETE FROM ficferry_processes WHERE IS_USED_LOCK(lock_name) IS NULL');
    }
    await connection.query(
      `INSERT INTO ficferry_processes (lock_name, role, host, pid, files, seen_at) VALUES (?, ?, ?, ?, ?, NOW())
         ON DUPLICATE KEY UPDATE files = VALUES(files), seen_at = NOW()`,
      [lock, role, hostname(), process.pid, countFiles()],
    );
  }

  async function beat(): Promise<void> {
    // Under a limit on connections, the work needs this one more.
    if (db.isStarved) connection?.close();
    else await show().catch(() => connection?.destroy());
    if (hasLeft) connection?.close();
    else timer = setTimeout(beat, HEARTBEAT_MS);
  }

  await beat();
  return () => {
    hasLeft = true;
    clearTimeout(timer);
    connection?.close();
  };
}
