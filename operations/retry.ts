import { existsSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { isInsideArchive } from '../archive/archive.js';
import { FAILURE_HINTS } from '../model/hints.js';
import { plan } from '../producers/plan.js';
import { Batcher } from '../queue/jobs.js';
import { openSource } from '../sources/open-source.js';
import { filesById, requeueFiles } from '../store/ledger/files.js';
import { type Ledger, withLedger } from '../store/ledger/open-ledger.js';
import { liveProcesses } from '../store/ledger/presence.js';
import { type ProblemFilter, problemPages } from '../store/ledger/problems.js';
import { beginPass, readOutstanding, readRun } from '../store/ledger/run.js';
import { isLocked } from '../store/mysql/locks.js';
import { FicferryError } from '../support/errors.js';
import { quoted } from '../support/quoted.js';
import { Coordinator, type RunOptions, type RunResult, unplannedRun, withPool, workerCount } from './coordinator.js';

export interface RetryOptions extends RunOptions, ProblemFilter {}

const PAGE = 2000;
/** A few files are done before a second process would have started. */
const FILES_A_WORKER = 100;

/** Makes files pending and enqueues them. Returns the pass that they belong to. */
export async function requeue({ db }: Ledger, coordinator: Coordinator, fileIds: number[]): Promise<number> {
  const pages = Array.from({ length: Math.ceil(fileIds.length / PAGE) }, (_, at) =>
    fileIds.slice(at * PAGE, (at + 1) * PAGE),
  );
  // With Redis down, the files are better left failed than pending.
  if (fileIds.length > 0) await coordinator.queues.ping();
  const { pass, maxRate } = await db.transaction(async (session) => {
    const run = await beginPass(session);
    for (const ids of pages) await requeueFiles(session, ids);
    return run;
  });
  const batcher = new Batcher(maxRate);
  for (const ids of pages) {
    const files = (await filesById(db, ids)).map(({ id, entry, size }) => ({ id, path: entry.path, size }));
    // Ahead of a long run's backlog, since someone is waiting to see the outcome.
    await coordinator.queues.addChapterJobs(
      [...batcher.add(files), ...batcher.flush()].map((job) => ({
        ...job,
        opts: { ...job.opts, lifo: fileIds.length <= PAGE },
      })),
    );
  }
  return pass;
}

async function chooseFailures({ db }: Ledger, folder: string, options: ProblemFilter): Promise<Chosen> {
  if (options.code && !Object.hasOwn(FAILURE_HINTS, options.code)) {
    throw new FicferryError(
      `There is no failure code ${quoted(options.code)}; use one of ${Object.keys(FAILURE_HINTS).join(', ')}.`,
    );
  }
  // A path that the shell completed is relative to where the command was typed.
  const paths = options.paths?.map((path) =>
    existsSync(path) && isInsideArchive(folder, path)
      ? relative(folder, path).replaceAll(sep, '/')
      : posix.normalize(path),
  );
  const unmatched = new Set(paths);
  const fileIds: number[] = [];
  let hasBadRecords = false;
  for await (const page of problemPages(db, 'failure', { ...options, paths })) {
    for (const { stage, ownerId, path } of page) {
      unmatched.delete(path);
      if (stage === 'index') hasBadRecords = true;
      else fileIds.push(ownerId);
    }
  }
  const [unknown] = unmatched;
  if (unknown !== undefined) {
    throw new FicferryError(
      `${unknown} is not among the failed files chosen; give a path as the failures command lists it, or run migrate to take up an edited file.`,
    );
  }
  return { fileIds: fileIds.sort((a, b) => a - b), hasBadRecords };
}

export interface Chosen {
  fileIds: number[];
  hasBadRecords: boolean;
}

/** With `leavesLongRuns`, a run that is under way is not waited for: the files are left to the workers that it has. */
export function retryWatched(
  options: RetryOptions,
  onQueued: (chosen: Chosen) => void,
  leavesLongRuns: boolean,
): Promise<RunResult> {
  return withLedger(options, { redis: true }, async (ledger) => {
    const { db } = ledger;
    const { queueId, spec, maxRate, isPlanned } = await readRun(db);
    if (!isPlanned && !(await isLocked(db, 'plan'))) throw unplannedRun();
    const chosen = await chooseFailures(ledger, spec.folder, options);
    const { fileIds, hasBadRecords } = chosen;
    const left = await readOutstanding(db);
    const waits = !(
      leavesLongRuns &&
      left.hasPendingFiles &&
      (await liveProcesses(db)).some(({ role }) => role === 'worker')
    );
    const needed = left.hasPendingFiles
      ? workerCount()
      : Math.min(workerCount(), Math.ceil((fileIds.length + 1) / FILES_A_WORKER));
    return withPool(workerCount(waits ? (options.workers ?? needed) : 0), options, async (pool) => {
      if (fileIds.length > 0) pool.warmUp();
      const opened = await openSource(spec);
      return Coordinator.run({ ledger, queueId, pool, options, waits }, async (coordinator) => {
        // An index line can be tried again only by reading the index again.
        const planned = hasBadRecords
          ? await plan(db, opened, {
              maxRate,
              isDetached: false,
              isTargeted: true,
              signal: options.signal,
              enqueue: coordinator.planQueue(),
            })
          : undefined;
        const pass = await requeue(ledger, coordinator, fileIds);
        onQueued(chosen);
        return planned ?? { pass, badRecords: 0 };
      });
    });
  });
}

/** Tries the chosen failed files again, all of them by default, and then aggregates their stories. */
export function retry(options: RetryOptions = {}): Promise<RunResult> {
  return retryWatched(options, () => {}, false);
}
