import { groupBy } from '../../support/collections.js';
import type { Session } from '../mysql/connection.js';

/** A chapter of the ledger, loaded or not, and the story that it is in. */
export interface ChapterHome {
  id: number;
  storyId: number;
  /** A correction skips it, or its page is no longer taken for a chapter. */
  isTakenOut: number;
}

const SELECT = `SELECT record_id AS id, story_id AS storyId,
  (entry LIKE '%"isSkipped":true%' OR entry LIKE '%"isWithdrawn":true%') AS isTakenOut FROM ficferry_records`;

export const homesOf = (session: Session, chapterIds: number[]): Promise<ChapterHome[]> =>
  session.query(`${SELECT} WHERE kind = 'chapter' AND record_id IN (?)`, [[0, ...chapterIds]]);

/** By story. One that has no chapter is absent. */
export async function chaptersIn(session: Session, storyIds: number[]): Promise<Map<number, ChapterHome[]>> {
  const rows = await session.query<ChapterHome>(
    `${SELECT} FORCE INDEX (by_story) WHERE kind = 'chapter' AND story_id IN (?)`,
    [[0, ...storyIds]],
  );
  return groupBy(rows, ({ storyId }) => storyId);
}
