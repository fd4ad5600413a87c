import { resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { existingPath } from '../archive/backup.js';
import { RedisLink } from '../queue/redis-link.js';
import { openServers, type ServerOptions } from '../servers/open-servers.js';
import { reopenArchive } from '../sources/open-source.js';
import { findRun, isFinished, readOutstanding, readRun } from '../store/ledger/run.js';
import { Database } from '../store/mysql/database.js';
import { isCurrentSchema } from '../store/mysql/schema.js';
import { type PoolOptions, WorkerPool } from '../workers/pool.js';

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
  const pool = new WorkerPool(options.workers, { mount, onEvent: options.onEvent });
  try {
    await redis.call(() => redis.client.ping());
    redis.close();
    // Not before a pass has begun: only then does the run's row describe the archive.
    for (let polls = 0; !((await isCurrentSchema(db)) && (await findRun(db))?.pass); polls++) {
      if (polls === 0)
        options.onEvent?.(
          { event: 'notice', message: 'Waiting for a migrate command of this release to begin a run.' },
          process.pid,
        );
      await delay(POLL_MS, 0, { signal: options.signal });
    }
    // Unpacked here, once, and not by each worker.
    await reopenArchive({ ...(await readRun(db)).spec, folder: mount.archive }, options);
    pool.start(servers);
    while (!options.untilDone || !isFinished(await readOutstanding(db))) {
      await pool.nextNews(POLL_MS);
      options.signal?.throwIfAborted();
      pool.throwIfFailed();
    }
  } finally {
    await pool.stop();
    redis.close();
    db.close();
    await servers.close();
  }
}
