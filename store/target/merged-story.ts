import type { Identified } from '../../model/entries.js';

/** What a story's chapters add up to. */
export interface MergedValues {
  rating: string;
  /** A code of language_values. */
  language: string;
  spoilers: string[];
  otherSpoilers: string;
  genres: string[];
  characters: string[];
  ships: [string, string][];
  published: string | null;
  fandomEra: number | null;
  reviewForumId: number | null;
  isPublished: boolean;
  /** From the newest loaded chapter that has one. */
  forumId: { userId: number; published: string | null; chapterId: number } | undefined;
}

export interface MergedStory extends Identified<'story'> {
  merged: MergedValues;
  /** The story that a correction has joined it to. */
  takerId?: number;
}
