import { readPastPlaces } from '../../store/ledger/past-places.js';
import type { Session } from '../../store/mysql/connection.js';
import { chapterPlaces } from '../../store/reading/chapter-places.js';
import { storiesAt } from '../../store/reading/old-addresses.js';
import { readStories } from '../../store/reading/story-details.js';
import { storiesMarked } from '../../store/reading/story-search.js';
import { inPieces } from '../../support/collections.js';
import type { Destination } from '../old-links/destinations.js';
import { fixedPage, type SiteFile } from '../old-links/forwarding-pages.js';
import { storyPage } from './addresses.js';

interface Move {
  path: string;
  to: Destination;
}

/** Where each chapter is now that has been in another story, or at another number. */
async function movedChapters(session: Session): Promise<Move[]> {
  const past = await readPastPlaces(session);
  const ordinals = new Map<number, number>();
  for (const ids of inPieces([...new Set(past.map(({ storyIdNow }) => storyIdNow))], 500))
    for (const places of (await chapterPlaces(session, ids)).values())
      for (const { id, ordinal } of places) ordinals.set(id, ordinal);
  return past.flatMap(({ chapterId, storyId, ordinal, storyIdNow }): Move[] => {
    const to: Destination = { kind: 'chapter', id: storyIdNow, ordinal: ordinals.get(chapterId) ?? 0 };
    if (to.ordinal === 0) return [];
    return [
      { path: storyPage(storyId), to: to.ordinal === 1 ? { ...to, kind: 'story' } : to },
      { path: storyPage(storyId, ordinal), to },
    ];
  });
}

/** A contents page that was once taken for a story of its own is held back as that, and is now its story's title page. */
async function formerContentsPages(session: Session): Promise<Move[]> {
  const moves: Move[] = [];
  for (const ids of inPieces(await storiesMarked(session, 'heldBack'), 500)) {
    const pages = (await readStories(session, ids)).flatMap(({ id, chapters: [first] }) =>
      first && !first.isPublished ? { id, url: first.url } : [],
    );
    const heirs = await storiesAt(
      session,
      pages.map(({ url }) => url),
    );
    for (const { id, url } of pages) {
      const to: Destination = { kind: 'story', id: heirs.get(url) ?? 0, ordinal: 1 };
      moves.push({ path: storyPage(id), to }, { path: storyPage(id, 1), to });
    }
  }
  return moves;
}

/** For each path that a story or a chapter had before it was joined or parted, a page that leads to the same text. */
export async function movedPages(session: Session, isShown: (to: Destination) => boolean): Promise<SiteFile[]> {
  return [...(await movedChapters(session)), ...(await formerContentsPages(session))]
    .filter(({ to }) => isShown(to))
    .map(({ path, to }) => ({ path, content: fixedPage(path, to) }));
}
