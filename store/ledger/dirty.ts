import type { Kind } from '../../model/entries.js';
import type { Session } from '../mysql/connection.js';
import { insertMissingRows } from '../mysql/write-rows.js';

/** The aggregation job's work, in the order that it is done. `site` is what spans all stories: users and sequences. */
export const DIRTY_KINDS = ['author', 'story', 'series', 'comment', 'site'] as const;
export type DirtyKind = (typeof DIRTY_KINDS)[number];

export interface Dirt {
  /** A dirty chapter is one whose index values changed after it was loaded; its story's turn takes care of it. */
  kind: DirtyKind | 'chapter';
  id: number;
}

export async function markDirty(session: Session, marks: Dirt[]): Promise<void> {
  if (marks.length === 0) return;
  const unique = new Map(
    [...marks, { kind: 'site', id: 0 }].map(({ kind, id }) => [kind + id, { kind, record_id: id }]),
  );
  await insertMissingRows(session, 'ficferry_dirty', [...unique.values()]);
}

const MARK_FROM_RECORDS = (where: string): string =>
  `INSERT INTO ficferry_dirty (kind, record_id) SELECT kind, record_id FROM ficferry_records WHERE ${where}
   ON DUPLICATE KEY UPDATE ficferry_dirty.kind = ficferry_dirty.kind`;

export async function markAllDirty(session: Session, kind: Kind): Promise<void> {
  await session.query(MARK_FROM_RECORDS('kind = ?'), [kind]);
  await markDirty(session, [{ kind: 'site', id: 0 }]);
}

export async function markDirtyInStories(
  session: Session,
  kind: 'chapter' | 'comment',
  storyIds: number[],
): Promise<void> {
  if (storyIds.length > 0) await session.query(MARK_FROM_RECORDS('kind = ? AND story_id IN (?)'), [kind, storyIds]);
}

export async function nextDirty(session: Session, kind: DirtyKind, most: number): Promise<number[]> {
  const rows = await session.query<{ id: number }>(
    'SELECT record_id AS id FROM ficferry_dirty WHERE kind = ? ORDER BY record_id LIMIT ?',
    [kind, most],
  );
  return rows.map(({ id }) => id);
}

export async function clearDirty(session: Session, kind: Dirt['kind'], ids: number[]): Promise<void> {
  if (ids.length > 0)
    await session.query('DELETE FROM ficferry_dirty WHERE kind = ? AND record_id IN (?)', [kind, ids]);
}

/** Through the stories, so that each mark is looked up by its key: a scan would wait for the other lanes' marks. */
const STORY_MARKS = `stories FORCE INDEX (PRIMARY) STRAIGHT_JOIN ficferry_dirty marks ON kind = 'story' AND record_id = story_id
  WHERE story_id IN (?)`;

export async function clearClaimedStories(session: Session, ids: number[]): Promise<void> {
  await session.query(`DELETE marks FROM ${STORY_MARKS}`, [ids]);
}

/** The dirty stories of one lane, locked. Ids are dealt to the lanes in runs of `most`, so that they write to different pages. */
export async function claimDirtyStories(
  session: Session,
  { lane, lanes, most }: Record<'lane' | 'lanes' | 'most', number>,
): Promise<number[]> {
  const listed = await session.query<{ id: number }>(
    `SELECT record_id AS id FROM ficferry_dirty WHERE kind = 'story' AND record_id DIV ? % ? = ? ORDER BY record_id LIMIT ?`,
    [most, lanes, lane, most],
  );
  const rows = await session.query<{ id: number }>(
    `SELECT record_id AS id FROM ${STORY_MARKS} ORDER BY story_id FOR UPDATE`,
    [[0, ...listed.map(({ id }) => id)]],
  );
  return rows.map(({ id }) => id);
}
