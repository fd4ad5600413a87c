import type { Entries } from '../../model/entries.js';
import { groupBy } from '../../support/collections.js';
import { readPastPlaces } from '../ledger/past-places.js';
import type { Session } from '../mysql/connection.js';
import { publishedStoryIds, storiesRestricted } from './story-search.js';

/** A story that anyone could read until this run. */
export interface Withdrawn {
  storyId: number;
  title: string;
  reason: string;
}

/** Asked between a plan and its aggregation, when the ledger has what is coming and the target tables what was. */
export async function storiesBeingWithdrawn(session: Session): Promise<Withdrawn[]> {
  const rows = await session.query<{ id: number; entry: string }>(
    `SELECT dirty.record_id AS id, entry FROM ficferry_dirty dirty
     STRAIGHT_JOIN ficferry_records records ON records.kind = dirty.kind AND records.record_id = dirty.record_id
     WHERE dirty.kind = 'story'
       AND (entry LIKE '%"heldBack":%' OR entry LIKE '%"kind":"restriction","name":"members-only"%')
     ORDER BY id`,
  );
  if (rows.length === 0) return [];
  const wasPublic = new Set(await publishedStoryIds(session));
  for (const id of await storiesRestricted(session, 'members-only')) wasPublic.delete(id);
  const pastOf = groupBy(await readPastPlaces(session), ({ storyIdNow }) => storyIdNow);
  const hadPublicText = (id: number): boolean =>
    wasPublic.has(id) || (pastOf.get(id) ?? []).some(({ storyId }) => wasPublic.has(storyId));
  return rows.flatMap(({ id, entry }) => {
    const { title, heldBack, isEmptied }: Entries['story'] = JSON.parse(entry);
    return hadPublicText(id) && !isEmptied ? { storyId: id, title, reason: heldBack ?? 'It is for members only.' } : [];
  });
}
