import type { CommentRecord, IndexRecord, SeriesRecord } from '../../model/records.js';
import { chapterKey } from './chapters.js';
import type { Row } from './tables/read-row.js';
import type { SiteTables } from './tables/site-tables.js';
import { html, integer, name, timestamp } from './tables/site-text.js';

/** What series and reviews may refer to. */
export interface Known {
  /** Those who have a pen name, and those of them who wrote a story or a chapter. */
  authorKeys: Set<string>;
  writerKeys: Set<string>;
  /** Every account, readers included. */
  accounts: Map<string, Row>;
  storyKeys: { has(key: string): boolean };
  chapterKeys: Set<string>;
  warn(code: string, message: string): IndexRecord;
}

const DEEPEST_SERIES = 32;

export function* seriesRecords(site: SiteTables, known: Known): Generator<IndexRecord> {
  const series = new Map<string, SeriesRecord>();
  for (const { values } of site.rows('series')) {
    const { seriesid: key = '', uid = '' } = values;
    series.set(key, {
      kind: 'series',
      key,
      title: name(values.title),
      summary: html(values.summary),
      authorKey: known.authorKeys.has(uid) ? uid : undefined,
      storyKeys: [],
      storyPositions: [],
    });
  }
  const lineage = (key: string | undefined): string[] => {
    const keys: string[] = [];
    for (let at = key; at !== undefined; at = series.get(at)?.parentKey) keys.push(at);
    return keys;
  };
  const sizes = new Map<string, number>();
  const members = site.rows('inseries').filter(({ values }) => values.confirmed !== '0');
  for (const { values } of members.sort((a, b) => integer(a.values.inorder) - integer(b.values.inorder))) {
    const { seriesid = '', sid = '', subseriesid = '' } = values;
    const [whole, part] = [series.get(seriesid), series.get(subseriesid)];
    const above = lineage(seriesid);
    const position = (sizes.get(seriesid) ?? 0) + 1;
    if (whole?.storyKeys.includes(sid)) continue;
    if (whole && known.storyKeys.has(sid)) {
      whole.storyKeys.push(sid);
      whole.storyPositions?.push(position);
    } else if (
      whole &&
      part &&
      part.parentKey === undefined &&
      !above.includes(subseriesid) &&
      above.length < DEEPEST_SERIES
    )
      Object.assign(part, { parentKey: seriesid, position });
    else {
      const member = integer(sid) > 0 ? `story ${sid}` : `series ${subseriesid}`;
      yield known.warn(
        'missing-reference',
        `The ${member} could not be put in series ${seriesid}: one is gone, or it is inside a series already.`,
      );
      continue;
    }
    sizes.set(seriesid, position);
  }
  const depths = new Map([...series.keys()].map((key) => [key, lineage(key).length]));
  yield* [...series.values()].sort((a, b) => (depths.get(a.key) ?? 0) - (depths.get(b.key) ?? 0));
}

function subjectOf(
  { values }: Row,
  known: Known,
  seriesKeys: Set<string | undefined>,
): Partial<CommentRecord> | undefined {
  const seriesKey =
    values.type === 'SE'
      ? values.item
      : values.type === undefined && integer(values.seriesid) > 0
        ? values.seriesid
        : undefined;
  if (seriesKey !== undefined) return seriesKeys.has(seriesKey) ? { seriesKey } : undefined;
  // In version 1.1, `psid` is the story and `sid` the chapter.
  const storyKey = values.item ?? (integer(values.psid) > 0 ? values.psid : values.sid) ?? '';
  if (!known.storyKeys.has(storyKey) || (values.type || 'ST') !== 'ST') return undefined;
  const chapter = chapterKey(storyKey, values.chapid ?? values.sid ?? '');
  return { storyKey, chapterKey: known.chapterKeys.has(chapter) ? chapter : undefined };
}

export async function* commentRecords(site: SiteTables, known: Known): AsyncGenerator<IndexRecord> {
  const seriesKeys = new Set(site.rows('series').map(({ values }) => values.seriesid));
  for await (const row of site.reviews()) {
    const { reviewid: key = '', reviewer, review, rating = '', date } = row.values;
    const uid = row.values.uid ?? row.values.member ?? '';
    const subject = subjectOf(row, known, seriesKeys);
    if (!subject) {
      yield known.warn('missing-reference', `Review ${key} is of a story or series that is gone, so it was left out.`);
      continue;
    }
    yield {
      kind: 'comment',
      key,
      ...subject,
      authorKey: integer(uid) > 0 && known.writerKeys.has(uid) ? uid : undefined,
      name: name(reviewer) || name(known.accounts.get(uid)?.values.penname) || 'Anonymous',
      body: review?.trim() === 'No Review' ? '' : html(review),
      score: /^\d/.test(rating) ? integer(rating) : null,
      posted: timestamp(date) ?? null,
    };
    for (const { code, message } of row.warnings ?? []) yield known.warn(code, `Review ${key}: ${message}`);
  }
}
