import type { ChapterFacts, ReadChapter } from '../../model/chapter.js';
import type { Identified } from '../../model/entries.js';
import type { ChapterRecord } from '../../model/records.js';
import type { Settings } from '../../settings/settings.js';
import { toldEncoding } from '../../settings/told-encoding.js';
import { shortHash } from '../../support/short-hash.js';
import type { Session } from '../mysql/connection.js';

/** What the ledger keeps of a loaded page. */
export interface StoredFacts extends ChapterFacts {
  /** The warning that says why this may not be the whole or the latest text. */
  doubt?: string;
}

/** In place of a recipe: the file could not be loaded again, and the rows are those of an earlier copy. */
export const KEPT_EARLIER_COPY = 'kept';

export function storedFacts({ facts, warnings }: ReadChapter<unknown>): StoredFacts {
  const doubt = warnings.find(({ code }) => code === 'cut-short' || code === 'older-copy')?.code;
  return doubt ? { ...facts, doubt } : facts;
}

/** Raise it when a release reads a file differently: the next migrate then loads every file again, under its id. */
const READER = 4;

/** A hash of all that decides how a file is read, other than its bytes. When it changes, the file is read again. */
export function recipeMaker(settings: Settings): (chapter: ChapterRecord) => string {
  const { labels, markers, fallbackEncoding, repairDoubleEncoding, language, options, site } = settings;
  // The completion flags are in the index, not in the pages.
  const common = shortHash(
    JSON.stringify([
      READER,
      labels,
      { ...markers, completed: [] },
      fallbackEncoding,
      repairDoubleEncoding,
      language,
      options,
      site.keep,
      ...(site.selectors.body ? [site.selectors.body] : []),
    ]),
  );
  return ({ path, slice, hints, summary, preNotes, postNotes, encoding, replacement, isBroughtIn }) => {
    const { forced, assumed } = toldEncoding(settings, path);
    const own = [slice?.crc32, slice?.length, hints, summary, preNotes, postNotes, forced, assumed];
    if (encoding || replacement || isBroughtIn) own.push(`${encoding} ${isBroughtIn} ${replacement}`);
    return own.some(Boolean) ? shortHash(JSON.stringify([common, ...own])) : common;
  };
}

export async function readFacts(session: Session, fileIds: number[]): Promise<Map<number, StoredFacts>> {
  const rows = await session.query<{ id: number; facts: string }>(
    'SELECT file_id AS id, facts FROM ficferry_loads WHERE file_id IN (?)',
    [[0, ...fileIds]],
  );
  return new Map(rows.map(({ id, facts }) => [id, JSON.parse(facts)]));
}

/** A chapter of a story as the aggregation sees it. */
export interface StoryChapter extends Identified<'chapter'> {
  isListed: boolean;
  /** Its index values changed after it was loaded. */
  isDirty: boolean;
  /** Undefined unless it is loaded. */
  facts: StoredFacts | undefined;
}

export async function readStoryChapters(session: Session, storyIds: number[]): Promise<Map<number, StoryChapter[]>> {
  const rows = await session.query<{
    id: number;
    entry: string;
    isListed: number;
    isDirty: number;
    facts: string | null;
  }>(
    `SELECT records.record_id AS id, entry, is_listed AS isListed, dirty.kind IS NOT NULL AS isDirty, facts
     FROM ficferry_records records FORCE INDEX (by_story)
     STRAIGHT_JOIN ficferry_files files ON files.file_id = records.record_id
     LEFT JOIN ficferry_loads loads ON loads.file_id = records.record_id
     LEFT JOIN ficferry_dirty dirty ON dirty.kind = 'chapter' AND dirty.record_id = records.record_id
     WHERE records.kind = 'chapter' AND story_id IN (?)`,
    [storyIds],
  );
  const byStory = new Map<number, StoryChapter[]>(storyIds.map((id) => [id, []]));
  for (const { id, isListed, isDirty, facts, ...row } of rows) {
    const entry: StoryChapter['entry'] = JSON.parse(row.entry);
    byStory.get(entry.storyId)?.push({
      id,
      entry,
      isListed: isListed === 1,
      isDirty: isDirty === 1,
      facts: facts ? JSON.parse(facts) : undefined,
    });
  }
  return byStory;
}
