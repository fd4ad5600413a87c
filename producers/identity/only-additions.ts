import { flawIn } from '../../model/check-record.js';
import type { ChapterRecord, StoryRecord } from '../../model/records.js';
import { countKeptUnlisted, countListedFiles } from '../../store/ledger/files.js';
import { findRecords, keyHash } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';
import { IdSet } from '../../support/id-set.js';
import type { SourceIndex } from '../source-index.js';
import { hasChangedFiles } from '../unchanged-index.js';

type Work = StoryRecord | ChapterRecord;

const BATCH = 1024;

const placeOf = (work: Work): string =>
  JSON.stringify(work.kind === 'story' ? [work.authorKey, work.url] : [work.storyKey, work.path]);

/**
 * Whether every recorded text is where it was, so that the index has at most gained some, as when a run is resumed.
 * This check streams the index, whereas following texts that have moved needs the index and the ledger in memory.
 */
export async function hasOnlyAdditions(session: Session, index: SourceIndex): Promise<boolean> {
  const met = new IdSet();
  let [metCount, hasNewChapters] = [0, false];
  async function areInPlace(works: Work[]): Promise<boolean> {
    const hashes = works.map(({ kind, key }) => keyHash(kind, key));
    const found = await findRecords(session, hashes);
    return works.every((work, at) => {
      const stored = found.get(hashes[at] as string);
      hasNewChapters ||= !stored && work.kind === 'chapter';
      if (stored?.isListed === 1 && !met.has(stored.id)) {
        met.add(stored.id);
        metCount++;
      }
      return !stored || placeOf(JSON.parse(stored.entry)) === placeOf(work);
    });
  }
  const batch: Work[] = [];
  for await (const record of index.preview()) {
    if ((record.kind !== 'story' && record.kind !== 'chapter') || flawIn(record)) continue;
    if (batch.push(record) >= BATCH && !(await areInPlace(batch.splice(0)))) return false;
  }
  if (!(await areInPlace(batch)) || metCount < (await countListedFiles(session))) return false;
  // A new chapter may be one whose file went missing, or that left the index on an earlier day.
  if (hasNewChapters && (await countKeptUnlisted(session)) > 0) return false;
  return !(await hasChangedFiles(session, index.opened, { orMissing: hasNewChapters }));
}
