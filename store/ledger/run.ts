import { randomBytes } from 'node:crypto';
import type { Account } from '../../model/records.js';
import type { SourceSpec } from '../../settings/source-spec.js';
import { FicferryError } from '../../support/errors.js';
import type { Session } from '../mysql/connection.js';
import { insertMissingRows } from '../mysql/write-rows.js';

/** Raise it when workers of two releases must not share a run: jobs, entries or parsing changed. */
export const PROTOCOL = 3;

/** The one row that describes a database's migration. */
export interface Run {
  queueId: string;
  protocol: number;
  spec: SourceSpec;
  /** Counts the commands that have queued work. Each file notes the pass that last tried it. */
  pass: number;
  /** Whether the whole index has been read. Until then nothing is aggregated. */
  isPlanned: boolean;
  isPaused: boolean;
  isDetached: boolean;
  /** Megabytes a second, for all workers together. */
  maxRate: number | null;
  /** Of the index as last read to its end. */
  indexFingerprint: string | null;
  account: Account | null;
  /** A hash of the release and the settings that last read it to its end. Null for releases that did not say. */
  readBy: string | null;
}

interface RunRow {
  queue_id: string;
  protocol: number;
  format: string;
  folder: string;
  first_folder_name: string;
  settings: string;
  pass: number;
  is_planned: number;
  is_paused: number;
  is_detached: number;
  max_rate: number | null;
  index_fingerprint: string | null;
  place: string | null;
  account: string | null;
  read_by: string | null;
}

export async function findRun(session: Session): Promise<Run | undefined> {
  const [row] = await session.query<RunRow>(`SELECT * FROM ficferry_run WHERE id = 1`);
  return (
    row && {
      queueId: row.queue_id,
      protocol: row.protocol,
      spec: {
        folder: row.folder,
        name: row.first_folder_name,
        format: row.format,
        place: row.place ? JSON.parse(row.place) : { root: '.', packed: [] },
        overrides: JSON.parse(row.settings),
      },
      pass: row.pass,
      isPlanned: row.is_planned === 1,
      isPaused: row.is_paused === 1,
      isDetached: row.is_detached === 1,
      maxRate: row.max_rate,
      indexFingerprint: row.index_fingerprint,
      readBy: row.read_by,
      account: JSON.parse(row.account ?? 'null'),
    }
  );
}

export const noMigration = (): FicferryError =>
  new FicferryError(
    'This database holds no migration; run migrate first, or give the --database or --state-dir that it used.',
  );

export async function readRun(session: Session): Promise<Run> {
  const run = await findRun(session);
  if (!run) throw noMigration();
  return run;
}

/** The run's row stays locked until the transaction ends: that orders planning, retries and aggregation. */
export async function lockRun(session: Session): Promise<Run> {
  await session.query('SELECT id FROM ficferry_run WHERE id = 1 FOR UPDATE');
  return readRun(session);
}

/** Keeps planning, retries and the rest of the aggregation out until the transaction ends, but not others who share it. */
export async function shareRun(session: Session): Promise<Run> {
  await session.query('SELECT id FROM ficferry_run WHERE id = 1 LOCK IN SHARE MODE');
  return readRun(session);
}

export function createRun(session: Session, { format, folder, name }: SourceSpec): Promise<void> {
  const flags = { is_planned: 0, is_paused: 0, is_detached: 0 };
  const queueId = randomBytes(11).toString('hex');
  return insertMissingRows(session, 'ficferry_run', [
    {
      id: 1,
      queue_id: queueId,
      protocol: PROTOCOL,
      format,
      folder,
      first_folder_name: name,
      settings: '{}',
      pass: 0,
      ...flags,
    },
  ]);
}

export async function beginPlanning(session: Session, spec: SourceSpec, maxRate: number | null): Promise<void> {
  await forgetStalePause(session);
  await session.execute(
    `UPDATE ficferry_run SET protocol = ?, format = ?, folder = ?, place = ?, settings = ?, max_rate = ?, pass = pass + 1, is_planned = 0,
       is_detached = 0, index_fingerprint = NULL`,
    [PROTOCOL, spec.format, spec.folder, JSON.stringify(spec.place), JSON.stringify(spec.overrides), maxRate],
  );
}

export async function endPlanning(
  session: Session,
  plan: Pick<Run, 'isDetached' | 'indexFingerprint' | 'account' | 'readBy'>,
): Promise<void> {
  await session.query(
    'UPDATE ficferry_run SET is_planned = 1, is_detached = ?, index_fingerprint = ?, account = ?, read_by = ?',
    [plan.isDetached, plan.indexFingerprint, JSON.stringify(plan.account), plan.readBy],
  );
}

/** Starts a pass that reads no index, and locks the run until the transaction ends. */
export async function beginPass(session: Session): Promise<Run> {
  await forgetStalePause(session);
  await session.query('UPDATE ficferry_run SET protocol = ?, pass = pass + 1', [PROTOCOL]);
  return readRun(session);
}

export async function setPaused(session: Session, isPaused: boolean): Promise<void> {
  await session.query('UPDATE ficferry_run SET is_paused = ?', [isPaused]);
}

export interface Outstanding {
  isPlanned: boolean;
  isPaused: boolean;
  hasPendingFiles: boolean;
  hasDirtyRecords: boolean;
}

/** One statement, so that the answers are of one moment. */
export async function readOutstanding(session: Session): Promise<Outstanding> {
  const [row] = await session.query<Record<keyof Outstanding, number>>(
    `SELECT is_planned AS isPlanned, is_paused AS isPaused,
       EXISTS (SELECT 1 FROM ficferry_files WHERE state = 'pending') AS hasPendingFiles,
       EXISTS (SELECT 1 FROM ficferry_dirty WHERE kind = 'site') AS hasDirtyRecords
     FROM ficferry_run`,
  );
  if (!row) throw noMigration();
  return {
    isPlanned: row.isPlanned === 1,
    isPaused: row.isPaused === 1,
    hasPendingFiles: row.hasPendingFiles === 1,
    hasDirtyRecords: row.hasDirtyRecords === 1,
  };
}

export const isFinished = (left: Outstanding): boolean =>
  left.isPlanned && !left.hasPendingFiles && !left.hasDirtyRecords;

/** A pause that came too late for one run must not hold up the next. */
async function forgetStalePause(session: Session): Promise<void> {
  const left = await readOutstanding(session);
  if (left.isPaused && isFinished(left)) await setPaused(session, false);
}
