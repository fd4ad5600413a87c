import type { Session } from '../mysql/connection.js';
import { type ChapterText, readChapterText } from './story-details.js';

/** A chapter whose body is UTF-8 as the server sent it. */
export type ChapterBytes = Omit<ChapterText, 'body'> & { body: Buffer };

/** About how many bytes each chapter has, without reading any. */
export async function chapterSizes(session: Session, chapterIds: number[]): Promise<Map<number, number>> {
  const rows = await session.query<{ id: number; size: number }>(
    'SELECT file_id AS id, size FROM ficferry_loads WHERE file_id IN (?)',
    [[0, ...chapterIds]],
  );
  return new Map(rows.map(({ id, size }) => [id, Number(size)]));
}

export async function readChapterBytes(session: Session, chapterIds: number[]): Promise<Map<number, ChapterBytes>> {
  const rows = await session.query<Omit<ChapterText, 'body'> & { id: number; body: Buffer | null }>(
    `SELECT chapter_id AS id, chapter_summary AS summary, chapter_disclaimer AS disclaimer, chapter_pre_notes AS preNotes,
       CAST(chapter_body AS BINARY) AS body, chapter_post_notes AS postNotes FROM chapter_content WHERE chapter_id IN (?)`,
    [[0, ...chapterIds]],
  );
  const texts = new Map<number, ChapterBytes>();
  // The cast gives NULL for a value that is over the server's packet limit.
  for (const { id, body, ...notes } of rows)
    texts.set(id, { ...notes, body: body ?? Buffer.from((await readChapterText(session, id)).body) });
  return texts;
}
