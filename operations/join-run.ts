import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { existingPath } from '../archive/backup.js';
import { Queues } from '../queue/queues.js';
import { RedisLink } from '../queue/redis-link.js';
import { openServers, type ServerOptions } from '../servers/open-servers.js';
import { reopenArchive } from '../sources/open-source.js';
import { findRun, isFinished, readOutstanding, readRun } from '../store/ledger/run.js';
import { Database } from '../store/mysql/database.js';
import { isCurrentSchema } from '../store/mysql/schema.js';
import { type PoolOptions, WorkerPool } from '../workers/pool.js';
import { fitPool } from './fit-pool.js';
import { StallWatch } from './stall-watch.js';

export interface JoinOptions extends ServerOptions, Pick<PoolOptions, 'onEvent'> {
  archive: string;
  adapter?: string;
  workers: number;
  untilDone: boolean;
}

const POLL_MS = 500;

/** Lends this host's cores to a run, until stopped. If no run has begun, it waits for one. */
export async function joinRun(options: JoinOptions): Promise<void> {
  const mount = { archive: existingPath(options.archive), adapter: options.adapter && resolve(options.adapter) };
  const servers = await openServers(options, { redis: true, creates: false });
  const db = new Database(servers.database, options);
  const redis = new RedisLink(servers.redis);
  const onNotice = (message: string): void => options.onEvent?.({ event: 'notice', message }, process.pid);
  let queues: Queues | undefined;
  const pool = new WorkerPool(options.workers, { mount, onEvent: options.onEvent });
  try {
    await redis.call(() => redis.client.ping());
    redis.close();
    // Not before a pass has begun: only then does the run's row describe the archive.
    for (let polls = 0; !((await isCurrentSchema(db)) && (await findRun(db))?.pass); polls++) {
      if (polls === 0) onNotice('Waiting for a migrate command of this release to begin a run.');
      await delay(POLL_MS, 0, { signal: options.signal });
    }
    const { spec, queueId } = await readRun(db);
    // Unpacked here, once, and not by each worker.
    await reopenArchive({ ...spec, folder: mount.archive }, options);
    await fitPool(db, pool, onNotice);
    pool.start(servers);
    queues = new Queues(servers, queueId, { hasAnswered: true });
    options.signal?.addEventListener('abort', () => queues?.close());
    const watch = new StallWatch(db, pool, onNotice);
    for (
      let left = await readOutstanding(db);
      !options.untilDone || !isFinished(left);
      left = await readOutstanding(db)
    ) {
      // A standing worker outlasts an index that was left half read; one that is to exit with the run never would.
      if (options.untilDone) await watch.checkPlanner(left);
      await watch.check(queues, left);
      await pool.nextNews(POLL_MS);
      options.signal?.throwIfAborted();
      pool.throwIfFailed();
    }
  } finally {
    await pool.stop();
    redis.close();
    queues?.close();
    db.close();
    await servers.close();
  }
}
