import { setTimeout as delay } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { AGGREGATION_QUEUE, CHAPTERS_QUEUE, type ChapterJob, fileIdsOf } from '../queue/jobs.js';
import { startQueueWorker } from '../queue/queue-worker.js';
import { Queues } from '../queue/queues.js';
import { redisReason } from '../queue/redis-errors.js';
import { tendQueues } from '../queue/tend-queues.js';
import { announce } from '../store/ledger/presence.js';
import { readOutstanding, readRun } from '../store/ledger/run.js';
import { Database } from '../store/mysql/database.js';
import { describeError } from '../support/errors.js';
import { aggregate } from './aggregate.js';
import { ChapterLoader } from './chapter-loader.js';
import type { Assignment, WorkerEvent } from './messages.js';

/** One batch is parsed while the one before it is written. A third only helps where the redo log has room for it. */
const BATCHES_AT_ONCE = { usual: 2, onPrivateServer: 3 };
const TEND_MS = 1000;
const PAUSE_POLL_MS = 250;
const STOP_GRACE_MS = 1500;

/** Works on a run's jobs until `stop` is aborted. It rejects if it cannot go on, whatever file it was given. */
export async function serveQueues(
  { addresses, mount, share }: Assignment,
  stop: AbortSignal,
  tell: (event: WorkerEvent) => void,
): Promise<void> {
  const onNotice = (message: string): void => tell({ event: 'notice', message });
  const db = new Database(addresses.database, { dropsIdleTransactions: true, hasAnswered: true, share, onNotice });
  const run = await readRun(db);
  const queues = new Queues(addresses, run.queueId, { hasAnswered: true, onNotice });
  const loader = new ChapterLoader(db, mount);
  await loader.open(run);
  let filesDone = 0;
  const leave = await announce(db, 'worker', () => filesDone);
  const failure = new AbortController();
  const ended = AbortSignal.any([stop, failure.signal]);
  const fail = (error: unknown): void => failure.abort(error);

  let slowTasks = 0;
  let trouble: unknown;

  /** For work that has bounds of its own, and may rightly commit nothing for longer than the patience. */
  function excused<Result>(work: Promise<Result>): Promise<Result> {
    slowTasks++;
    return work.finally(() => slowTasks--);
  }

  async function whileUnpaused(): Promise<void> {
    while ((await readRun(db)).isPaused) await delay(PAUSE_POLL_MS, 0, { signal: ended });
  }

  async function loadBatch(job: Job<ChapterJob>): Promise<object> {
    const isSuspect = job.stalledCounter > 0;
    const loading = loader.load(fileIdsOf(job.data), isSuspect, async (bytes, { maxRate, isPaused }) => {
      if (isPaused) await whileUnpaused();
      if (maxRate === null) return;
      await excused(queues.throttle(bytes, maxRate, ended));
      await whileUnpaused();
    });
    const report = await (isSuspect ? excused(loading) : loading);
    filesDone += report.loaded + report.failed;
    tell({ event: 'batch', ...report });
    return report;
  }

  async function aggregateAll(): Promise<object> {
    const result = await excused(aggregate(db, whileUnpaused));
    tell({ event: 'aggregated', ...result });
    return result;
  }

  function startWorker<Data>(
    queue: string,
    concurrency: number,
    work: (job: Job<Data>) => Promise<object>,
  ): Worker<Data> {
    const guarded = (job: Job<Data>): Promise<object> =>
      work(job).catch((error: unknown) => {
        fail(error);
        throw new Error(describeError(error));
      });
    // Most of its errors are lost locks, which the ledger makes harmless. One that stops the run is given as the cause.
    return startQueueWorker(queues, { queue, concurrency }, guarded).on('error', (error) => {
      trouble = error;
    });
  }

  const batchesAtOnce = BATCHES_AT_ONCE[addresses.database.isPrivate ? 'onPrivateServer' : 'usual'];
  const workers = [
    startWorker(CHAPTERS_QUEUE, batchesAtOnce, loadBatch),
    startWorker(AGGREGATION_QUEUE, 1, aggregateAll),
  ];
  tell({ event: 'ready' });
  const tending = async (): Promise<void> => {
    for (;;) {
      await (slowTasks > 0 ? queues.excuseDelay() : queues.checkWritable());
      if (trouble) tell({ event: 'trouble', message: redisReason(trouble) });
      trouble = undefined;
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
