import { existsSync } from 'node:fs';
import { posix, relative, sep } from 'node:path';
import { isInsideArchive } from '../archive/archive.js';
import { FAILURE_HINTS } from '../model/hints.js';
import { reopenSource } from '../sources/open-source.js';
import { type Ledger, openLedger } from '../store/ledger/open-ledger.js';
import { liveProcesses } from '../store/ledger/presence.js';
import { type ProblemFilter, problemPages } from '../store/ledger/problems.js';
import { readOutstanding, readRun } from '../store/ledger/run.js';
import type { Database } from '../store/mysql/database.js';
import { isLocked } from '../store/mysql/locks.js';
import { FicferryError } from '../support/errors.js';
import { quoted } from '../support/quoted.js';
import {
  Coordinator,
  localPool,
  type RunOptions,
  type RunResult,
  unlessStopped,
  unplannedRun,
  workerCount,
} from './coordinator.js';

export interface RetryOptions extends RunOptions, ProblemFilter {}

/** A few files are done before a second process would have started. */
const FILES_A_WORKER = 100;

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

/** Whether workers are at a run that this command did not start. */
export async function isUnderWay(db: Database): Promise<boolean> {
  return (await readOutstanding(db)).hasPendingFiles && (await liveProcesses(db)).some(({ role }) => role === 'worker');
}

async function workersNeeded(db: Database, { fileIds }: Chosen): Promise<number> {
  const isLarge = (await readOutstanding(db)).hasPendingFiles;
  return isLarge ? workerCount() : Math.min(workerCount(), Math.ceil((fileIds.length + 1) / FILES_A_WORKER));
}

/** A `watcher` follows the chosen files by itself, so a run that is under way is left to the workers that it has. */
export async function retryWatched(options: RetryOptions, watcher?: (chosen: Chosen) => void): Promise<RunResult> {
  await using ledger = await openLedger(options, { redis: true });
  const { db } = ledger;
  const { spec, isPlanned } = await readRun(db);
  if (!isPlanned && !(await isLocked(db, 'plan'))) throw unplannedRun();
  const chosen = await chooseFailures(ledger, spec.folder, options);
  const waits = !(watcher && (await isUnderWay(db)));
  await using pool = localPool(
    workerCount(waits ? (options.workers ?? (await workersNeeded(db, chosen))) : 0),
    options,
  );
  if (chosen.fileIds.length > 0) pool.warmUp();
  const opened = await reopenSource(spec, options);
  await using coordinator = await Coordinator.join(ledger, pool, options);
  // An index line can be tried again only by reading the index again.
  const replanned = chosen.hasBadRecords ? await coordinator.replan(opened) : undefined;
  const requeued = await coordinator.requeue(chosen.fileIds);
  watcher?.(chosen);
  if (waits) await coordinator.waitUntilFinished();
  return await coordinator.result(replanned ?? requeued);
}

/** Tries the chosen failed files again, all of them by default, and then aggregates their stories. */
export const retry = (options: RetryOptions = {}): Promise<RunResult> => unlessStopped(options, retryWatched(options));
