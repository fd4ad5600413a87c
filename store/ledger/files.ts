import type { Identified } from '../../model/entries.js';
import type { Session } from '../mysql/connection.js';
import { pagesById } from '../mysql/pages.js';
import { insertRows, upsertRows } from '../mysql/write-rows.js';
import { markDirty } from './dirty.js';
import { KEPT_EARLIER_COPY } from './loads.js';
import { clearProblems } from './problems.js';
import type { FileStatus } from './records.js';
import { keyHash, saveRecords } from './records.js';

export interface QueuedFile {
  id: number;
  path: string;
  /** Null for a file that could not be found. */
  size: number | null;
}

/**
 * Makes files pending. Each gets a new generation, which voids the work of any worker that read it before now:
 * a worker commits only the generation that it claimed.
 */
export async function queueFiles(
  session: Session,
  files: (QueuedFile & { houseCode: string; isNew: boolean })[],
): Promise<void> {
  const rows = files.map(({ id, size, houseCode }) => ({
    file_id: id,
    state: 'pending',
    generation: 1,
    pass: 0,
    is_listed: 1,
    size,
    house_code: houseCode,
  }));
  const update = `state = 'pending', generation = generation + 1, is_listed = 1, size = VALUES(size), house_code = VALUES(house_code)`;
  await (files.every(({ isNew }) => isNew)
    ? insertRows(session, 'ficferry_files', rows)
    : upsertRows(session, 'ficferry_files', rows, update));
  await clearProblems(
    session,
    ['page', 'listing'],
    files.filter(({ isNew }) => !isNew).map(({ id }) => id),
  );
}

/** Makes files pending, if they are still listed, and their stories dirty. */
export async function requeueFiles(session: Session, ids: number[]): Promise<void> {
  const files = await readFiles(session, 'files.file_id IN (?) AND is_listed = 1', [ids]);
  // Their size is forgotten, since the operator may have changed or removed them since it was noted.
  await queueFiles(
    session,
    files.map(({ id, entry, houseCode }) => ({ id, path: entry.path, size: null, houseCode, isNew: false })),
  );
  await markDirty(
    session,
    files.map(({ entry }) => ({ kind: 'story', id: entry.storyId })),
  );
}

export interface LedgerFile extends Identified<'chapter'> {
  state: FileStatus;
  generation: number;
  size: number | null;
  houseCode: string;
  isListed: number;
  /** The size of the copy that is in the target tables, or null if there is none. */
  loadedSize: number | null;
}

async function readFiles(
  session: Session,
  condition: string,
  parameters: (number | number[])[],
): Promise<LedgerFile[]> {
  const rows = await session.query<Omit<LedgerFile, 'entry'> & { entry: string }>(
    `SELECT files.file_id AS id, state, generation, files.size, house_code AS houseCode, is_listed AS isListed, entry,
       loads.size AS loadedSize
     FROM ficferry_files files STRAIGHT_JOIN ficferry_records ON kind = 'chapter' AND record_id = files.file_id
     LEFT JOIN ficferry_loads loads ON loads.file_id = files.file_id WHERE ${condition}`,
    parameters,
  );
  return rows.map((row) => ({ ...row, entry: JSON.parse(row.entry) }));
}

export async function filesById(session: Session, ids: number[]): Promise<LedgerFile[]> {
  return ids.length === 0 ? [] : readFiles(session, 'files.file_id IN (?) ORDER BY id', [ids]);
}

export function pendingFilePages(session: Session): AsyncGenerator<LedgerFile[]> {
  return pagesById((after) =>
    readFiles(session, `state = 'pending' AND files.file_id > ? ORDER BY id LIMIT 2048`, [after]),
  );
}

export function everyFilePages(session: Session): AsyncGenerator<LedgerFile[]> {
  return pagesById((after) => readFiles(session, 'files.file_id > ? ORDER BY id LIMIT 2048', [after]));
}

/** Files spread over the ledger that were on disk when the index was read. */
export async function sampleFiles(session: Session, most: number): Promise<LedgerFile[]> {
  const [row] = await session.query<{ last: number | null }>('SELECT MAX(file_id) AS last FROM ficferry_files');
  const ids = Array.from({ length: most }, (_, at) => Math.ceil(((at + 1) * (row?.last ?? 0)) / most));
  return readFiles(session, 'files.file_id IN (?) AND is_listed = 1 AND files.size IS NOT NULL', [ids]);
}

async function countFiles(session: Session, condition: string): Promise<number> {
  const [row] = await session.query<{ count: number }>(
    `SELECT COUNT(*) AS count FROM ficferry_files WHERE ${condition}`,
  );
  return row?.count ?? 0;
}

