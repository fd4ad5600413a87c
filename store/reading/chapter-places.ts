import type { Entries } from '../../model/entries.js';
import { groupBy } from '../../support/collections.js';
import { readStoryChapters } from '../ledger/loads.js';
import { inReadingOrder } from '../ledger/reading-order.js';
import type { Session } from '../mysql/connection.js';

export interface ChapterPlace {
  id: number;
  storyId: number;
  /** Its number for readers. A missing chapter keeps its own; hidden ones come after all the others. */
  ordinal: number;
  /** What the index says of a chapter that is listed but not loaded. */
  missing?: Entries['chapter'];
}

type Sorted = Omit<ChapterPlace, 'ordinal'> & { sortOrder: number; isPublished: number };

async function missingChapters(session: Session, storyIds: number[]): Promise<Sorted[]> {
  const withGaps = await session.query<{ id: number }>(
    `SELECT DISTINCT story_id AS id FROM ficferry_records records FORCE INDEX (by_story)
     STRAIGHT_JOIN ficferry_files files ON files.file_id = records.record_id
     LEFT JOIN ficferry_loads loads ON loads.file_id = records.record_id
     WHERE records.kind = 'chapter' AND story_id IN (?) AND is_listed = 1 AND loads.file_id IS NULL`,
    [storyIds],
  );
  if (withGaps.length === 0) return [];
  const chaptersOf = await readStoryChapters(
    session,
    withGaps.map(({ id }) => id),
  );
  return [...chaptersOf].flatMap(([storyId, chapters]) =>
    inReadingOrder(chapters).flatMap(({ id, entry, facts, sortOrder }) =>
      facts || entry.isHidden ? [] : { id, storyId, sortOrder, isPublished: 1, missing: entry },
    ),
  );
}

/** The chapters of each story in the order of their numbers. Every address and export takes its numbers from here. */
export async function chapterPlaces(session: Session, storyIds: number[]): Promise<Map<number, ChapterPlace[]>> {
  if (storyIds.length === 0) return new Map();
  const loaded = await session.query<Sorted>(
    `SELECT chapter_id AS id, story_id AS storyId, sort_order AS sortOrder, is_published AS isPublished
     FROM chapters JOIN chapter_content USING (chapter_id) WHERE story_id IN (?)`,
    [storyIds],
  );
  const all = [...loaded, ...(await missingChapters(session, storyIds))].sort(
    (a, b) => b.isPublished - a.isPublished || a.sortOrder - b.sortOrder || a.id - b.id,
  );
  return new Map(
    [...groupBy(all, ({ storyId }) => storyId)].map(([storyId, chapters]) => [
      storyId,
      chapters.map(({ id, missing }, at) => ({ id, storyId, ordinal: at + 1, missing })),
    ]),
  );
}

/** The published stories that have a missing chapter. */
export async function storiesWithGaps(session: Session): Promise<number[]> {
  const rows = await session.query<{ id: number; entry: string }>(
    `SELECT story_id AS id, entry FROM ficferry_files STRAIGHT_JOIN ficferry_records ON kind = 'chapter' AND record_id = file_id
     JOIN stories USING (story_id) WHERE state = 'failed' AND is_listed = 1 AND is_published = 1`,
  );
  return [...new Set(rows.flatMap(({ id, entry }) => (JSON.parse(entry).isHidden ? [] : id)))];
}
