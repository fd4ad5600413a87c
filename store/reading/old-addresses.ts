import type { Session } from '../mysql/connection.js';
import { chapterPlaces } from './chapter-places.js';

export interface OldAddress {
  url: string;
  storyId: number;
  /** The chapter's number; 1 for the story's own page. */
  ordinal: number;
}

const STORIES_A_PAGE = 500;

/** Every row of legacy_urls, by story and in reading order. */
export async function* oldAddresses(session: Session): AsyncGenerator<OldAddress[]> {
  const [range] = await session.query<{ last: number | null }>('SELECT MAX(story_id) AS last FROM legacy_urls');
  for (let first = 1; first <= (range?.last ?? 0); first += STORIES_A_PAGE) {
    const rows = await session.query<{ url: string; storyId: number; chapterId: number | null }>(
      'SELECT url, story_id AS storyId, chapter_id AS chapterId FROM legacy_urls WHERE story_id BETWEEN ? AND ?',
      [first, first + STORIES_A_PAGE - 1],
    );
    const places = await chapterPlaces(session, [...new Set(rows.map(({ storyId }) => storyId))]);
    const ordinals = new Map([...places.values()].flat().map(({ id, ordinal }) => [id, ordinal]));
    const placeOf = ({ chapterId }: (typeof rows)[number]): number => ordinals.get(chapterId ?? 0) ?? 0;
    yield rows
      .sort((a, b) => a.storyId - b.storyId || placeOf(a) - placeOf(b))
      .map((row) => ({ url: row.url, storyId: row.storyId, ordinal: placeOf(row) || 1 }));
  }
}