export const countListedFiles = (session: Session): Promise<number> => countFiles(session, 'is_listed = 1');
export const countKeptUnlisted = (session: Session): Promise<number> =>
  countFiles(session, `is_listed = 0 AND state = 'loaded'`);
export const countProcessed = (session: Session, sincePass: number): Promise<number> =>
  countFiles(session, `pass >= ${sincePass} AND state <> 'pending'`);

export async function countStates(
  session: Session,
  ids: number[],
): Promise<Record<'loaded' | 'failed' | 'pending', number>> {
  const rows = await session.query<{ state: FileStatus; count: number }>(
    'SELECT state, COUNT(*) AS count FROM ficferry_files WHERE file_id IN (?) GROUP BY state',
    [[0, ...ids]],
  );
  const countOf = (wanted: FileStatus): number => rows.find(({ state }) => state === wanted)?.count ?? 0;
  return { loaded: countOf('loaded'), failed: countOf('failed'), pending: countOf('pending') };
}

/** The files that the ledger has as listed, but that a reading of the index did not meet. */
export async function* filesNotMet(session: Session, met: { has(id: number): boolean }): AsyncGenerator<LedgerFile[]> {
  const sql =
    'SELECT file_id AS id FROM ficferry_files WHERE file_id > ? AND is_listed = 1 ORDER BY file_id LIMIT 5000';
  for await (const page of pagesById((after) => session.query<{ id: number }>(sql, [after]))) {
    const ids = page.map(({ id }) => id).filter((id) => !met.has(id));
    if (ids.length > 0) yield await filesById(session, ids);
  }
}

/** Notes that files left the index. Those that have rows keep them, and their places. */
export async function unlistFiles(session: Session, files: LedgerFile[]): Promise<void> {
  const ids = files.map(({ id }) => id);
  const places = await session.query<{ id: number; sortOrder: number; afterId: number | null }>(
    `SELECT chapter_id AS id, sort_order AS sortOrder,
       (SELECT chapter_id FROM chapters earlier WHERE earlier.story_id = chapters.story_id
        AND earlier.sort_order < chapters.sort_order ORDER BY sort_order DESC LIMIT 1) AS afterId
     FROM chapters WHERE chapter_id IN (?)`,
    [ids],
  );
  const placeOf = new Map(places.map(({ id, ...place }) => [id, place]));
  const entries = files.map(({ id, entry }) => ({ id, entry: { ...entry, leftAt: placeOf.get(id) } }));
  await saveRecords(
    session,
    entries.map(({ id, entry }) => ({
      id,
      entry,
      keyHash: keyHash('chapter', entry.key),
      json: JSON.stringify(entry),
      stored: true,
    })),
  );
  await session.query(
    `UPDATE ficferry_files files SET is_listed = 0, generation = generation + 1,
       state = IF(EXISTS (SELECT 1 FROM ficferry_loads loads WHERE loads.file_id = files.file_id), 'loaded', 'dropped')
     WHERE file_id IN (?)`,
    [ids],
  );
}

/** For files that were touched or copied but whose bytes are the same. */
export async function restampFiles(session: Session, files: { id: number; stamp: string }[]): Promise<void> {
  const rows = files.map(({ id, stamp }) => ({ file_id: id, recipe: '', size: 0, stamp, checksum: 0, facts: '{}' }));
  await upsertRows(session, 'ficferry_loads', rows, 'stamp = VALUES(stamp)');
}

export async function moveFilesToHouse(session: Session, storyId: number, houseCode: string): Promise<void> {
  await session.query(
    `UPDATE ficferry_records JOIN ficferry_files ON file_id = record_id SET house_code = ?
     WHERE kind = 'chapter' AND story_id = ?`,
    [houseCode, storyId],
  );
}

/** Takes files out of every count, keeping their ids. Their chapters must be dropped as well. */
export async function withdrawFiles(session: Session, files: { id: number; houseCode: string }[]): Promise<void> {
  const rows = files.map(({ id, houseCode }) => ({
    file_id: id,
    state: 'dropped',
    generation: 1,
    pass: 0,
    is_listed: 0,
    size: null,
    house_code: houseCode,
  }));
  await upsertRows(session, 'ficferry_files', rows, `state = 'dropped', generation = generation + 1, is_listed = 0`);
  await clearProblems(
    session,
    ['page', 'listing'],
    files.map(({ id }) => id),
  );
}

/** The files whose text is in the database alone: they have since broken, or left the index. */
export const keptFiles = (session: Session): Promise<LedgerFile[]> =>
  readFiles(session, `state = 'loaded' AND (is_listed = 0 OR recipe = '${KEPT_EARLIER_COPY}') ORDER BY id`, []);
