import { entryPages } from '../ledger/records.js';
import type { Session } from '../mysql/connection.js';

/** By story key, the ratings that were merged from chapters. */
export async function readStoredRatings(session: Session): Promise<Map<string, string>> {
  const rows = await session.query<{ id: number; rating: string }>(
    'SELECT story_id AS id, rating_code AS rating FROM stories',
  );
  const byId = new Map(rows.map(({ id, rating }) => [id, rating]));
  const byKey = new Map<string, string>();
  for await (const page of entryPages(session, 'story', 2000))
    for (const { id, entry } of page) if (!entry.rating) byKey.set(entry.key, byId.get(id) ?? '');
  return byKey;
}

export async function readRatingCodes(session: Session): Promise<string[]> {
  const rows = await session.query<{ code: string }>(
    'SELECT rating_code AS code FROM rating_values ORDER BY rating_sort_order, code',
  );
  return rows.map(({ code }) => code);
}
