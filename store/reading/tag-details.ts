import type { TagNote } from '../../model/records.js';
import type { Session } from '../mysql/connection.js';

/** The ratings that have more to say than their names. */
export function ratingNotes(session: Session): Promise<TagNote[]> {
  return session.query(
    `SELECT 'rating' AS kind, rating_code AS name, rating_description AS description FROM rating_values
     WHERE BINARY rating_description <> BINARY rating_code`,
  );
}

export function seriesNotes(session: Session, storyId: number): Promise<TagNote[]> {
  return session.query(
    `SELECT 'series' AS kind, series.title AS name, series.summary AS description, COALESCE(whole.title, '') AS parent
     FROM series_stories JOIN series USING (series_id) LEFT JOIN series whole ON whole.series_id = series.parent_series_id
     WHERE story_id = ?`,
    [storyId],
  );
}
