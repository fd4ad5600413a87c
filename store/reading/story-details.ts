import type { Tag } from '../../model/records.js';
import { groupBy } from '../../support/collections.js';
import type { Session } from '../mysql/connection.js';
import { LANGUAGE } from '../target/lookup-values.js';
import type { ChapterPlace } from './chapter-places.js';
import { chapterPlaces } from './chapter-places.js';

// Stories as the reader and the exports need them, from the target tables alone. No e-mail address is in these types.

export interface Author {
  id: number;
  name: string;
}

export interface ChapterHead {
  id: number;
  /** Its number for readers. */
  ordinal: number;
  /** Why it has no text: it is listed but not loaded, or its writer asked to be left out. */
  gap?: 'missing' | 'withheld';
  title: string;
  /** Who wrote it, if that is not the story's author. */
  author: string | null;
  authorId: number | null;
  isPublished: boolean;
  published: string | null;
  modified: string | null;
  words: number;
  url: string;
}

export interface StoryTag extends Tag {
  /** Where it stands for a row of the `series` table. */
  series?: { id: number; ownerId: number | null };
}

export interface StoryDetails {
  id: number;
  title: string;
  summary: string;
  notes: string;
  house: string;
  rating: string;
  /** A standard tag. */
  language: string;
  isCompleted: boolean;
  isPublished: boolean;
  /** Set by an export whose pages search engines may find. */
  isNoindex?: boolean;
  published: string | null;
  url: string;
  /** The owner first. */
  authors: Author[];
  /** Genres, characters, ships, spoilers and series, then the site's own tags. */
  tags: StoryTag[];
  chapters: ChapterHead[];
}

export interface ChapterText {
  summary: string;
  disclaimer: string;
  preNotes: string;
  body: string;
  postNotes: string;
}

export const NO_TEXT: ChapterText = { summary: '', disclaimer: '', preNotes: '', body: '', postNotes: '' };

const TAG_QUERIES: [kind: string, name: string, order: string, from: string, series?: string][] = [
  [`'genre'`, 'genre_name', 'rank_order', 'story_genres'],
  [`'character'`, 'character_name', 'sort_order', 'story_characters JOIN character_values USING (character_code)'],
  [
    `'ship'`,
    `CONCAT(one.character_name, '/', other.character_name)`,
    'one.sort_order * 1000 + other.sort_order',
    `story_ships JOIN character_values one ON one.character_code = ship_char1_code
     JOIN character_values other ON other.character_code = ship_char2_code`,
  ],
  [`'spoiler'`, 'spoiler_name', 'spoiler_sort_order', 'story_spoilers JOIN spoiler_values USING (spoiler_code)'],
  [`'spoiler'`, 'other_spoilers', '0', 'stories'],
  [
    `'series'`,
    'title',
    'series_id',
    'series_stories JOIN series USING (series_id)',
    'series_id AS seriesId, pen_name_id AS ownerId',
  ],
  ['kind', 'name', 'sort_order', 'story_tags'],
];
const TAGS = `${TAG_QUERIES.map(
  ([kind, name, order, from, series = 'NULL AS seriesId, NULL AS ownerId'], part) =>
    `SELECT story_id AS storyId, ${kind} COLLATE utf8mb4_bin AS kind, ${name} COLLATE utf8mb4_bin AS name, ${part} AS part, ${order} AS place,
       ${series}
     FROM ${from} WHERE story_id IN (?)`,
).join(' UNION ALL ')} ORDER BY part, place`;

function byStory<Item extends { storyId: number }>(items: Item[]): (id: number) => Item[] {
  const groups = groupBy(items, ({ storyId }) => storyId);
  return (id) => groups.get(id) ?? [];
}

