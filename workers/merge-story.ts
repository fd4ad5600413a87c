import type { StoryRecord } from '../model/records.js';
import { NOT_RATED } from '../settings/settings.js';
import type { StoryChapter } from '../store/ledger/loads.js';
import { inReadingOrder } from '../store/ledger/reading-order.js';
import { fandomEraOf, LANGUAGE } from '../store/target/lookup-values.js';
import type { MergedValues } from '../store/target/merged-story.js';
import { languageTag } from '../text/languages.js';
import type { Meaning, Vocabulary } from './vocabulary.js';

export interface LoadedChapter extends StoryChapter {
  sortOrder: number;
  meaning: Meaning;
}

function charactersIn(keywords: string[], vocabulary: Vocabulary): Pick<MergedValues, 'characters' | 'ships'> {
  const characters = new Set<string>();
  const ships = new Map<string, [string, string]>();
  for (const keyword of keywords) {
    const codes = keyword.split('/').map((part) => vocabulary.character(part));
    const [first, second] = codes;
    if (codes.length === 1 && first) characters.add(first);
    if (codes.length === 2 && first && second && !ships.has(`${second}/${first}`))
      ships.set(`${first}/${second}`, [first, second]);
  }
  return { characters: [...characters].sort(), ships: [...ships.values()] };
}

function newestForumId(loaded: LoadedChapter[]): MergedValues['forumId'] {
  const age = ({ entry, id }: LoadedChapter): string => `${entry.published ?? ''} ${String(id).padStart(10, '0')}`;
  let newest: LoadedChapter | undefined;
  for (const chapter of loaded)
    if (chapter.facts?.forumUserId && (!newest || age(chapter) > age(newest))) newest = chapter;
  return (
    newest && {
      userId: newest.facts?.forumUserId ?? 0,
      published: newest.entry.published ?? null,
      chapterId: newest.id,
    }
  );
}

/** A story's values from its chapters, given in any order. */
export function mergeStory(
  story: StoryRecord,
  chapters: StoryChapter[],
  vocabulary: Vocabulary,
  archiveLanguage?: string,
): { merged: MergedValues; loaded: LoadedChapter[] } {
  const placed = inReadingOrder(chapters);
  const loaded = placed.flatMap((chapter) =>
    chapter.facts ? [{ ...chapter, meaning: vocabulary.meaningOf(chapter.facts) }] : [],
  );
  const meanings = loaded.map(({ meaning }) => meaning);
  const otherSpoilers = new Map<string, string>();
  for (const item of meanings.flatMap(({ unknown }) => unknown.spoilers)) {
    if (!otherSpoilers.has(item.toLowerCase())) otherSpoilers.set(item.toLowerCase(), item);
  }
  const published = story.published ?? placed.flatMap(({ entry }) => entry.published ?? []).sort()[0] ?? null;
  // eFiction says English unless it was told otherwise, so a setting outweighs that.
  const own = languageTag(story.language);
  const language = (own === 'en' && !story.isLanguageCertain ? archiveLanguage : own) ?? archiveLanguage ?? 'en';
  const merged: MergedValues = {
    language: language === 'en' ? LANGUAGE : language,
    rating:
      (story.isRatingTyped && vocabulary.meaningOf({ rating: story.rating }).rating) ||
      story.rating?.trim() ||
      (vocabulary.highestRating(meanings.map(({ rating }) => rating)) ?? NOT_RATED),
    spoilers: [...new Set(meanings.flatMap(({ spoilers }) => spoilers))].sort(),
    otherSpoilers: [...otherSpoilers.values()].join(', '),
    genres: story.genres
      ? [...new Set(story.genres.map((name) => name.trim()))]
      : (meanings.findLast(({ genres }) => genres.length > 0)?.genres ?? []),
    ...charactersIn(story.keywords ?? [], vocabulary),
    published,
    fandomEra: fandomEraOf(published),
    reviewForumId: loaded[0]?.facts?.reviewThreadId ?? null,
    isPublished: !story.isHidden && !story.heldBack && loaded.some(({ entry }) => !entry.isHidden),
    forumId: newestForumId(loaded),
  };
  return { merged, loaded };
}
