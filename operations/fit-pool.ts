import { liveProcesses } from '../store/ledger/presence.js';
import { fitWorkers } from '../store/mysql/connection-shares.js';
import type { Database } from '../store/mysql/database.js';
import { plural } from '../text/terminal.js';
import type { WorkerPool } from '../workers/pool.js';

/** Holds this host's workers to what the account's limit on connections leaves for them. */
export async function fitPool(db: Database, pool: WorkerPool, onNotice?: (message: string) => void): Promise<void> {
  if (!Number.isFinite(db.accountLimit) || pool.size === 0) return;
  const fitting = fitWorkers(db.accountLimit, pool.size, (await liveProcesses(db)).length);
  if (fitting.workers < pool.size)
    onNotice?.(
      `The database allows this account ${plural(db.accountLimit, 'connection')} at once, so this host runs ${plural(fitting.workers, 'worker')}, not ${pool.size}.`,
    );
  pool.fit(fitting);
}
