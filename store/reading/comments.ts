import { readEntries } from '../ledger/records.js';
import type { Session } from '../mysql/connection.js';

export interface Comment {
  about: 'chapter' | 'story' | 'series';
  name: string;
  body: string;
  score: number | null;
  posted: string | null;
}

/** The comments on a chapter, on its story as a whole, and on the series that the story is in. */
export function readComments(session: Session, storyId: number, chapterId: number): Promise<Comment[]> {
  const columns = 'author_name AS name, body, score, time_posted AS posted, comment_id AS id';
  return session.query(
    `SELECT IF(chapter_id IS NULL, 'story', 'chapter') AS about, ${columns} FROM comments
       WHERE story_id = ? AND (chapter_id IS NULL OR chapter_id = ?)
     UNION ALL SELECT 'series', ${columns} FROM series_stories JOIN comments USING (series_id) WHERE series_stories.story_id = ?
     ORDER BY posted, id`,
    [storyId, chapterId, storyId],
  );
}

export interface Review extends Omit<Comment, 'about'> {
  id: number;
  /** The story or the series that it is on. */
  subjectId: number;
  chapterId: number | null;
  writerId: number | null;
}

/** All the comments on these stories or series, the oldest first. */
export async function reviewsOf(session: Session, kind: 'story' | 'series', ids: number[]): Promise<Review[]> {
  const reviews = await session.query<Review>(
    `SELECT comment_id AS id, ${kind}_id AS subjectId, chapter_id AS chapterId, pen_name_id AS writerId,
       author_name AS name, body, score, time_posted AS posted FROM comments WHERE ${kind}_id IN (?) ORDER BY posted, id`,
    [[0, ...ids]],
  );
  // The table gives a comment to the story while its chapter is not loaded, and that chapter may be hidden or skipped.
  const loose = kind === 'story' ? reviews.filter(({ chapterId }) => chapterId === null) : [];
  const entries = await readEntries(
    session,
    'comment',
    loose.map(({ id }) => id),
  );
  const chapterOf = new Map(entries.map(({ id, entry }) => [id, entry.chapterId]));
  return reviews.map((review) => ({ ...review, chapterId: review.chapterId ?? chapterOf.get(review.id) ?? null }));
}

/** Those whose writers were not logged in, or are not among the migrated authors. */
export const reviewsByGuests = (session: Session): Promise<Pick<Review, 'id' | 'name' | 'writerId'>[]> =>
  session.query(
    'SELECT comment_id AS id, author_name AS name, NULL AS writerId FROM comments WHERE pen_name_id IS NULL',
  );

/** The table gives these to their stories, but they are on chapters that are skipped, or by one of these pen names and lost. */
export async function reviewsOfAbsentChapters(session: Session, penNameIds: Set<number>): Promise<number[]> {
  const unloaded = await session.query<{ id: number }>(
    `SELECT file_id AS id FROM ficferry_files WHERE state IN ('failed', 'dropped')`,
  );
  const chapters = (
    await readEntries(
      session,
      'chapter',
      unloaded.map(({ id }) => id),
    )
  ).filter(({ entry }) => entry.isSkipped || penNameIds.has(entry.authorId ?? 0));
  const absent = new Set(chapters.map(({ id }) => id));
  const loose = await session.query<{ id: number }>(
    'SELECT comment_id AS id FROM comments WHERE chapter_id IS NULL AND story_id IN (?)',
    [[0, ...chapters.map(({ entry }) => entry.storyId)]],
  );
  const comments = await readEntries(
    session,
    'comment',
    loose.map(({ id }) => id),
  );
  return comments.flatMap(({ id, entry }) => (absent.has(entry.chapterId ?? 0) ? id : []));
}
