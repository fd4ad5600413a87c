import type { Identified } from '../model/entries.js';
import type { Mention } from '../model/picture.js';
import { storyMentions } from '../sources/read-pictures.js';
import type { Session } from '../store/mysql/connection.js';
import { storiesWithPictures } from '../store/target/picture-rows.js';

/** The pictures in the summaries and notes of these chapters' stories, by story, as the ledger has them. */
export async function storyPictures(
  session: Session,
  chapters: Identified<'chapter'>[],
): Promise<Map<number, Mention[]>> {
  const stories = await storiesWithPictures(
    session,
    chapters.map(({ entry }) => entry.storyId),
  );
  return new Map(stories.map(({ id, entry }) => [id, storyMentions(entry)]));
}
