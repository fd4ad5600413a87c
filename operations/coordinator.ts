import { availableParallelism } from 'node:os';
import type { Plan, PlanOptions } from '../producers/plan.js';
import { plan } from '../producers/plan.js';
import { requeue } from '../producers/requeue.js';
import type { NewJob } from '../queue/jobs.js';
import { Queues } from '../queue/queues.js';
import { tendQueues } from '../queue/tend-queues.js';
import type { ServerOptions } from '../servers/open-servers.js';
import type { OpenedSource } from '../sources/open-source.js';
import { countProcessed } from '../store/ledger/files.js';
import type { Ledger } from '../store/ledger/open-ledger.js';
import { announce } from '../store/ledger/presence.js';
import { isFinished, readOutstanding, readRun } from '../store/ledger/run.js';
import { type Progress, publicStatus, readProgress, type Status } from '../store/ledger/status.js';
import type { Withdrawn } from '../store/reading/withdrawn-stories.js';
import { FicferryError } from '../support/errors.js';
import { WorkerPool } from '../workers/pool.js';
import { fitPool } from './fit-pool.js';
import { StallWatch } from './stall-watch.js';

export { unplannedRun } from './stall-watch.js';

export interface RunOptions extends ServerOptions {
  /** Worker processes on this host. By default one a core; 0 leaves the work to other hosts. */
  workers?: number;
  onProgress?: (progress: Progress) => void;
}

export interface RunResult extends Status {
  /** The files that this call loaded or tried. */
  processed: number;
  /** The stories that were public, and no longer are. Only where there are any. */
  withdrawn?: Withdrawn[];
}

const POLL_MS = 250;
const REPORT_MS = 500;
/** Counting is a scan of the ledger, so a larger one is counted less often. */
const REPORT_MS_A_FILE = 0.04;
const PLANNER_GRACE_MS = 10_000;
const MOST_WORKERS = 256;

export function workerCount(workers = availableParallelism()): number {
  if (Number.isInteger(workers) && workers >= 0 && workers <= MOST_WORKERS) return workers;
  throw new FicferryError(`The number of workers must be a whole number from 0 to ${MOST_WORKERS}.`);
}

/** A command's part in a run: it queues work, keeps local workers going, and waits until the ledger says all is done. */
export class Coordinator implements AsyncDisposable {
  private opened: Queues | undefined;
  private isOver = false;
  private reportTimer: NodeJS.Timeout | undefined;
  private readonly abandon = (): void => this.opened?.close();

  private constructor(
    private readonly ledger: Ledger,
    private readonly queueId: string,
    private readonly pool: WorkerPool,
    private readonly options: RunOptions,
    private readonly leave: () => void,
  ) {
    options.signal?.addEventListener('abort', this.abandon);
    this.reportLater(REPORT_MS);
  }

  static async join(ledger: Ledger, pool: WorkerPool, options: RunOptions): Promise<Coordinator> {
    const { queueId } = await readRun(ledger.db);
    await fitPool(ledger.db, pool, options.onNotice);
    return new Coordinator(ledger, queueId, pool, options, await announce(ledger.db, 'coordinator'));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.isOver = true;
    clearTimeout(this.reportTimer);
    this.options.signal?.removeEventListener('abort', this.abandon);
    this.abandon();
    this.leave();
    await this.pool.stop();
  }

  /** Reads the index into the ledger, and queues what is not loaded. */
  async plan(
    opened: OpenedSource,
    options: Pick<PlanOptions, 'maxRate' | 'isDetached' | 'isTargeted' | 'amend'>,
  ): Promise<Plan> {
    const { pass, readBy } = await readRun(this.ledger.db);
    if (pass > 0 && readBy === null)
      await this.ledger.db.transaction((await import('./catalog/old-catalogs.js')).noteOldCatalog);
    let isFirst = true;
    const enqueue = async (jobs: NewJob[]): Promise<void> => {
      this.pool.throwIfFailed();
      if (jobs.length === 0) return;
      // Every pending file is queued afresh, so jobs left waiting from before would only do nothing.
      if (isFirst) await this.queues.dropWaitingJobs();
      isFirst = false;
      await this.queues.addChapterJobs(jobs);
    };
    return plan(this.ledger.db, opened, { ...options, signal: this.options.signal, enqueue });
  }

  /** For retry and repair: reads the index again, and leaves failed files as they are. */
  async replan(opened: OpenedSource, amend?: PlanOptions['amend']): Promise<Plan> {
    const { maxRate } = await readRun(this.ledger.db);
    return this.plan(opened, { maxRate, isDetached: false, isTargeted: true, amend });
  }

  requeue(fileIds: number[]): Promise<Plan> {
    return requeue(this.ledger.db, () => this.queues, fileIds);
  }

  /** Stops the local workers, and says where the run stands and how many files were tried since the plan. */
  async result({ pass, badRecords, withdrawn = [] }: Plan): Promise<RunResult> {
    const stopped = this.pool.stop();
    const status = publicStatus(await readProgress(this.ledger.db));
    const processed = badRecords + (await countProcessed(this.ledger.db, pass));
    await stopped;
    return { ...status, processed, ...(withdrawn.length > 0 && { withdrawn }) };
  }

  /** Redis and the workers are brought in only once there is work for them. */
  private get queues(): Queues {
    this.options.signal?.throwIfAborted();
    this.pool.start(this.ledger.servers);
    this.opened ??= new Queues(this.ledger.servers, this.queueId, { onNotice: this.options.onNotice });
    return this.opened;
  }

  async waitUntilFinished(): Promise<void> {
    const { db } = this.ledger;
    const watch = new StallWatch(db, this.pool, this.options.onNotice);
    for (let left = await readOutstanding(db); !isFinished(left); left = await readOutstanding(db)) {
      this.pool.throwIfFailed();
      await watch.checkPlanner(left, PLANNER_GRACE_MS);
      await tendQueues(db, this.queues, left);
      await watch.check(this.queues, left);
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

export const localPool = (workers: number, { onNotice }: RunOptions): WorkerPool =>
  new WorkerPool(workers, { onEvent: (event) => event.event === 'notice' && onNotice?.(event.message) });

/** Stopping breaks whatever was under way; the caller is told that it was stopped, not of what broke. */
export function unlessStopped<Result>({ signal }: RunOptions, work: Promise<Result>): Promise<Result> {
  return work.catch((error: unknown) => Promise.reject(signal?.aborted ? signal.reason : error));
}
