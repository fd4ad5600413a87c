import type { Session } from '../mysql/connection.js';
import type { Database } from '../mysql/database.js';
import { type LiveProcess, liveProcesses } from './presence.js';
import { countProblems } from './problems.js';
import { isFinished, readOutstanding, readRun } from './run.js';

export interface FileCounts {
  total: number;
  loaded: number;
  failed: number;
  pending: number;
}

export interface Status {
  state: 'running' | 'paused' | 'interrupted' | 'finished';
  files: FileCounts;
  /** Published stories. */
  stories: number;
  /** Stories that are stored, and unpublished until the operator releases them. Only where there are any. */
  heldBack?: number;
  warnings: number;
}

export interface HouseProgress extends FileCounts {
  code: string;
}

/** A Status with what a progress display needs. */
export interface Progress extends Status {
  stage: 'index' | 'chapters' | 'stories' | 'done';
  bytes: { total: number; done: number; loaded: number };
  houses: HouseProgress[];
  workers: Omit<LiveProcess, 'role'>[];
}

interface CountRow {
  code: string;
  state: 'loaded' | 'failed' | 'pending';
  files: number;
  bytes: number;
}

function addUp(rows: CountRow[]): FileCounts {
  const counts = { total: 0, loaded: 0, failed: 0, pending: 0 };
  for (const { state, files } of rows) {
    counts[state] += files;
    counts.total += files;
  }
  return counts;
}

/** Each has one warning that says why. */
export async function countHeldBack(session: Session): Promise<number> {
  return (await countProblems(session, 'warning', { code: 'held-back' }))[0]?.count ?? 0;
}

async function readProgressAtOnce(session: Session): Promise<Progress> {
  const left = await readOutstanding(session);
  const { isDetached } = await readRun(session);
  const live = await liveProcesses(session);
  // An index line that cannot be read counts as one failed file.
  const rows = await session.query<CountRow>(
    `SELECT house_code AS code, state, COUNT(*) AS files, COALESCE(SUM(size), 0) AS bytes
       FROM ficferry_files IGNORE INDEX (by_state) WHERE state <> 'dropped' GROUP BY house_code, state
     UNION ALL SELECT house_code, 'failed', COUNT(*), 0
       FROM ficferry_problems FORCE INDEX (by_owner) WHERE stage = 'index' AND severity = 'failure' GROUP BY house_code`,
  );
  const [totals] = await session.query<{ stories: number; warnings: number }>(
    `SELECT (SELECT COUNT(*) FROM stories WHERE is_published = 1) AS stories,
       (SELECT COUNT(*) FROM ficferry_problems WHERE severity = 'warning') AS warnings`,
  );
  const bytesOf = (some: CountRow[]): number => some.reduce((sum, { bytes }) => sum + bytes, 0);
  // A detached run needs no process to be under way: it waits for workers.
  const isAttended = left.isPlanned ? isDetached || live.length > 0 : live.some(({ role }) => role === 'coordinator');
  return {
    state: isFinished(left) ? 'finished' : left.isPaused ? 'paused' : isAttended ? 'running' : 'interrupted',
    files: addUp(rows),
    stories: totals?.stories ?? 0,
    heldBack: (await countHeldBack(session)) || undefined,
    warnings: totals?.warnings ?? 0,
    stage: !left.isPlanned ? 'index' : left.hasPendingFiles ? 'chapters' : left.hasDirtyRecords ? 'stories' : 'done',
    bytes: {
      total: bytesOf(rows),
      done: bytesOf(rows.filter(({ state }) => state !== 'pending')),
      loaded: bytesOf(rows.filter(({ state }) => state === 'loaded')),
    },
    houses: [...new Set(rows.map(({ code }) => code))]
      .sort()
      .map((code) => ({ code, ...addUp(rows.filter((row) => row.code === code)) })),
    workers: live.filter(({ role }) => role === 'worker').map(({ host, pid, files }) => ({ host, pid, files })),
  };
}

export const readProgress = (db: Database): Promise<Progress> => db.rideOut(() => db.snapshot(readProgressAtOnce));

export const publicStatus = ({ state, files, stories, heldBack, warnings }: Status): Status => ({
  state,
  files,
  stories,
  ...(heldBack && { heldBack }),
  warnings,
});
