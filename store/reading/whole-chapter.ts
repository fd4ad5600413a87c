import type { Session } from '../mysql/connection.js';

/** All the text that is stored for a chapter, as one piece of HTML. */
export async function readWholeChapter(session: Session, chapterId: number): Promise<string> {
  const [row = {}] = await session.query<Record<string, string>>(
    `SELECT chapter_summary, chapter_disclaimer, chapter_pre_notes, chapter_body, chapter_post_notes
     FROM chapter_content WHERE chapter_id = ?`,
    [chapterId],
  );
  return Object.values(row).filter(Boolean).join('\n<hr>\n');
}
