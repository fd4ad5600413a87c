import { readPastPlaces } from '../../store/ledger/past-places.js';
import type { Session } from '../../store/mysql/connection.js';
import { chapterPlaces } from '../../store/reading/chapter-places.js';
import { inPieces } from '../../support/collections.js';
import type { Destination } from '../old-links/destinations.js';
import { fixedPage, type SiteFile } from '../old-links/forwarding-pages.js';
import { storyPage } from './addresses.js';

/** For each path that a chapter or its story had before it was joined or parted, a page that leads to the same text. */
export async function movedPages(session: Session, isShown: (to: Destination) => boolean): Promise<SiteFile[]> {
  const past = await readPastPlaces(session);
  const ordinals = new Map<number, number>();
  for (const ids of inPieces([...new Set(past.map(({ storyIdNow }) => storyIdNow))], 500))
    for (const places of (await chapterPlaces(session, ids)).values())
      for (const { id, ordinal } of places) ordinals.set(id, ordinal);
  return past.flatMap(({ chapterId, storyId, ordinal, storyIdNow }) => {
    const to: Destination = { kind: 'chapter', id: storyIdNow, ordinal: ordinals.get(chapterId) ?? 0 };
    if (to.ordinal === 0 || !isShown(to)) return [];
    return [
      { path: storyPage(storyId), to: to.ordinal === 1 ? ({ ...to, kind: 'story' } as const) : to },
      { path: storyPage(storyId, ordinal), to },
    ].map(({ path, to }) => ({ path, content: fixedPage(path, to) }));
  });
}
