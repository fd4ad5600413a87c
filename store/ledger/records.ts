import type { Entries, Identified, Kind } from '../../model/entries.js';
import { shortHash } from '../../support/short-hash.js';
import type { Session } from '../mysql/connection.js';
import { pagesById } from '../mysql/pages.js';
import { insertRows, upsertRows } from '../mysql/write-rows.js';

export const keyHash = (kind: Kind, key: string): string => shortHash(`${kind} ${key}`);

/** A `dropped` file left the index without ever having loaded. It counts in no total. */
export type FileStatus = 'pending' | 'loaded' | 'failed' | 'dropped';

/** A record in the ledger. For a chapter it has the file's state too, and what was loaded from the file, if anything. */
export interface StoredRecord {
  keyHash: string;
  id: number;
  storyId: number | null;
  /** JSON. */
  entry: string;
  state: FileStatus | null;
  isListed: number | null;
  houseCode: string | null;
  recipe: string | null;
  size: number | null;
  stamp: string | null;
  checksum: number | null;
}

const selectStored = (index: string): string =>
  `SELECT key_hash AS keyHash, record_id AS id, story_id AS storyId, entry, state, is_listed AS isListed,
     house_code AS houseCode, recipe, loads.size, stamp, checksum
   FROM ficferry_records FORCE INDEX (${index})
   LEFT JOIN ficferry_files files ON kind = 'chapter' AND files.file_id = record_id
   LEFT JOIN ficferry_loads loads ON loads.file_id = files.file_id`;

export async function findRecords(session: Session, keyHashes: string[]): Promise<Map<string, StoredRecord>> {
  if (keyHashes.length === 0) return new Map();
  const rows = await session.query<StoredRecord>(`${selectStored('key_hash')} WHERE key_hash IN (?)`, [keyHashes]);
  return new Map(rows.map((row) => [row.keyHash, row]));
}

export async function* listedChapterPages(session: Session): AsyncGenerator<StoredRecord[]> {
  const sql = `${selectStored('PRIMARY')} WHERE kind = 'chapter' AND record_id > ? ORDER BY record_id LIMIT 2048`;
  for await (const page of pagesById((after) => session.query<StoredRecord>(sql, [after])))
    yield page.filter(({ isListed }) => isListed === 1);
}

/** A record that is known to be new is inserted plainly, which the server does faster. */
export async function saveRecords(
  session: Session,
  records: (Identified & { keyHash: string; json: string; stored: unknown })[],
): Promise<void> {
  const rows = records.map(({ id, entry, keyHash, json }) => ({
    kind: entry.kind,
    record_id: id,
    key_hash: keyHash,
    story_id: 'storyId' in entry ? entry.storyId : null,
    entry: json,
  }));
  await insertRows(
    session,
    'ficferry_records',
    rows.filter((_, at) => !records[at]?.stored),
  );
  await upsertRows(
    session,
    'ficferry_records',
    rows.filter((_, at) => records[at]?.stored),
    'story_id = VALUES(story_id), entry = VALUES(entry)',
  );
}

async function selectEntries<Of extends Kind>(
  session: Session,
  kind: Of,
  rest: string,
  parameters: (number | number[])[],
): Promise<Identified<Of>[]> {
  const rows = await session.query<{ id: number; entry: string }>(
    `SELECT record_id AS id, entry FROM ficferry_records WHERE kind = ? AND ${rest}`,
    [kind, ...parameters],
  );
  return rows.map(({ id, entry }) => ({ id, entry: JSON.parse(entry) as Entries[Of] }));
}

export async function readEntries<Of extends Kind>(
  session: Session,
  kind: Of,
  ids: number[],
): Promise<Identified<Of>[]> {
  return ids.length === 0 ? [] : selectEntries(session, kind, 'record_id IN (?) ORDER BY record_id', [ids]);
}

/** All entries of a kind, a page at a time. */
export function entryPages<Of extends Kind>(
  session: Session,
  kind: Of,
  size: number,
): AsyncGenerator<Identified<Of>[]> {
  return pagesById((after) => selectEntries(session, kind, 'record_id > ? ORDER BY record_id LIMIT ?', [after, size]));
}

/** Why each held-back story is, by its id. */
export async function heldBackStories(session: Session): Promise<Map<number, string | undefined>> {
  const stories = await selectEntries(session, 'story', `entry LIKE '%"heldBack":%'`, []);
  return new Map(stories.map(({ id, entry }) => [id, entry.heldBack]));
}

/** The highest ids in use. The target tables count too, since a site may have added rows of its own. */
export async function highestIds(session: Session): Promise<Record<Kind, number>> {
  const highest = (column: string, from: string): string => `(SELECT COALESCE(MAX(${column}), 0) FROM ${from})`;
  const recorded = (kind: Kind): string => highest('record_id', `ficferry_records WHERE kind = '${kind}'`);
  const [ids] = await session.query<Record<Kind, number>>(`SELECT
    GREATEST(${recorded('author')}, ${highest('pen_name_id', 'pen_names')}, ${highest('user_id', 'users')} - 1) AS author,
    GREATEST(${recorded('story')}, ${highest('story_id', 'stories')}) AS story,
    GREATEST(${recorded('chapter')}, ${highest('chapter_id', 'chapters')}) AS chapter,
    GREATEST(${recorded('series')}, ${highest('series_id', 'series')}) AS series,
    GREATEST(${recorded('comment')}, ${highest('comment_id', 'comments')}) AS comment`);
  return ids as Record<Kind, number>;
}

export async function allEntries<Of extends Kind>(session: Session, kind: Of): Promise<Identified<Of>[]> {
  const all: Identified<Of>[] = [];
  for await (const page of entryPages(session, kind, 2000)) all.push(...page);
  return all;
}
