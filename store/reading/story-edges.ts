import type { Session } from '../mysql/connection.js';

const EDGE_BYTES = 3000;

/** Where a byline or a copyright line would be: titles, summaries, notes, and the two ends of each chapter's text. */
export async function storyEdges(session: Session, storyIds: number[]): Promise<{ storyId: number; html: string }[]> {
  const edge = (side: string): string => `${side}(CAST(chapter_body AS BINARY), ${EDGE_BYTES})`;
  const joined = (...parts: string[]): string => `CAST(CONCAT_WS('<br>', ${parts}) AS BINARY) AS html`;
  const rows = await session.query<{ storyId: number; html: Buffer }>(
    `SELECT story_id AS storyId, ${joined('title', 'summary', 'author_comments')} FROM story_versions WHERE story_id IN (?)
     UNION ALL SELECT story_id, ${joined('chapter_title', 'chapter_summary', 'chapter_disclaimer', 'chapter_pre_notes', 'chapter_post_notes', edge('RIGHT'), edge('LEFT'))}
     FROM chapters JOIN chapter_content USING (chapter_id)
     WHERE story_id IN (?) AND is_published = 1`,
    [storyIds, storyIds],
  );
  return rows.map(({ storyId, html }) => ({ storyId, html: html.toString() }));
}