function headsOf(places: ChapterPlace[], loaded: Omit<ChapterHead, 'ordinal'>[]): ChapterHead[] {
  const byId = new Map(loaded.map((head) => [head.id, head]));
  return places.map(({ id, ordinal, missing }) => {
    const head = byId.get(id);
    if (head) return { ...head, ordinal, isPublished: Boolean(head.isPublished) };
    const { title = '', url = '', published = null, authorId = null } = missing ?? {};
    return {
      id,
      ordinal,
      gap: 'missing',
      title,
      author: null,
      authorId,
      isPublished: true,
      published,
      modified: null,
      words: 0,
      url,
    };
  });
}

/** The stories in the order of their ids. */
export async function readStories(session: Session, ids: number[]): Promise<StoryDetails[]> {
  if (ids.length === 0) return [];
  const stories = await session.query<
    Omit<StoryDetails, 'authors' | 'tags' | 'chapters'> & { authorId: number; author: string }
  >(
    `SELECT stories.story_id AS id, title, summary, story_versions.author_comments AS notes, house_name AS house,
       rating_code AS rating, language_code AS language, is_completed AS isCompleted, is_published AS isPublished,
       story_versions.time_submitted AS published, COALESCE(url, '') AS url, pen_name_id AS authorId, pen_name AS author
     FROM stories JOIN story_versions USING (story_id) JOIN pen_name_versions USING (pen_name_id)
     JOIN house_values USING (house_code) LEFT JOIN legacy_urls ON legacy_url_id = -stories.story_id
     WHERE stories.story_id IN (?) ORDER BY id`,
    [ids],
  );
  const coauthorsOf = byStory(
    await session.query<Author & { storyId: number }>(
      `SELECT story_id AS storyId, pen_name_id AS id, pen_name AS name
       FROM story_coauthors JOIN pen_name_versions USING (pen_name_id) WHERE story_id IN (?) ORDER BY id`,
      [ids],
    ),
  );
  const tagsOf = byStory(
    await session.query<Tag & { storyId: number; seriesId: number | null; ownerId: number | null }>(
      TAGS,
      TAG_QUERIES.map(() => ids),
    ),
  );
  const chaptersOf = byStory(
    await session.query<Omit<ChapterHead, 'ordinal'> & { storyId: number }>(
      `SELECT chapters.story_id AS storyId, chapters.chapter_id AS id, chapter_title AS title, is_published AS isPublished,
         published_date AS published, modified_date AS modified, word_count AS words, COALESCE(url, '') AS url,
         pen_name AS author, pen_name_id AS authorId
       FROM chapters JOIN chapter_versions USING (chapter_id) JOIN chapter_content USING (chapter_id, chapter_version_id)
       LEFT JOIN legacy_urls ON legacy_url_id = chapters.chapter_id
       LEFT JOIN (chapter_authors JOIN pen_name_versions USING (pen_name_id)) ON chapter_authors.chapter_id = chapters.chapter_id
       WHERE chapters.story_id IN (?) ORDER BY sort_order, id`,
      [ids],
    ),
  );
  const placesOf = await chapterPlaces(session, ids);
  return stories.map(({ authorId, author, ...story }) => ({
    ...story,
    language: story.language === LANGUAGE ? 'en' : story.language,
    isCompleted: Boolean(story.isCompleted),
    isPublished: Boolean(story.isPublished),
    authors: [{ id: authorId, name: author }, ...coauthorsOf(story.id).map(({ id, name }) => ({ id, name }))],
    tags: tagsOf(story.id).flatMap(({ kind, name, seriesId, ownerId }) =>
      name === '' ? [] : { kind, name, ...(seriesId !== null && { series: { id: seriesId, ownerId } }) },
    ),
    chapters: headsOf(placesOf.get(story.id) ?? [], chaptersOf(story.id)),
  }));
}

export async function readChapterText(session: Session, chapterId: number): Promise<ChapterText> {
  const [text] = await session.query<ChapterText>(
    `SELECT chapter_summary AS summary, chapter_disclaimer AS disclaimer, chapter_pre_notes AS preNotes,
       chapter_body AS body, chapter_post_notes AS postNotes FROM chapter_content WHERE chapter_id = ?`,
    [chapterId],
  );
  return text ?? NO_TEXT;
}
