import { posix } from 'node:path';
import type { Corrections } from '../../model/corrections.js';
import type { Identified } from '../../model/entries.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { saveCorrections } from '../../store/ledger/corrections.js';
import { markDirty } from '../../store/ledger/dirty.js';
import { restampFiles } from '../../store/ledger/files.js';
import { addProblems, clearProblems } from '../../store/ledger/problems.js';
import { readEntries } from '../../store/ledger/records.js';
import { forgetRecipes, rekeyRecords } from '../../store/ledger/rekey.js';
import type { Session } from '../../store/mysql/connection.js';
import { readChapterText } from '../../store/reading/story-details.js';
import { inPieces } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import { carryCorrections, type Rekeying } from './carry-corrections.js';
import { guardCopies } from './guard-copies.js';
import { type ChapterMatch, ChapterMatcher } from './match-chapters.js';
import { type Descent, matchStories } from './match-stories.js';
import { type Outline, outlineLedger, type RecordedChapter, type RecordedOutline } from './outlines.js';
import { rememberPlaces } from './remember-places.js';
import { ChapterFiles, sketchOf } from './text-marks.js';

/** A new key or path for a recorded chapter or story whose own now belongs to another text. */
const setAside = (name: string, id: number): string => `${name} (earlier text ${id})`;

function rekeyingOf(
  recorded: RecordedOutline,
  listed: Outline,
  { pairs }: ChapterMatch,
  descents: Descent[],
): Rekeying {
  const moves: Rekeying = { chapters: new Map(), stories: new Map() };
  const chaptersNow = new Map([...pairs].map(([chapter, earlier]) => [earlier, chapter]));
  for (const earlier of recorded.chapters.values()) {
    const { id, key, path } = earlier;
    const now = chaptersNow.get(earlier);
    if (now && now.key !== key) moves.chapters.set(key, { key: now.key, path: now.path });
    if (!now && listed.chapters.has(key)) moves.chapters.set(key, { key: setAside(key, id), path: setAside(path, id) });
  }
  const storiesNow = new Map(descents.flatMap(({ from, to, keepsId }) => (keepsId ? [[from, to]] : [])));
  for (const earlier of recorded.stories.values()) {
    const { id, key } = earlier;
    const now = storiesNow.get(earlier)?.key ?? (listed.stories.has(key) ? setAside(key, id) : key);
    if (now !== key) moves.stories.set(key, now);
  }
  return moves;
}

async function rekey(session: Session, recorded: RecordedOutline, moves: Rekeying): Promise<void> {
  const chapterIds = [...recorded.chapters.values()].flatMap(({ id, key, story }) =>
    moves.chapters.has(key) || moves.stories.has(story.key) ? id : [],
  );
  const storyIds = [...moves.stories.keys()].map((key) => recorded.stories.get(key)?.id ?? 0);
  const storyKey = (key: string): string => moves.stories.get(key) ?? key;
  const records: Identified[] = [];
  for (const ids of inPieces(chapterIds, 2000))
    for (const { id, entry } of await readEntries(session, 'chapter', ids))
      records.push({ id, entry: { ...entry, ...moves.chapters.get(entry.key), storyKey: storyKey(entry.storyKey) } });
  for (const ids of inPieces(storyIds, 2000))
    for (const { id, entry } of await readEntries(session, 'story', ids))
      records.push({ id, entry: { ...entry, key: storyKey(entry.key) } });
  await rekeyRecords(session, records);
  await forgetRecipes(
    session,
    [...moves.chapters.keys()].map((key) => recorded.chapters.get(key)?.id ?? 0),
  );
  await markDirty(
    session,
    storyIds.map((id) => ({ kind: 'story', id })),
  );
}

/** Whether an address or a credit that was published is about to change. */
function changesAPlace({ from, to, chapters, keepsId }: Descent, corrections: Corrections): boolean {
  const hasNewCredit = from.authorKey !== to.authorKey && !corrections.get('story', from.key, 'author');
  const hasNewPage = from.url !== undefined && posix.basename(from.url) !== posix.basename(to.url ?? '');
  const isRenamed = chapters.some(([now, earlier]) => now.path !== earlier.path);
  return chapters.length > 0 && (!keepsId || hasNewCredit || hasNewPage || isRenamed);
}

async function warnOfOtherTexts(session: Session, { overwritten, pairs }: ChapterMatch): Promise<void> {
  await clearProblems(
    session,
    ['identity'],
    [...overwritten.keys()].map(({ story }) => story.id),
  );
  await addProblems(
    session,
    [...overwritten].map(([earlier, chapter]) => ({
      severity: 'warning',
      stage: 'identity',
      ownerId: earlier.story.id,
      houseCode: '',
      path: chapter.path,
      url: '',
      code: 'text-changed',
      message:
        pairs.get(chapter) === earlier
          ? `The file holds another text than before. The index gives it the same place in ${quoted(earlier.story.title)}, so it took the earlier one’s id, credit and corrections.`
          : `The file holds another text than before, which is stored as a new chapter. The earlier one stays in ${quoted(earlier.story.title)}, with its credit and corrections.`,
    })),
  );
}

/**
 * Before an index is planned, gives the ledger's records and corrections the keys that their texts have now. The plan
 * then needs to know nothing of renamed files or regrouped stories: it finds every record by its key. Returns the
 * chapters that the index no longer lists though their files are still there.
 */
export async function followTexts(
  session: Session,
  opened: OpenedSource,
  listed: Outline,
  given: { corrections: Corrections; isReadAnew: boolean },
): Promise<ChapterMatch['passedOver']> {
  const { corrections } = given;
  const recorded = await outlineLedger(session);
  const files = new ChapterFiles(opened);
  const sketch = async ({ id, mark }: RecordedChapter): Promise<number[]> =>
    mark?.sketch ?? sketchOf((await readChapterText(session, id)).body);
  const match = await new ChapterMatcher(recorded, listed, files, sketch).run();
  const descents = matchStories(recorded, listed, match, given);
  const moves = rekeyingOf(recorded, listed, match, descents);
  const next = carryCorrections(corrections, { recorded, listed }, moves, descents);
  guardCopies(next, corrections, { recorded, listed, match, files });

  await rememberPlaces(
    session,
    descents.filter((descent) => changesAPlace(descent, corrections)).map(({ from }) => from.id),
    { isCorrected: false },
  );
  await rekey(session, recorded, moves);
  await saveCorrections(session, corrections, next);
  await restampFiles(session, match.restamped);
  await warnOfOtherTexts(session, match);
  return match.passedOver.filter(({ chapter }) => !moves.chapters.has(chapter.key));
}
