import { PICTURE_EXTENSIONS, type PictureType } from '../../model/picture.js';
import type { Session } from '../mysql/connection.js';

export interface StoredPicture {
  chapterId: number;
  /** The `src`, as the HTML cleaner reads it. */
  source: string;
  /** Whether it is in the chapter, or only in its story's summary or notes. */
  shownIn: 'chapter' | 'story';
  hash: string;
  mediaType: PictureType;
  /** Without a dot. */
  extension: string;
}

/** The migrated pictures that chapters show, with those of their stories' summaries and notes. */
export async function picturesOf(session: Session, chapterIds: number[]): Promise<StoredPicture[]> {
  if (chapterIds.length === 0) return [];
  const rows = await session.query<Omit<StoredPicture, 'extension'>>(
    `SELECT chapter_id AS chapterId, source, shown_in AS shownIn, picture_hash AS hash, media_type AS mediaType
     FROM chapter_pictures JOIN pictures USING (picture_hash) WHERE chapter_id IN (?) AND media_type IN (?)
     ORDER BY chapter_id, sort_order`,
    [chapterIds, Object.keys(PICTURE_EXTENSIONS)],
  );
  return rows.map((row) => ({ ...row, extension: PICTURE_EXTENSIONS[row.mediaType] }));
}

export async function pictureBytes(session: Session, hash: string): Promise<Buffer | undefined> {
  if (!/^[\da-f]{64}$/.test(hash)) return undefined;
  const [row] = await session.query<{ content: Buffer }>('SELECT content FROM pictures WHERE picture_hash = ?', [hash]);
  return row?.content;
}
