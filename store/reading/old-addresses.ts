import type { Session } from '../mysql/connection.js';

export interface OldAddress {
  url: string;
  storyId: number;
  /** The chapter's place among its story's loaded chapters; 1 for the story's own page. */
  ordinal: number;
}

const STORIES_A_PAGE = 500;

/** Every row of legacy_urls, by story and in reading order. */
export async function* oldAddresses(session: Session): AsyncGenerator<OldAddress[]> {
  const [range] = await session.query<{ last: number | null }>('SELECT MAX(story_id) AS last FROM legacy_urls');
  for (let first = 1; first <= (range?.last ?? 0); first += STORIES_A_PAGE) {
    const bounds = [first, first + STORIES_A_PAGE - 1];
    yield await session.query<OldAddress>(
      `SELECT url, story_id AS storyId, COALESCE(place, 1) AS ordinal FROM legacy_urls
       LEFT JOIN (SELECT chapter_id, ROW_NUMBER() OVER (PARTITION BY story_id ORDER BY sort_order, chapter_id) AS place
                  FROM chapters WHERE story_id BETWEEN ? AND ?) places USING (chapter_id)
       WHERE story_id BETWEEN ? AND ? ORDER BY story_id, place`,
      [...bounds, ...bounds],
    );
  }
}
