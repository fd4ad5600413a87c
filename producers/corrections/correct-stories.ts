import { posix } from 'node:path';
import { type Corrections, isMade, MADE } from '../../model/corrections.js';
import type { ChapterRecord, HouseRecord, StoryRecord, Tag } from '../../model/records.js';
import { commonest } from '../../support/collections.js';
import type { CorrectedChapters } from './correct-chapters.js';
import type { HeldIndex } from './held-index.js';

const UNKNOWN = 'Unknown';

/** Tags that no correction removes: what kept a work from the public, and where else it is. */
export const isLastingTag = ({ kind }: Tag): boolean => kind === 'restriction' || kind === 'link';

const unique = (tags: Tag[]): Tag[] => [...new Map(tags.map((tag) => [`${tag.kind}\n${tag.name}`, tag])).values()];

/** What a story that the archive does not have starts from: the story that it was split from, or its file's name. */
function madeStory(key: string, first: ChapterRecord, own: HeldIndex, corrections: Corrections): StoryRecord {
  const basis =
    own.stories.get(corrections.value('story', key, 'basis') ?? '') ??
    own.stories.get(own.chapters.get(first.key)?.storyKey ?? '');
  if (basis) return { ...basis, key, url: undefined, notes: undefined, provenance: undefined };
  const houses = own.site.filter((record): record is HouseRecord => record.kind === 'house');
  const house =
    houses.find(({ directory, domain }) => [directory, domain].includes(first.path.split('/')[0])) ?? houses[0];
  return {
    kind: 'story',
    key,
    houseCode: house?.code ?? '',
    authorKey: [...own.authors.values()].find(({ name }) => name === UNKNOWN)?.key ?? MADE + UNKNOWN,
    title: posix.parse(first.path).name,
    isCompleted: true,
  };
}

function withValues(story: StoryRecord, own: HeldIndex, corrections: Corrections): StoryRecord {
  const [title, authorKey, summary, rating, completed, language, tags] = (
    ['title', 'author', 'summary', 'rating', 'completed', 'language', 'tags'] as const
  ).map((field) => corrections.value('story', story.key, field));
  return {
    ...story,
    ...(title !== undefined && { title }),
    ...(authorKey !== undefined && (isMade(authorKey) || own.authors.has(authorKey)) && { authorKey }),
    ...(summary !== undefined && { summary }),
    ...(rating !== undefined && { rating, isRatingTyped: false }),
    ...(completed !== undefined && { isCompleted: completed === 'yes' }),
    ...(language !== undefined && { language, isLanguageCertain: language !== '' }),
    ...(tags !== undefined && { tags: unique([...JSON.parse(tags), ...(story.tags ?? []).filter(isLastingTag)]) }),
  };
}

/** A chapter brings its writer's credit and its old story's restrictions with it. */
function withMembers(story: StoryRecord, chapters: ChapterRecord[], own: HeldIndex): StoryRecord {
  const shown = chapters.filter(({ isSkipped }) => !isSkipped);
  if (shown.length === 0) return { ...story, isEmptied: true };
  const restrictions = shown
    .flatMap(({ key }) => own.stories.get(own.chapters.get(key)?.storyKey ?? '')?.tags ?? [])
    .filter(({ kind }) => kind === 'restriction');
  const partners = (story.coauthorKeys ?? []).filter((key) => !story.guestKeys?.includes(key));
  const guestKeys = [...new Set(shown.flatMap(({ authorKey }) => authorKey ?? []))].filter(
    (key) => key !== story.authorKey && !partners.includes(key),
  );
  return {
    ...story,
    ...(restrictions.length > 0 && { tags: unique([...(story.tags ?? []), ...restrictions]) }),
    ...((story.guestKeys || guestKeys.length > 0) && { guestKeys, coauthorKeys: [...partners, ...guestKeys] }),
  };
}

export interface CorrectedStories {
  stories: Map<string, StoryRecord>;
  /** Each story as it would be with no correction of its own values. */
  bases: Map<string, StoryRecord>;
}

export function correctStories(own: HeldIndex, placed: CorrectedChapters, corrections: Corrections): CorrectedStories {
  const bases = new Map(own.stories);
  for (const [key, [first]] of placed.members)
    if (first && !bases.has(key)) bases.set(key, madeStory(key, first, own, corrections));
  const stories = new Map(bases);
  for (const key of new Set([...corrections.list('story').map(({ key }) => key), ...placed.regrouped])) {
    const base = bases.get(key);
    if (!base) continue;
    const story = withValues(base, own, corrections);
    stories.set(key, placed.regrouped.has(key) ? withMembers(story, placed.members.get(key) ?? [], own) : story);
  }
  for (const story of [...stories.values()].filter(({ isEmptied }) => isEmptied)) {
    const moved = (own.members.get(story.key) ?? []).flatMap(({ key }) => placed.chapters.get(key) ?? []);
    const taker = stories.get(commonest(moved.flatMap(({ isSkipped, storyKey }) => (isSkipped ? [] : storyKey))) ?? '');
    if (!taker) continue;
    stories.set(story.key, { ...story, joinedTo: taker.key });
    // Its notes are the writer's words, and would otherwise be shown nowhere.
    if (story.notes && !story.isHidden && !taker.notes?.includes(story.notes))
      stories.set(taker.key, { ...taker, notes: [taker.notes, story.notes].filter(Boolean).join('\n<hr>\n') });
  }
  return { stories, bases };
}
