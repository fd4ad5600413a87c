import type { Queues } from '../queue/queues.js';
import { liveProcesses } from '../store/ledger/presence.js';
import { isFinished, type Outstanding } from '../store/ledger/run.js';
import { readWorkLeft } from '../store/ledger/work-left.js';
import type { Database } from '../store/mysql/database.js';
import { isLocked } from '../store/mysql/locks.js';
import { FicferryError } from '../support/errors.js';
import { STUCK_MS } from '../support/watched-process.js';
import type { WorkerPool } from '../workers/pool.js';

interface Stall {
  cause: string;
  cure: string;
  /** However short the patience, the run is given as long as it may need to mend this by itself. */
  leastMs: number;
}

const LOOK_MS = 1000;
const NOTICE_MS = 10_000;
/** By then even a busy host should have committed a batch. */
const LATEST_NOTICE_MS = 30_000;
const WORKER_START_MS = 15_000;
const HUNG_WORKER_MS = STUCK_MS + WORKER_START_MS;
const SLOW_HOST_CURE = 'see that the archive’s disk and the database answer on every host';

export const unplannedRun = (): FicferryError =>
  new FicferryError('The reading of the index was interrupted; run migrate again to finish it.');

/** Whatever stops a run that is not paused, this says why, and ends the command once the patience is spent. */
export class StallWatch {
  private lookedAt = Date.now();
  private plannerSeenAt = Date.now();
  private stalledMs = 0;
  private hasNoticed = false;
  private workLeft = '';
  private jobsDone = 0;

  constructor(
    private readonly db: Database,
    private readonly pool: WorkerPool,
    private readonly onNotice: ((message: string) => void) | undefined,
  ) {}

  /** Another command may be reading the index. If it died at that, the run can never finish. */
  async checkPlanner(left: Outstanding, graceMs = this.db.address.patienceMs): Promise<void> {
    if (left.isPlanned || (await isLocked(this.db, 'plan'))) this.plannerSeenAt = Date.now();
    else if (Date.now() - this.plannerSeenAt > graceMs) throw unplannedRun();
  }

  /** To be called often. It looks once a second. */
  async check(queues: Queues, left: Outstanding): Promise<void> {
    const elapsed = Date.now() - this.lookedAt;
    if (elapsed < LOOK_MS) return;
    this.lookedAt = Date.now();
    if (left.isPaused || !left.isPlanned || isFinished(left) || (await this.hasMoved(queues))) {
      this.stalledMs = 0;
      this.hasNoticed = false;
      return;
    }
    await queues.checkWritable();
    // Time spent waiting for a server, or asleep, is not held against the workers.
    this.stalledMs += Math.min(elapsed, 2 * LOOK_MS);
    if (this.stalledMs < NOTICE_MS) return;
    const { cause, cure, leastMs } = await this.diagnose(queues);
    const stalled = `Nothing has been done for ${Math.round(this.stalledMs / 1000)} seconds: ${cause}`;
    if (this.stalledMs >= Math.max(leastMs, this.db.address.patienceMs))
      throw new FicferryError(`${stalled}; ${cure}, then run the same command again.`);
    if (this.hasNoticed || this.stalledMs < Math.min(leastMs, LATEST_NOTICE_MS)) return;
    this.onNotice?.(`${stalled}; still waiting.`);
    this.hasNoticed = true;
  }

  private async hasMoved(queues: Queues): Promise<boolean> {
    const before = { jobsDone: this.jobsDone, workLeft: this.workLeft };
    this.jobsDone = this.pool.jobsDone;
    // While this host's workers report work done, the ledger need not be counted.
    if (this.jobsDone !== before.jobsDone) return true;
    this.workLeft = await readWorkLeft(this.db);
    return this.workLeft !== before.workLeft || queues.isDelayExcused();
  }

  private async diagnose(queues: Queues): Promise<Stall> {
    const trouble = this.pool.recentTrouble;
    if (trouble)
      return { cause: `the workers cannot use the queue (${trouble})`, cure: 'mend that in Redis', leastMs: 0 };
    if (!(await liveProcesses(this.db)).some(({ role }) => role === 'worker'))
      return this.pool.size > 0
        ? { cause: 'the workers have not started', cure: SLOW_HOST_CURE, leastMs: HUNG_WORKER_MS }
        : { cause: 'no worker is running', cure: 'start the worker command on some host', leastMs: 0 };
    const job = await queues.activeJobName();
    if (job !== undefined)
      return { cause: `a worker has not finished its job (${job})`, cure: SLOW_HOST_CURE, leastMs: HUNG_WORKER_MS };
    const cure = 'see that every host has the same --redis, and that no other program has paused the queue';
    return { cause: 'no worker takes the jobs that are waiting', cure, leastMs: WORKER_START_MS };
  }
}
