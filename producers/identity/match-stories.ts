import type { Corrections } from '../../model/corrections.js';
import { groupBy, tally } from '../../support/collections.js';
import type { ChapterMatch } from './match-chapters.js';
import type {
  ListedChapter,
  ListedStory,
  Outline,
  RecordedChapter,
  RecordedOutline,
  RecordedStory,
} from './outlines.js';

/** The chapters that have passed from a recorded story to a listed one. It may be the same story. */
export interface Descent {
  from: RecordedStory;
  to: ListedStory;
  /** Empty where only a key ties the two stories, as when corrections have moved all the chapters. */
  chapters: [ListedChapter, RecordedChapter][];
  /** The source knows the story by a key that is no chapter's, such as a row's number, and that has not changed. */
  hasOwnKey: boolean;
  /** The listed story has the recorded one's id. */
  keepsId: boolean;
}

function descentsOf(
  recorded: RecordedOutline,
  listed: Outline,
  { pairs, overwritten }: ChapterMatch,
  corrections: Corrections,
): Descent[] {
  const descents = new Map<string, Descent>();
  const between = (from: RecordedStory, to: ListedStory): Descent => {
    const name = `${from.id} ${to.key}`;
    const hasOwnKey = from.key === to.key && !listed.chapters.has(to.key);
    if (!descents.has(name)) descents.set(name, { from, to, chapters: [], hasOwnKey, keepsId: false });
    return descents.get(name) as Descent;
  };
  // The ledger has a moved chapter where its correction put it, which says nothing of how the index groups it.
  for (const [chapter, earlier] of pairs)
    if (!corrections.get('chapter', earlier.key, 'story'))
      between(earlier.story, chapter.story).chapters.push([chapter, earlier]);
  const traced = new Set([...descents.values()].map(({ from }) => from));
  const ousted = new Set(
    [...overwritten].flatMap(([earlier, chapter]) => (pairs.get(chapter) === earlier ? [] : earlier.story)),
  );
  for (const to of listed.stories.values())
    for (const key of [to.key, ...(to.otherKeys ?? [])]) {
      const from = recorded.stories.get(key);
      if (from && !ousted.has(from) && (!traced.has(from) || !listed.chapters.has(key))) between(from, to);
    }
  // A story whose own chapters were all moved away may still hold chapters that were moved to it. If its key is that of
  // a renamed file, it follows that file.
  for (const [chapter, { key }] of pairs) {
    const from = recorded.stories.get(key);
    if (from && !traced.has(from) && !ousted.has(from)) between(from, chapter.story);
  }
  return [...descents.values()];
}

/** Each listed story's chapters in the order that readers see, without the skipped ones. */
function numbersOf(listed: Outline, { pairs }: ChapterMatch): Map<ListedStory, ListedChapter[]> {
  const shown = [...listed.chapters.values()].filter((chapter) => !pairs.get(chapter)?.isSkipped);
  return groupBy(
    shown.sort((a, b) => a.position - b.position),
    ({ story }) => story,
  );
}

/**
 * Which recorded stories each listed one comes from, the likeliest heirs first. A story keeps its id wherever it can.
 * Only where the archive `isReadAnew`, and joining or parting would put another text at one of the story's published
 * addresses, does it take a new id, so that the old addresses can lead on to their own texts.
 */
export function matchStories(
  recorded: RecordedOutline,
  listed: Outline,
  match: ChapterMatch,
  { corrections, isReadAnew }: { corrections: Corrections; isReadAnew: boolean },
): Descent[] {
  const descents = descentsOf(recorded, listed, match, corrections);
  const numbered = numbersOf(listed, match);
  const occupant = ({ to }: Descent, { position }: RecordedChapter): ListedChapter | undefined =>
    numbered.get(to)?.[position - 1];
  const inPlace = new Map(
    descents.map((each) => [each, each.chapters.filter(([now, earlier]) => occupant(each, earlier) === now).length]),
  );
  const merit = (descent: Descent): number[] => [
    Number(descent.hasOwnKey),
    inPlace.get(descent) ?? 0,
    descent.chapters.length,
    Number(descent.from.key === descent.to.key),
  ];
  const merits = new Map(descents.map((descent) => [descent, merit(descent)]));
  descents.sort(
    (a, b) => merits.get(b)?.reduce((order, mine, at) => order || mine - (merits.get(a)?.[at] ?? 0), 0) ?? 0,
  );

  const kin = groupBy(
    descents.filter(({ chapters }) => chapters.length > 0),
    ({ from }) => from,
  );
  const sizes = tally<ListedStory>(
    [
      ...[...recorded.chapters.values()].filter(({ isListed, isSkipped }) => isListed || isSkipped),
      ...listed.chapters.values(),
    ].map(({ story }) => story),
  );
  // Where corrections move a story's chapters in or out, the index does not say how it will be numbered.
  const rearranged = new Set(
    [...match.pairs].flatMap(([chapter, { key, story }]) =>
      corrections.get('chapter', key, 'story') ? [chapter.story, listed.stories.get(story.key)] : [],
    ),
  );
  const misleads = (descent: Descent): boolean => {
    const { from, to, chapters, hasOwnKey } = descent;
    const parts = kin.get(from) ?? [];
    const hasSameChapters = chapters.length === sizes.get(from) && chapters.length === sizes.get(to);
    if (hasOwnKey || hasSameChapters || (parts.length < 2 && rearranged.has(to))) return false;
    // A corrected order puts the story's earlier chapters first, as they were.
    if (parts.length < 2 && corrections.get('story', from.key, 'order')) return false;
    return parts
      .flatMap(({ chapters }) => chapters)
      .some(([now, earlier]) => !earlier.isSkipped && (occupant(descent, earlier) ?? now) !== now);
  };

  const settled = new Set<ListedStory | RecordedStory>();
  for (const descent of descents) {
    if (settled.has(descent.from) || settled.has(descent.to) || (isReadAnew && misleads(descent))) continue;
    descent.keepsId = true;
    settled.add(descent.from).add(descent.to);
  }
  return descents.sort((a, b) => Number(b.keepsId) - Number(a.keepsId));
}
