import type { Session } from '../../store/mysql/connection.js';
import { allSeries, allSeriesMembers, type SeriesRow } from '../../store/reading/site-records.js';
import { addTo } from '../../support/collections.js';
import type { OptOuts } from '../opt-outs/opt-outs.js';
import type { Redact } from '../selection.js';
import type { Holdings, Listing } from './holdings.js';

export type Member = { story: Listing } | { series: Series };

export interface Series extends SeriesRow {
  /** In reading order. */
  members: Member[];
}

/** A story's place in a series. */
export interface SeriesPlace {
  id: number;
  title: string;
  next?: { id: number; title: string };
}

/** The series that have a public story, in themselves or in a part, less those of people who opted out. */
export async function publicSeries(
  session: Session,
  { stories }: Holdings,
  optOuts: OptOuts,
  redact: Redact,
): Promise<Map<number, Series>> {
  const rows = (await allSeries(session)).filter(({ ownerId }) => !optOuts.penNameIds.has(ownerId ?? 0));
  const all = new Map<number, Series>(
    rows.map((row) => [
      row.id,
      { ...row, title: redact(row.title).trim() || `Series ${row.id}`, summary: redact(row.summary), members: [] },
    ]),
  );
  const placed = new Map<number, { place: number; member: Member }[]>();
  for (const { seriesId, storyId, place } of await allSeriesMembers(session)) {
    const story = stories.get(storyId);
    if (story && all.has(seriesId)) addTo(placed, seriesId, { place, member: { story } });
  }
  // A parent that is added here is visited in its turn, once.
  for (const id of placed.keys()) {
    const series = all.get(id) as Series;
    const { parentId, place } = series;
    if (parentId !== null && parentId !== id && all.has(parentId))
      addTo(placed, parentId, { place: place ?? Number.MAX_SAFE_INTEGER, member: { series } });
  }
  for (const [id, series] of all) {
    series.members = (placed.get(id) ?? []).sort((a, b) => a.place - b.place).map(({ member }) => member);
    if (series.members.length === 0) all.delete(id);
  }
  return all;
}

export function placesInSeries(all: Map<number, Series>): Map<number, SeriesPlace[]> {
  const places = new Map<number, SeriesPlace[]>();
  for (const { id, title, members } of all.values()) {
    const stories = members.flatMap((member) => ('story' in member ? member.story : []));
    for (const [at, story] of stories.entries()) {
      const next = stories[at + 1];
      addTo(places, story.id, { id, title, next: next && { id: next.id, title: next.title } });
    }
  }
  return places;
}
