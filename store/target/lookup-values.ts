import type { HouseRecord, RatingRecord } from '../../model/records.js';
import { NOT_RATED, type Settings } from '../../settings/settings.js';
import { languageName } from '../../text/languages.js';
import type { Session } from '../mysql/connection.js';
import { compareRows, type RowSet, syncRows } from '../mysql/row-sets.js';
import { insertMissingRows, type Row } from '../mysql/write-rows.js';
import type { MergedStory, MergedValues } from './merged-story.js';

export const MODERATOR_ID = 1;
export const MODERATOR_NAME = 'Archive Moderator';
/** The schema's code for English, and for a story whose language is not known. Any other language has its standard tag. */
export const LANGUAGE = 'US';
export const UNSPECIFIED_ERA = 'Unspecified Era';

/** Each book's publication starts an era. */
export const FANDOM_ERAS = [
  { from: '', name: 'Before Goblet of Fire' },
  { from: '2000-07-08', name: 'After Goblet of Fire' },
  { from: '2003-06-21', name: 'After Order of the Phoenix' },
  { from: '2005-07-16', name: 'After Half-Blood Prince' },
  { from: '2007-07-21', name: 'After Deathly Hallows' },
];

export const fandomEraOf = (published: string | null): number | null =>
  published === null ? null : FANDOM_ERAS.findLastIndex(({ from }) => published >= from) + 1;

/** A site's own ratings sort after those of the settings, and labels that it never declared after those. */
const SITE_RATINGS_FROM = 100;
const UNDECLARED_RATING_ORDER = 1000;

function lookup(table: string, key: string, rows: Row[]): RowSet {
  return { table, key: [key], owners: rows.map((row) => row[key] ?? null), rows };
}

/** The rows that follow from the settings alone. */
export function settingsRowSets({ ratings, spoilers, characters, genres }: Settings): RowSet[] {
  return [
    lookup('users', 'user_id', [
      { user_id: MODERATOR_ID, is_enabled: 1, username: MODERATOR_NAME, forum_user_id: null },
    ]),
    lookup('language_values', 'language_code', [{ language_code: LANGUAGE, language_name: 'English' }]),
    lookup('era_values', 'era_code', [{ era_code: UNSPECIFIED_ERA, era_sort_order: 1 }]),
    lookup(
      'fandom_era_values',
      'fandom_era_id',
      FANDOM_ERAS.map(({ name }, at) => ({
        fandom_era_id: at + 1,
        fandom_era_name: name,
        fandom_era_sort_order: at + 1,
      })),
    ),
    lookup(
      'rating_values',
      'rating_code',
      [...new Set([NOT_RATED, ...ratings])].map((code, at) => ({
        rating_code: code,
        rating_description: at === 0 ? 'Not rated' : code,
        rating_sort_order: at,
      })),
    ),
    lookup(
      'spoiler_values',
      'spoiler_code',
      Object.entries(spoilers).map(([code, name], at) => ({
        spoiler_code: code,
        spoiler_name: name,
        spoiler_sort_order: at + 1,
      })),
    ),
    lookup(
      'character_values',
      'character_code',
      Object.entries(characters).map(([code, name], at) => ({
        character_code: code,
        character_name: name,
        sort_order: at + 1,
      })),
    ),
    lookup(
      'genre_values',
      'genre_name',
      genres.map((name) => ({ genre_name: name })),
    ),
  ];
}

export function houseRowSet(houses: HouseRecord[]): RowSet {
  const rows = houses.map((house) => ({
    house_code: house.code,
    house_name: house.name,
    house_description: house.description ?? '',
    house_color: house.color ?? '',
    house_rb_url: '',
    house_domain: house.domain ?? '',
    house_directory: house.directory ?? '',
    house_sort_order: house.order ?? 1,
  }));
  return lookup('house_values', 'house_code', rows);
}

export async function saveSiteValues(session: Session, houses: HouseRecord[], ratings: RatingRecord[]): Promise<void> {
  await syncRows(session, [houseRowSet(houses)]);
  await insertMissingRows(
    session,
    'rating_values',
    ratings.map(({ code, description, order }) => ({
      rating_code: code,
      rating_description: description,
      rating_sort_order: SITE_RATINGS_FROM + order,
    })),
  );
}

/** Only what is absent is written: writing takes a lock that would stop another page from pointing at the row. */
async function addAbsent(session: Session, set: RowSet): Promise<void> {
  const absent = (await compareRows(session, set)).flatMap(({ stored, wanted }) => (!stored && wanted ? [wanted] : []));
  await insertMissingRows(session, set.table, absent);
}

/** Adds the genres, ratings and languages that stories use and the tables lack. */
export async function addUsedValues(session: Session, stories: MergedStory[]): Promise<void> {
  const used = (valuesOf: (merged: MergedValues) => string | string[]): string[] =>
    [...new Set(stories.flatMap(({ merged }) => valuesOf(merged)))].sort();
  const languages = used(({ language }) => (language === LANGUAGE ? [] : language));
  for (const set of [
    lookup(
      'language_values',
      'language_code',
      languages.map((code) => ({ language_code: code, language_name: languageName(code) })),
    ),
    lookup(
      'genre_values',
      'genre_name',
      used(({ genres }) => genres).map((name) => ({ genre_name: name })),
    ),
    lookup(
      'rating_values',
      'rating_code',
      used(({ rating }) => rating).map((code) => ({
        rating_code: code,
        rating_description: code,
        rating_sort_order: UNDECLARED_RATING_ORDER,
      })),
    ),
  ])
    await addAbsent(session, set);
}

/** Drops genres and languages that an alias or an edit has left unused, so that the table does not depend on the run's history. */
export async function dropUnusedValues(session: Session, settings: Settings): Promise<void> {
  await session.query(
    'DELETE FROM language_values WHERE language_code <> ? AND language_code NOT IN (SELECT language_code FROM stories)',
    [LANGUAGE],
  );
  await session.query(
    `DELETE FROM genre_values WHERE genre_name NOT IN (?)
     AND NOT EXISTS (SELECT 1 FROM story_genres WHERE story_genres.genre_name = genre_values.genre_name)`,
    [settings.genres],
  );
}

export async function storySequenceRowSet(session: Session): Promise<RowSet> {
  const [row] = await session.query<{ next: number }>('SELECT COALESCE(MAX(story_id), 0) + 1 AS next FROM stories');
  const stored = await session.query<{ next: number }>('SELECT next_id AS next FROM stories_seq');
  const next = row?.next ?? 1;
  return {
    table: 'stories_seq',
    key: ['next_id'],
    owners: [next, ...stored.map((old) => old.next)],
    rows: [{ next_id: next }],
  };
}

export async function readHouseNames(session: Session): Promise<Map<string, string>> {
  const rows = await session.query<{ code: string; name: string }>(
    'SELECT house_code AS code, house_name AS name FROM house_values ORDER BY house_sort_order, code',
  );
  return new Map(rows.map(({ code, name }) => [code, name]));
}
