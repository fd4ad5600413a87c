import type { ServerOptions } from '../servers/open-servers.js';
import { withLedger } from '../store/ledger/open-ledger.js';
import { setPaused } from '../store/ledger/run.js';
import { publicStatus, readProgress, type Status } from '../store/ledger/status.js';
import type { Database } from '../store/mysql/database.js';

/** Where a migration stands. It reads the ledger and needs no Redis. */
export function status(options: ServerOptions = {}): Promise<Status> {
  return withLedger(options, {}, async ({ db }) => publicStatus(await readProgress(db)));
}

/** Pauses or resumes every worker on every host. Batches under way are finished first. */
export async function pauseRun(db: Database, isPaused: boolean): Promise<Status> {
  await setPaused(db, isPaused);
  return publicStatus(await readProgress(db));
}
