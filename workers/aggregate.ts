import type { Identified } from '../model/entries.js';
import { resolveSettings } from '../settings/default-settings.js';
import type { Settings } from '../settings/settings.js';
import {
  claimDirtyStories,
  clearClaimedStories,
  clearDirty,
  DIRTY_KINDS,
  type DirtyKind,
  markDirtyInStories,
  nextDirty,
} from '../store/ledger/dirty.js';
import { readStoryChapters } from '../store/ledger/loads.js';
import { addProblems, clearProblems, type NewProblem } from '../store/ledger/problems.js';
import { findRecords, keyHash, readEntries } from '../store/ledger/records.js';
import { lockRun, readOutstanding, shareRun } from '../store/ledger/run.js';
import type { Session } from '../store/mysql/connection.js';
import type { Database } from '../store/mysql/database.js';
import { syncRows } from '../store/mysql/row-sets.js';
import { chapterRowSets, type PlacedChapter } from '../store/target/chapter-rows.js';
import { commentRowSets, seriesRowSets } from '../store/target/community-rows.js';
import { addUsedValues, dropUnusedValues, storySequenceRowSet } from '../store/target/lookup-values.js';
import type { MergedStory } from '../store/target/merged-story.js';
import { authorRowSets, storyRowSets } from '../store/target/story-rows.js';
import { settleUsers } from '../store/target/users.js';
import { reach } from '../support/named-points.js';
import { type LoadedChapter, mergeStory } from './merge-story.js';
import { Vocabulary } from './vocabulary.js';

const PAGE = 512;
/** While the server writes one page of stories, others are merged and written. */
const LANES = 3;

export type StoryWithChapters = MergedStory & {
  loaded: LoadedChapter[];
  needsPlacing: boolean;
  dirtyChapterIds: number[];
};

export async function mergeStories(
  session: Session,
  stories: Identified<'story'>[],
  settings: Settings,
): Promise<StoryWithChapters[]> {
  const vocabulary = new Vocabulary(settings);
  const chaptersOf = await readStoryChapters(
    session,
    stories.map(({ id }) => id),
  );
  const takers = await findRecords(
    session,
    stories.flatMap(({ entry }) => (entry.joinedTo ? keyHash('story', entry.joinedTo) : [])),
  );
  return stories.map((story) => {
    const chapters = chaptersOf.get(story.id) ?? [];
    return {
      ...story,
      ...mergeStory(story.entry, chapters, vocabulary, settings.language),
      takerId: story.entry.joinedTo ? takers.get(keyHash('story', story.entry.joinedTo))?.id : undefined,
      needsPlacing: chapters.some(({ isDirty, isListed }) => isDirty || !isListed),
      dirtyChapterIds: chapters.filter(({ isDirty }) => isDirty).map(({ id }) => id),
    };
  });
}

export const placed = ({ id, entry, sortOrder, facts }: LoadedChapter): PlacedChapter => ({
  id,
  entry,
  sortOrder,
  reviewThreadId: facts?.reviewThreadId,
});

function warningsOf({ id, entry: story, loaded }: StoryWithChapters): NewProblem[] {
  return loaded.flatMap(({ entry: { path, url = '' }, meaning }) =>
    meaning.warnings.map(
      (warning): NewProblem => ({
        severity: 'warning',
        stage: 'story',
        ownerId: id,
        houseCode: story.houseCode,
        path,
        url,
        ...warning,
      }),
    ),
  );
}

async function aggregateStories(session: Session, ids: number[], settings: Settings): Promise<void> {
  const stories = await mergeStories(session, await readEntries(session, 'story', ids), settings);
  await addUsedValues(session, stories);
  await syncRows(session, storyRowSets(stories));
  reach('mid-aggregation');
  await syncRows(
    session,
    chapterRowSets(stories.flatMap(({ loaded, needsPlacing }) => (needsPlacing ? loaded.map(placed) : []))),
  );
  await clearDirty(
    session,
    'chapter',
    stories.flatMap(({ dirtyChapterIds }) => dirtyChapterIds),
  );
  await clearProblems(session, ['story'], ids);
  await addProblems(session, stories.flatMap(warningsOf));
  // A comment belongs to its chapter only once that is loaded.
  await markDirtyInStories(session, 'comment', ids);
}

const STEPS: Record<DirtyKind, (session: Session, ids: number[], settings: Settings) => Promise<void>> = {
  author: async (session, ids) => syncRows(session, authorRowSets(await readEntries(session, 'author', ids))),
  story: aggregateStories,
  series: async (session, ids) => syncRows(session, seriesRowSets(await readEntries(session, 'series', ids))),
  comment: async (session, ids) =>
    syncRows(session, await commentRowSets(session, await readEntries(session, 'comment', ids))),
  async site(session, _ids, settings) {
    await settleUsers(session);
    await dropUnusedValues(session, settings);
    await syncRows(session, [await storySequenceRowSet(session)]);
  },
};

/** One page of the work, under the run's lock. Undefined when there is none, or when files have become pending again. */
async function aggregateNextPage(session: Session): Promise<{ kind: DirtyKind; count: number } | undefined> {
  const run = await lockRun(session);
  const left = await readOutstanding(session);
  if (!left.isPlanned || left.hasPendingFiles) return undefined;
  for (const kind of DIRTY_KINDS) {
    const ids = await nextDirty(session, kind, PAGE);
    if (ids.length === 0) continue;
    await STEPS[kind](session, ids, resolveSettings(run.spec.overrides));
    await clearDirty(session, kind, ids);
    return { kind, count: ids.length };
  }
  return undefined;
}

/** A page of one lane's stories. They depend on no other story, so lanes share the run's lock. */
async function aggregateInLane(session: Session, lane: number): Promise<number> {
  const run = await shareRun(session);
  const left = await readOutstanding(session);
  if (!left.isPlanned || left.hasPendingFiles) return 0;
  const ids = await claimDirtyStories(session, { lane, lanes: LANES, most: PAGE });
  if (ids.length === 0) return 0;
  await aggregateStories(session, ids, resolveSettings(run.spec.overrides));
  await clearClaimedStories(session, ids);
  return ids.length;
}

/** The final job. Each page commits with its own marks, so the job can be killed or run twice at any point. */
export async function aggregate(db: Database, whileUnpaused: () => Promise<unknown>): Promise<{ stories: number }> {
  let stories = 0;
  async function runLane(lane: number): Promise<void> {
    for (let count = 1; count > 0; stories += count) {
      await whileUnpaused();
      count = await db.transaction((session) => aggregateInLane(session, lane));
    }
  }
  for (;;) {
    await whileUnpaused();
    const done = await db.transaction(aggregateNextPage);
    if (done?.kind === 'story') stories += done.count;
    if (!done || done.kind === 'site') return { stories };
    // Under a limit on connections the lanes would only wait for one another.
    if (done.kind === 'story' && done.count === PAGE && !Number.isFinite(db.accountLimit))
      await Promise.all(Array.from({ length: LANES }, (_, lane) => runLane(lane)));
  }
}
