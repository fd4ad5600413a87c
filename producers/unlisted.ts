// What becomes of the ledger's records that a reading of the index did not meet. Nothing that was loaded is deleted.

import type { Entries, Identified, Kind } from '../model/entries.js';
import type { StoryRecord } from '../model/records.js';
import { markDirty } from '../store/ledger/dirty.js';
import { filesNotMet, unlistFiles, withdrawFiles } from '../store/ledger/files.js';
import { readStoryChapters, type StoryChapter } from '../store/ledger/loads.js';
import { readPastPlaces } from '../store/ledger/past-places.js';
import { addProblems, clearProblems, type NewProblem } from '../store/ledger/problems.js';
import { entryPages, keyHash, readEntries, saveRecords } from '../store/ledger/records.js';
import type { Session } from '../store/mysql/connection.js';
import { dropChapters } from '../store/target/drop-chapters.js';
import { groupBy } from '../support/collections.js';
import type { IdSet } from '../support/id-set.js';
import { plural } from '../text/terminal.js';

const NO_LONGER_A_STORY = 'Its page is still in the archive, but is no longer taken for a story.';

/** `withdrawn` are the files that are still there, and no longer taken for chapters. They are hidden. */
async function noteUnlistedFiles(session: Session, seen: IdSet, withdrawn: Set<number>): Promise<void> {
  for await (const page of filesNotMet(session, seen)) {
    // A page that a correction brought in is not met once that correction is undone, and its rows are deleted.
    const undone = page.filter(({ entry }) => entry.isBroughtIn);
    await withdrawFiles(session, undone);
    await dropChapters(
      session,
      undone.map(({ id }) => id),
    );
    await markDirty(
      session,
      page.map(({ entry }) => ({ kind: 'story', id: entry.storyId })),
    );
    const files = page
      .filter(({ entry }) => !entry.isBroughtIn)
      .map((file) =>
        withdrawn.has(file.id) ? { ...file, entry: { ...file.entry, isHidden: true, isWithdrawn: true } } : file,
      );
    if (files.length === 0) continue;
    const ids = files.map(({ id }) => id);
    await unlistFiles(session, files);
    await clearProblems(session, ['page'], ids);
    await addProblems(
      session,
      files.map(({ id, entry: { path, url = '', isWithdrawn }, houseCode, loadedSize }) => ({
        severity: 'warning',
        stage: 'listing',
        ownerId: id,
        houseCode,
        path,
        url,
        code: 'left-index',
        message: `The index no longer lists this file; ${loadedSize === null ? 'it had never loaded' : `its chapter was kept${isWithdrawn ? ', unpublished' : ''}`}.`,
      })),
    );
  }
}

async function rewriteEntries(session: Session, records: Identified<'story' | 'series'>[]): Promise<void> {
  await saveRecords(
    session,
    records.map(({ id, entry }) => ({
      id,
      entry,
      json: JSON.stringify(entry),
      keyHash: keyHash(entry.kind, entry.key),
      stored: true,
    })),
  );
  await markDirty(
    session,
    records.map(({ id, entry }) => ({ kind: entry.kind, id })),
  );
}

/** A story whose chapters have all gone to others is empty, and one whose pages are all withdrawn is held back. */
function asUnlisted(story: Entries['story'], chapters: StoryChapter[], takerKey: string | undefined): Entries['story'] {
  const loaded = chapters.filter(({ facts }) => facts);
  if (loaded.length > 0)
    return loaded.every(({ entry }) => entry.isWithdrawn) ? { ...story, heldBack: NO_LONGER_A_STORY } : story;
  const isLink = story.tags?.some(({ kind }) => kind === 'link');
  return takerKey || (chapters.length === 0 && !isLink) ? { ...story, isEmptied: true, joinedTo: takerKey } : story;
}

async function settleUnlistedStories(session: Session, seen: IdSet): Promise<void> {
  const moved = (await readPastPlaces(session)).filter(({ storyId, storyIdNow }) => storyId !== storyIdNow);
  const movedFrom = groupBy(moved, ({ storyId }) => storyId);
  const takerOf = (id: number): number => movedFrom.get(id)?.[0]?.storyIdNow ?? 0;
  for await (const page of entryPages(session, 'story', 2000)) {
    const ids = page.flatMap(({ id }) => (seen.has(id) ? [] : id));
    if (ids.length === 0) continue;
    const chaptersOf = await readStoryChapters(session, ids);
    const takers = new Map((await readEntries(session, 'story', ids.map(takerOf))).map(({ id, entry }) => [id, entry]));
    const changed: Identified<'story'>[] = [];
    const warnings: NewProblem[] = [];
    for (const { id, entry: before } of page.filter(({ id }) => !seen.has(id))) {
      const chapters = chaptersOf.get(id) ?? [];
      const entry = asUnlisted(before, chapters, takers.get(takerOf(id))?.key);
      if (JSON.stringify(entry) !== JSON.stringify(before)) changed.push({ id, entry });
      const { path, url = '' } = chapters.find(({ facts }) => facts)?.entry ?? {};
      if (entry.heldBack && path !== undefined) warnings.push({ ...heldBackWarning(entry), ownerId: id, path, url });
    }
    await rewriteEntries(session, changed);
    await addProblems(session, warnings);
  }
}

export function heldBackWarning({ heldBack, houseCode }: StoryRecord): Omit<NewProblem, 'ownerId' | 'path' | 'url'> {
  return { severity: 'warning', stage: 'index', code: 'held-back', message: String(heldBack), houseCode };
}

async function noteUnlistedRecords(session: Session, kind: 'series' | 'comment', seen: IdSet): Promise<void> {
  let count = 0;
  for await (const page of entryPages(session, kind, 2000)) count += page.filter(({ id }) => !seen.has(id)).length;
  if (count === 0) return;
  const message = `The index no longer lists ${plural(count, kind, kind === 'series' ? kind : undefined)}; the rows were kept.`;
  await addProblems(session, [
    { severity: 'warning', stage: 'index', ownerId: 0, houseCode: '', path: '', url: '', code: 'left-index', message },
  ]);
}

/** A series that was a misreading, often of what is now one story, keeps its row but no longer has stories to show. */
async function emptyUnlistedSeries(session: Session, seen: IdSet): Promise<void> {
  for await (const page of entryPages(session, 'series', 2000)) {
    const emptied = page
      .filter(({ id, entry }) => !seen.has(id) && entry.storyIds.length > 0)
      .map(({ id, entry }) => ({ id, entry: { ...entry, storyKeys: [], storyIds: [] } }));
    await rewriteEntries(session, emptied);
  }
}

/** `judged` is there if the reader has decided against what it does not list, and has the pages that it passed over. */
export async function noteUnlisted(
  session: Session,
  seen: Record<Kind, IdSet>,
  judged: Set<number> | undefined,
): Promise<void> {
  await noteUnlistedFiles(session, seen.chapter, judged ?? new Set());
  await settleUnlistedStories(session, seen.story);
  if (judged) await emptyUnlistedSeries(session, seen.series);
  for (const kind of ['series', 'comment'] as const) await noteUnlistedRecords(session, kind, seen[kind]);
}
