import type { Session } from '../mysql/connection.js';
import { type ChapterPlace, chapterPlaces } from './chapter-places.js';

export interface OldAddress {
  url: string;
  storyId: number;
  /** Null for the story's own page. */
  chapterId: number | null;
  /** The chapter's number; 1 for the story's own page. */
  ordinal: number;
}

type Row = Omit<OldAddress, 'ordinal'>;

const STORIES_A_PAGE = 500;
const IS_FOR_MEMBERS = `EXISTS (SELECT 1 FROM story_tags WHERE story_tags.story_id = stories.story_id
  AND kind = 'restriction' AND name = 'members-only')`;

async function* addressPages(
  session: Session,
  sql: string,
  more: (places: ChapterPlace[]) => Row[],
): AsyncGenerator<OldAddress[]> {
  const [range] = await session.query<{ last: number | null }>('SELECT MAX(story_id) AS last FROM legacy_urls');
  for (let first = 1; first <= (range?.last ?? 0); first += STORIES_A_PAGE) {
    const rows = await session.query<Row>(sql, [first, first + STORIES_A_PAGE - 1]);
    const places = [
      ...(await chapterPlaces(session, [...new Set(rows.map(({ storyId }) => storyId))])).values(),
    ].flat();
    const ordinals = new Map(places.map(({ id, ordinal }) => [id, ordinal]));
    const placeOf = ({ chapterId }: Row): number => ordinals.get(chapterId ?? 0) ?? 0;
    yield [...rows, ...more(places)]
      .sort((a, b) => a.storyId - b.storyId || placeOf(a) - placeOf(b))
      .map((row) => ({ url: row.url, storyId: row.storyId, chapterId: row.chapterId, ordinal: placeOf(row) || 1 }));
  }
}

/** Every row of legacy_urls, by story and in reading order. */
export const oldAddresses = (session: Session): AsyncGenerator<OldAddress[]> =>
  addressPages(
    session,
    'SELECT url, story_id AS storyId, chapter_id AS chapterId FROM legacy_urls WHERE story_id BETWEEN ? AND ?',
    () => [],
  );

/** Those of them that anyone could read, and the addresses of the same stories' lost chapters. */
export const publicAddresses = (session: Session): AsyncGenerator<OldAddress[]> =>
  addressPages(
    session,
    `SELECT url, stories.story_id AS storyId, legacy_urls.chapter_id AS chapterId
     FROM stories JOIN legacy_urls USING (story_id) LEFT JOIN chapter_content content USING (chapter_id)
     WHERE stories.story_id BETWEEN ? AND ? AND stories.is_published = 1 AND COALESCE(content.is_published, 1) = 1
       AND NOT ${IS_FOR_MEMBERS}`,
    (places) =>
      places.flatMap(({ id, storyId, missing }) => (missing?.url ? { url: missing.url, storyId, chapterId: id } : [])),
  );

/** How many published stories are for members only. */
export async function countWithheld(session: Session): Promise<number> {
  const [row] = await session.query<{ count: number }>(
    `SELECT COUNT(*) AS count FROM stories WHERE is_published = 1 AND ${IS_FOR_MEMBERS}`,
  );
  return row?.count ?? 0;
}

export interface Owners {
  author: Set<number>;
  series: Set<number>;
  /** By story. */
  authorOf: Map<number, number>;
}

/** The pen names and the series that have one of these stories, a series also through a series inside it. */
export async function publicOwners(session: Session, storyIds: Set<number>): Promise<Owners> {
  const pairs = async (column: string, table: string): Promise<[story: number, owner: number][]> => {
    const rows = await session.query<{ story: number; id: number }>(
      `SELECT story_id AS story, ${column} AS id FROM ${table}`,
    );
    return rows.filter(({ story }) => storyIds.has(story)).map(({ story, id }) => [story, id]);
  };
  const authorOf = new Map(await pairs('pen_name_id', 'stories'));
  const coauthors = (await pairs('pen_name_id', 'story_coauthors')).map(([, id]) => id);
  const series = new Set((await pairs('series_id', 'series_stories')).map(([, id]) => id));
  const nested = await session.query<{ id: number; parent: number }>(
    'SELECT series_id AS id, parent_series_id AS parent FROM series WHERE parent_series_id IS NOT NULL',
  );
  const parents = new Map(nested.map(({ id, parent }) => [id, parent]));
  for (const id of series) series.add(parents.get(id) ?? id);
  return { author: new Set([...authorOf.values(), ...coauthors]), series, authorOf };
}

export async function houseDomains(session: Session): Promise<string[]> {
  const rows = await session.query<{ domain: string }>(
    `SELECT house_domain AS domain FROM house_values WHERE house_domain <> ''`,
  );
  return rows.map(({ domain }) => domain);
}

/** The stories whose own pages had these old addresses, by address. */
export async function storiesAt(session: Session, urls: string[]): Promise<Map<string, number>> {
  const rows = await session.query<{ url: string; id: number }>(
    'SELECT url, story_id AS id FROM legacy_urls WHERE legacy_url_id < 0 AND url IN (?)',
    [['', ...urls]],
  );
  return new Map(rows.map(({ url, id }) => [url, id]));
}
