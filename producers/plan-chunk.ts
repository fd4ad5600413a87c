import { crc32 } from 'node:zlib';
import { type Identified, ofKind } from '../model/entries.js';
import { isFailure } from '../model/problems.js';
import type { OpenedSource } from '../sources/open-source.js';
import { type Dirt, markDirty, markDirtyInStories } from '../store/ledger/dirty.js';
import { moveFilesToHouse, type QueuedFile, queueFiles, restampFiles, withdrawFiles } from '../store/ledger/files.js';
import { recipeMaker } from '../store/ledger/loads.js';
import { addProblems } from '../store/ledger/problems.js';
import { saveRecords } from '../store/ledger/records.js';
import type { Session } from '../store/mysql/connection.js';
import { insertRows } from '../store/mysql/write-rows.js';
import { dropChapters } from '../store/target/drop-chapters.js';
import { saveSiteValues } from '../store/target/lookup-values.js';
import { parentRowSets } from '../store/target/parent-rows.js';
import { lostProtectionWarnings } from './access/lost-protection.js';
import type { Amend } from './corrections/corrected-index.js';
import type { IndexedRecord } from './id-book.js';
import { rememberPlaces } from './identity/remember-places.js';
import { markUnloadedFiles } from './identity/text-marks.js';
import type { IndexChunk } from './read-index.js';
import { withStalePictures } from './stale-pictures.js';

type Chapter = IndexedRecord & Identified<'chapter'>;
type Verdict = { needs: 'nothing' } | { needs: 'stamp'; stamp: string } | { needs: 'load'; size: number | null };

/** Whether a file must be read by a worker. A new stamp alone is no reason: copying an archive changes them all. */
function judge(
  { entry, json, stored }: Chapter,
  { archive, settings }: OpenedSource,
  recipe: string,
  isTargeted: boolean,
): Verdict {
  if (stored?.state === 'failed' && isTargeted && json === stored.entry) return { needs: 'nothing' };
  const isCurrent = stored?.state === 'loaded' && stored.isListed === 1 && stored.recipe === recipe;
  if (entry.slice || entry.replacement)
    return isCurrent
      ? { needs: 'nothing' }
      : { needs: 'load', size: (entry.slice ?? entry.replacement)?.length ?? null };
  const found = archive.inspect(entry.path);
  if (isFailure(found)) return { needs: 'load', size: null };
  if (isCurrent && found.size === stored.size) {
    if (found.stamp === stored.stamp) return { needs: 'nothing' };
    const file = archive.readFile(entry.path, settings.limits.fileBytes);
    if (!isFailure(file) && crc32(file.bytes) === stored.checksum) return { needs: 'stamp', stamp: file.stamp };
  }
  return { needs: 'load', size: found.size };
}

/**
 * Whether a chapter's stored rows are to be deleted: it is now skipped, or its replacement has been taken back. A file
 * that fails keeps its earlier rows, so the replacement's text would otherwise stay.
 */
const losesItsRows = ({ entry, stored }: Chapter): boolean =>
  stored !== undefined &&
  (entry.isSkipped === true || (!entry.replacement && Boolean(JSON.parse(stored.entry).replacement)));

/**
 * Writes one chunk of the index to the ledger, inserts the rows of its new authors, stories and series, and returns the
 * files to enqueue.
 */
export async function planChunk(
  session: Session,
  chunk: IndexChunk,
  opened: OpenedSource,
  { isTargeted, amend }: { isTargeted: boolean; amend?: Amend },
): Promise<QueuedFile[]> {
  const changed = chunk.records.filter(({ json, stored }) => json !== stored?.entry);
  const added = changed.filter(({ stored }) => !stored);
  // Changed records are marked for the aggregation. Of the new ones only stories and comments are: a new author's or
  // series' rows are inserted whole below, and a worker writes a new chapter's.
  const dirt: Dirt[] = changed.flatMap(({ id, entry: { kind }, stored }) =>
    stored || kind === 'story' || kind === 'comment' ? [{ kind, id }] : [],
  );
  if (added.length > 0) dirt.push({ kind: 'site', id: 0 });
  for (const { entry, stored } of ofKind(changed, 'chapter')) {
    if (stored) dirt.push({ kind: 'story', id: entry.storyId }, { kind: 'story', id: stored.storyId ?? entry.storyId });
  }

  const recipeOf = recipeMaker(opened.settings);
  const stale = await withStalePictures(session, chunk, opened);
  const queued: Parameters<typeof queueFiles>[1] = [];
  const restamped: { id: number; stamp: string }[] = [];
  const rehoused = new Map<number, string>();
  for (const chapter of ofKind(chunk.records, 'chapter')) {
    const { id, entry, stored, houseCode } = chapter;
    if (entry.isSkipped) continue;
    // An empty recipe equals no stored one, so a chapter whose pictures have changed is loaded again.
    const verdict = judge(chapter, opened, stale.has(id) ? '' : recipeOf(entry), isTargeted);

    if (verdict.needs === 'stamp') restamped.push({ id, stamp: verdict.stamp });
    if (verdict.needs === 'load') {
      queued.push({ id, path: entry.path, size: verdict.size, houseCode, isNew: !stored });
      dirt.push({ kind: 'story', id: entry.storyId });
    }

    if (stored && stored.houseCode !== houseCode) rehoused.set(entry.storyId, houseCode);
  }

  const leftStories = ofKind(changed, 'chapter').flatMap(({ entry, stored }) =>
    stored?.storyId && stored.storyId !== entry.storyId ? stored.storyId : [],
  );
  // This notes the places of chapters that a correction moves. `followTexts` has already noted those of chapters that
  // the index moved, and its notes stand.
  await rememberPlaces(session, leftStories, { isCorrected: true });
  await markUnloadedFiles(session, ofKind(chunk.records, 'chapter'), opened);
  await saveSiteValues(session, chunk.houses, chunk.ratings);
  await saveRecords(session, changed);
  for (const { table, rows } of parentRowSets(added)) await insertRows(session, table, rows);
  await queueFiles(session, queued);
  await withdrawFiles(
    session,
    ofKind(changed, 'chapter').filter(({ entry }) => entry.isSkipped),
  );
  await dropChapters(
    session,
    ofKind(changed, 'chapter')
      .filter(losesItsRows)
      .map(({ id }) => id),
  );
  await restampFiles(session, restamped);
  for (const [storyId, houseCode] of rehoused) await moveFilesToHouse(session, storyId, houseCode);
  await markDirty(session, dirt);
  await markDirtyInStories(session, 'chapter', leftStories);
  await addProblems(session, chunk.problems);
  // With a catalog or an answer in the dashboard, it is the operator who releases a story.
  if (!amend) await addProblems(session, lostProtectionWarnings(ofKind(changed, 'story')));
  return queued;
}
