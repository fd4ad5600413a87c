import { setTimeout as delay } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { AGGREGATION_QUEUE, CHAPTERS_QUEUE, type ChapterJob, fileIdsOf } from '../queue/jobs.js';
import { bullmq, Queues } from '../queue/queues.js';
import { tendQueues } from '../queue/tend-queues.js';
import type { Addresses } from '../servers/open-servers.js';
import { announce } from '../store/ledger/presence.js';
import { readOutstanding, readRun } from '../store/ledger/run.js';
import { Database } from '../store/mysql/database.js';
import { describeError } from '../support/errors.js';
import { aggregate } from './aggregate.js';
import { ChapterLoader, type Mount } from './chapter-loader.js';
import type { WorkerEvent } from './messages.js';

/** One batch is parsed while the one before it is written. */
const BATCHES_AT_ONCE = 2;
const TEND_MS = 1000;
const PAUSE_POLL_MS = 250;
const STOP_GRACE_MS = 1500;
/** A dead worker's job comes back within the lock's time and two checks. It may stall any number of times. */
const STALLING = {
  lockDuration: 5000,
  lockRenewTime: 1000,
  stalledInterval: 1000,
  maxStalledCount: 1_000_000,
  runRetryDelay: 200,
};

/** Works on a run's jobs until `stop` is aborted. It rejects if it cannot go on, whatever file it was given. */
export async function serveQueues(
  addresses: Addresses,
  mount: Mount,
  stop: AbortSignal,
  tell: (event: WorkerEvent) => void,
): Promise<void> {
  const db = new Database(addresses.database, { dropsIdleTransactions: true, hasAnswered: true });
  const run = await readRun(db);
  const queues = new Queues(addresses, run.queueId, { hasAnswered: true });
  const loader = new ChapterLoader(db, mount);
  await loader.open(run);
  let filesDone = 0;
  const leave = await announce(db, 'worker', () => filesDone);
  const failure = new AbortController();
  const ended = AbortSignal.any([stop, failure.signal]);
  const fail = (error: unknown): void => failure.abort(error);

  async function whileUnpaused(): Promise<void> {
    while ((await readRun(db)).isPaused) await delay(PAUSE_POLL_MS, 0, { signal: ended });
  }

  async function loadBatch(job: Job<ChapterJob>): Promise<object> {
    const report = await loader.load(
      fileIdsOf(job.data),
      job.stalledCounter > 0,
      async (bytes, { maxRate, isPaused }) => {
        if (isPaused) await whileUnpaused();
        if (maxRate === null) return;
        await queues.throttle(bytes, maxRate, ended);
        await whileUnpaused();
      },
    );
    filesDone += report.loaded + report.failed;
    tell({ event: 'batch', ...report });
    return report;
  }

  async function aggregateAll(): Promise<object> {
    const result = await aggregate(db, whileUnpaused);
    tell({ event: 'aggregated', ...result });
    return result;
  }

  function startWorker<Data>(
    queue: string,
    concurrency: number,
    work: (job: Job<Data>) => Promise<object>,
  ): Worker<Data> {
    const options = {
      connection: queues.link.client,
      prefix: queues.prefix,
      concurrency,
      skipVersionCheck: true,
      ...STALLING,
    };
    const guarded = (job: Job<Data>): Promise<object> =>
      work(job).catch((error: unknown) => {
        fail(error);
        throw new Error(describeError(error));
      });
    // Its errors are lost locks and lost connections. The ledger makes the first harmless, and tending reports the second.
    return new (bullmq().Worker)<Data>(queue, guarded, options).on('error', () => {});
  }

  const workers = [
    startWorker(CHAPTERS_QUEUE, BATCHES_AT_ONCE, loadBatch),
    startWorker(AGGREGATION_QUEUE, 1, aggregateAll),
  ];
  tell({ event: 'ready' });
  const tending = async (): Promise<void> => {
    for (;;) {
      await queues.ping();
      await tendQueues(db, queues, await readOutstanding(db));
      await delay(TEND_MS, 0, { signal: ended });
    }
  };
  tending().catch(fail);

  await new Promise((resolve) => (ended.aborted ? resolve(0) : ended.addEventListener('abort', resolve)));
  const isFatal = !stop.aborted;
  // Jobs that do not end in time are rolled back by the server and come back to another worker.
  await Promise.race([Promise.allSettled(workers.map((worker) => worker.close())), delay(STOP_GRACE_MS)]);
  leave();
  db.close();
  queues.close();
  if (isFatal) throw failure.signal.reason;
}
