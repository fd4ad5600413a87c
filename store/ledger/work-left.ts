import type { Session } from '../mysql/connection.js';

/** A text that changes whenever a worker on any host commits something. */
export async function readWorkLeft(session: Session): Promise<string> {
  const [row] = await session.query(
    `SELECT pass, (SELECT COUNT(*) FROM ficferry_files WHERE state = 'pending') AS files,
       (SELECT COUNT(*) FROM ficferry_dirty) AS records FROM ficferry_run`,
  );
  return JSON.stringify(row);
}
