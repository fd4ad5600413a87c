import type { Session } from '../mysql/connection.js';

// What the exported site shows besides stories.

export interface SeriesRow {
  id: number;
  ownerId: number | null;
  parentId: number | null;
  /** Its place among the members of that parent. */
  place: number | null;
  title: string;
  summary: string;
}

export interface SeriesMember {
  seriesId: number;
  storyId: number;
  place: number;
}

export const allSeries = (session: Session): Promise<SeriesRow[]> =>
  session.query(
    `SELECT series_id AS id, pen_name_id AS ownerId, parent_series_id AS parentId, parent_sort_order AS place, title, summary
     FROM series ORDER BY id`,
  );

export const allSeriesMembers = (session: Session): Promise<SeriesMember[]> =>
  session.query(
    'SELECT series_id AS seriesId, story_id AS storyId, sort_order AS place FROM series_stories ORDER BY story_id',
  );

export const penNamesWithBios = (
  session: Session,
  ids: number[],
): Promise<{ id: number; name: string; bio: string }[]> =>
  session.query(
    'SELECT pen_name_id AS id, pen_name AS name, author_comments AS bio FROM pen_name_versions WHERE pen_name_id IN (?)',
    [[0, ...ids]],
  );

export interface Term {
  name: string;
  /** HTML. */
  description: string;
}

export const housesInOrder = (session: Session): Promise<Term[]> =>
  session.query(
    'SELECT house_name AS name, house_description AS description FROM house_values ORDER BY house_sort_order, house_code',
  );

/** A description is what the old site warned of, and is empty where it only repeats the name. */
export const ratingsInOrder = (session: Session): Promise<Term[]> =>
  session.query(
    `SELECT rating_code AS name, IF(rating_description COLLATE utf8mb4_bin IN (rating_code, 'Not rated'), '', rating_description) AS description
     FROM rating_values ORDER BY rating_sort_order, rating_code`,
  );
