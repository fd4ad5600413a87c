import { savePastPlaces } from '../../store/ledger/past-places.js';
import type { Session } from '../../store/mysql/connection.js';
import { readStories } from '../../store/reading/story-details.js';
import { inPieces } from '../../support/collections.js';

/** Notes where the chapters of these stories stand in the target tables, before that changes. */
export async function rememberPlaces(
  session: Session,
  storyIds: Iterable<number>,
  { isCorrected }: { isCorrected: boolean },
): Promise<void> {
  for (const ids of inPieces([...new Set(storyIds)], 200))
    await savePastPlaces(
      session,
      (await readStories(session, ids)).flatMap((story) =>
        story.chapters.map(({ id, ordinal, url }) => ({
          chapterId: id,
          storyId: story.id,
          ordinal,
          penNameId: story.authors[0]?.id ?? 0,
          url,
          storyUrl: story.url,
          isCorrected,
        })),
      ),
    );
}
