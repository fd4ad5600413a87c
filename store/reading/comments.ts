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
