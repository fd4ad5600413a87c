import { shortHash } from '../../support/short-hash.js';
import type { Session } from '../mysql/connection.js';
import { insertMissingRows } from '../mysql/write-rows.js';

/** Where a chapter once stood, and under whose name. Published addresses and old lists of opt-outs still mean that. */
export interface PastPlace {
  chapterId: number;
  storyId: number;
  ordinal: number;
  penNameId: number;
  url: string;
  storyUrl: string;
  /** A correction moved it, and not the index or a better reading of it. */
  isCorrected: boolean;
}

export type TracedPlace = PastPlace & { storyIdNow: number };

export const savePastPlaces = (session: Session, places: PastPlace[]): Promise<void> =>
  insertMissingRows(
    session,
    'ficferry_past_places',
    places.map(({ chapterId, storyId, ordinal, penNameId, url, storyUrl, isCorrected }) => ({
      place_hash: shortHash(JSON.stringify([chapterId, storyId, ordinal, penNameId, url, storyUrl])),
      chapter_id: chapterId,
      story_id: storyId,
      ordinal,
      pen_name_id: penNameId,
      url,
      story_url: storyUrl,
      is_corrected: Number(isCorrected),
    })),
  );

/** Every past place, by story and number, with the story that its chapter is in today. */
export async function readPastPlaces(session: Session): Promise<TracedPlace[]> {
  const rows = await session.query<TracedPlace>(
    `SELECT chapter_id AS chapterId, past.story_id AS storyId, ordinal, pen_name_id AS penNameId, url, story_url AS storyUrl,
       is_corrected AS isCorrected, records.story_id AS storyIdNow
     FROM ficferry_past_places past STRAIGHT_JOIN ficferry_records records ON kind = 'chapter' AND record_id = chapter_id
     ORDER BY past.story_id, ordinal, chapter_id, place_hash`,
  );
  return rows.map((row) => ({ ...row, isCorrected: Boolean(row.isCorrected) }));
}
