import { posix } from 'node:path';
import { type Corrections, isMade, MADE } from '../../model/corrections.js';
import type { ChapterRecord, HouseRecord, StoryRecord, Tag } from '../../model/records.js';
import { commonest } from '../../support/collections.js';
import { type Ruling, underRulings } from '../access/server-rules.js';
import type { CorrectedChapters } from './correct-chapters.js';
import type { HeldIndex } from './held-index.js';
import { correctedRestrictions } from './restrictions.js';

const UNKNOWN = 'Unknown';
const HELD_BY_OPERATOR = 'A correction keeps its text from the public.';

/** Whether no correction may remove a tag: a restriction, or the link to a work that is hosted elsewhere. */
export const isLastingTag = ({ kind }: Tag): boolean => kind === 'restriction' || kind === 'link';

const unique = (tags: Tag[]): Tag[] => [...new Map(tags.map((tag) => [`${tag.kind}\n${tag.name}`, tag])).values()];

/**
 * The starting values of a story that only a correction has: those of the story that it was split from, or else a title
 * from its file's name.
 */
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
  const restrictions = correctedRestrictions(corrections, story.key).map((name) => ({ kind: 'restriction', name }));
  const ownTags = story.tags ?? [];
  return {
    ...story,
    ...(title !== undefined && { title }),
    ...(authorKey !== undefined && (isMade(authorKey) || own.authors.has(authorKey)) && { authorKey }),
    ...(summary !== undefined && { summary }),
    ...(rating !== undefined && { rating, isRatingTyped: false }),
    ...(completed !== undefined && { isCompleted: completed === 'yes' }),
    ...(language !== undefined && { language, isLanguageCertain: language !== '' }),
    ...((tags !== undefined || restrictions.length > 0) && {
      tags: unique([
        ...(tags === undefined ? ownTags : [...JSON.parse(tags), ...ownTags.filter(isLastingTag)]),
        ...restrictions,
      ]),
    }),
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

/**
 * Decides whether a story is held back. A release is recorded on each chapter, since the operator can vouch only for
 * those that they have seen. So a chapter that joins a released story later, or comes from a held-back one, holds the
 * story back again.
 */
function withAccess(
  story: StoryRecord,
  chapters: ChapterRecord[],
  own: HeldIndex,
  corrections: Corrections,
): StoryRecord {
  const shown = chapters.filter(({ isSkipped }) => !isSkipped);
  const rulingsOn = (chapter: ChapterRecord): Ruling[] =>
    [(chapter.isBroughtIn && own.rules.about(chapter)) || []].flat();
  const homeOf = ({ key }: ChapterRecord): StoryRecord | undefined =>
    own.stories.get(own.chapters.get(key)?.storyKey ?? '');
  const wordOn = ({ key }: ChapterRecord): string | undefined => corrections.value('chapter', key, 'public');
  const ownReason = shown.some((chapter) => wordOn(chapter) === 'yes') ? undefined : story.heldBack;
  const reasons = shown.map((chapter) => {
    if (wordOn(chapter)) return wordOn(chapter) === 'no' ? HELD_BY_OPERATOR : undefined;
    return underRulings({ ...story, heldBack: homeOf(chapter)?.heldBack ?? ownReason }, rulingsOn(chapter)).heldBack;
  });
  return {
    ...underRulings(story, shown.flatMap(rulingsOn)),
    heldBack: reasons.find(Boolean),
    ...(shown.some((chapter) => homeOf(chapter)?.isNoindex) && { isNoindex: true }),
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
  const decided = corrections
    .list('chapter')
    .flatMap(({ key, field }) => (field === 'public' && placed.chapters.get(key)?.storyKey) || []);
  for (const key of new Set([...corrections.list('story').map(({ key }) => key), ...placed.regrouped, ...decided])) {
    const base = bases.get(key);
    if (!base) continue;
    const members = placed.members.get(key) ?? [];
    const story = withAccess(withValues(base, own, corrections), members, own, corrections);
    stories.set(key, placed.regrouped.has(key) ? withMembers(story, members, own) : story);
  }
  for (const story of [...stories.values()].filter(({ isEmptied }) => isEmptied)) {
    const moved = (own.members.get(story.key) ?? []).flatMap(({ key }) => placed.chapters.get(key) ?? []);
    const taker = stories.get(commonest(moved.flatMap(({ isSkipped, storyKey }) => (isSkipped ? [] : storyKey))) ?? '');
    if (!taker) continue;
    stories.set(story.key, { ...story, joinedTo: taker.key });
    // An emptied story's notes go to the story that took its chapters. They are the writer's words, and would otherwise
    // be shown nowhere.
    if (story.notes && !story.isHidden && !taker.notes?.includes(story.notes))
      stories.set(taker.key, { ...taker, notes: [taker.notes, story.notes].filter(Boolean).join('\n<hr>\n') });
  }
  return { stories, bases };
}
