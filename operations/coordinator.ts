import { availableParallelism } from 'node:os';
import type { NewJob } from '../queue/jobs.js';
import { Queues } from '../queue/queues.js';
import { tendQueues } from '../queue/tend-queues.js';
import type { ServerOptions } from '../servers/open-servers.js';
import { countProcessed } from '../store/ledger/files.js';
import type { Ledger } from '../store/ledger/open-ledger.js';
import { announce } from '../store/ledger/presence.js';
import { isFinished, readOutstanding } from '../store/ledger/run.js';
import { type Progress, publicStatus, readProgress, type Status } from '../store/ledger/status.js';
import { isLocked } from '../store/mysql/locks.js';
import { FicferryError } from '../support/errors.js';
import { WorkerPool } from '../workers/pool.js';

export interface RunOptions extends ServerOptions {
  /** Worker processes on this host. By default one a core; 0 leaves the work to other hosts. */
  workers?: number;
  onProgress?: (progress: Progress) => void;
}

export interface RunResult extends Status {
  /** The files that this call loaded or tried. */
  processed: number;
}

const POLL_MS = 250;
const REPORT_MS = 500;
/** Counting is a scan of the ledger, so a larger one is counted less often. */
const REPORT_MS_A_FILE = 0.02;
const PLANNER_GRACE_MS = 10_000;
const MOST_WORKERS = 256;

export function workerCount(workers = availableParallelism()): number {
  if (Number.isInteger(workers) && workers >= 0 && workers <= MOST_WORKERS) return workers;
  throw new FicferryError(`The number of workers must be a whole number from 0 to ${MOST_WORKERS}.`);
}

export const unplannedRun = (): FicferryError =>
  new FicferryError('The reading of the index was interrupted; run migrate again to finish it.');

/** A command's part in a run: it queues work, keeps local workers going, and waits until the ledger says all is done. */
export class Coordinator {
  private opened: Queues | undefined;
  private isOver = false;
  private reportTimer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly ledger: Ledger,
    private readonly queueId: string,
    private readonly pool: WorkerPool,
    private readonly options: RunOptions,
  ) {}

  /** Runs `queueWork`, which returns the first pass to count and any files it tried itself, then sees the run through. */
  static async run(
    setup: { ledger: Ledger; queueId: string; pool: WorkerPool; options: RunOptions; waits: boolean },
    queueWork: (coordinator: Coordinator) => Promise<{ pass: number; badRecords: number }>,
  ): Promise<RunResult> {
    const { ledger, pool, options } = setup;
    const coordinator = new Coordinator(ledger, setup.queueId, pool, options);
    const leave = await announce(ledger.db, 'coordinator');
    const abandon = (): void => coordinator.opened?.close();
    options.signal?.addEventListener('abort', abandon);
    try {
      coordinator.reportLater(REPORT_MS);
      const { pass, badRecords } = await queueWork(coordinator);
      if (setup.waits) await coordinator.waitUntilFinished();
      const stopped = pool.stop();
      const status = publicStatus(await readProgress(ledger.db));
      const processed = badRecords + (await countProcessed(ledger.db, pass));
      await stopped;
      return { ...status, processed };
    } finally {
      coordinator.isOver = true;
      clearTimeout(coordinator.reportTimer);
      options.signal?.removeEventListener('abort', abandon);
      abandon();
      leave();
      await pool.stop();
    }
  }

  /** Redis and the workers are brought in only once there is work for them. */
  get queues(): Queues {
    this.options.signal?.throwIfAborted();
    this.pool.start(this.ledger.servers);
    this.opened ??= new Queues(this.ledger.servers, this.queueId);
    return this.opened;
  }

  /** For `plan`, which queues every pending file afresh: jobs left waiting from before would only do nothing. */
  planQueue(): (jobs: NewJob[]) => Promise<void> {
    let isFirst = true;
    return async (jobs) => {
      this.pool.throwIfFailed();
      if (jobs.length === 0) return;
      if (isFirst) await this.queues.dropWaitingJobs();
      isFirst = false;
      await this.queues.addChapterJobs(jobs);
    };
  }

  private async waitUntilFinished(): Promise<void> {
    const { db } = this.ledger;
    let plannerSeenAt = Date.now();
    for (let left = await readOutstanding(db); !isFinished(left); left = await readOutstanding(db)) {
      this.pool.throwIfFailed();
      // Another command joined and is reading the index. If it died at that, this run can never finish.
      if (left.isPlanned || (await isLocked(db, 'plan'))) plannerSeenAt = Date.now();
      else if (Date.now() - plannerSeenAt > PLANNER_GRACE_MS) throw unplannedRun();
      await tendQueues(db, this.queues, left);
      await this.pool.nextNews(POLL_MS);
    }
  }

  private reportLater(delayMs: number): void {
    const { onProgress } = this.options;
    if (!onProgress || this.isOver) return;
    this.reportTimer = setTimeout(async () => {
      // An outage is reported by the work itself.
      const progress = await readProgress(this.ledger.db).catch(() => undefined);
      if (progress && !this.isOver) onProgress(progress);
      this.reportLater(Math.max(REPORT_MS, (progress?.files.total ?? 0) * REPORT_MS_A_FILE));
    }, delayMs);
  }
}

export async function withPool<Result>(
  workers: number,
  options: RunOptions,
  work: (pool: WorkerPool) => Promise<Result>,
): Promise<Result> {
  const pool = new WorkerPool(workers, {
    onEvent: (event) => event.event === 'notice' && options.onNotice?.(event.message),
  });
  try {
    return await work(pool);
  } catch (error) {
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    await pool.stop();
  }
}
