import { type Corrections, withoutMade } from '../../model/corrections.js';
import type { AuthorRecord, StoryRecord } from '../../model/records.js';
import { groupBy } from '../../support/collections.js';
import type { HeldIndex } from './held-index.js';

export interface CorrectedAuthors {
  authors: Map<string, AuthorRecord>;
  /**
   * For each pen name whose stories have all gone to one other pen name, that other's key. Co-author credits, series
   * and reviews go there too.
   */
  merged: Map<string, string>;
}

export const uncorrectedAuthor = (own: HeldIndex, key: string): AuthorRecord =>
  own.authors.get(key) ?? { kind: 'author', key, name: withoutMade(key) };

/** Opt-outs and redaction must still find a writer by the names and addresses that the archive has for them. */
function remembering(author: AuthorRecord, former: AuthorRecord): AuthorRecord {
  const others = (now: string | undefined, all: (string | undefined)[]): string[] => [
    ...new Set(all.filter((value): value is string => Boolean(value) && value !== now)),
  ];
  return {
    ...author,
    otherNames: others(author.name, [...(author.otherNames ?? []), former.name, ...(former.otherNames ?? [])]),
    otherEmails: others(author.email, [...(author.otherEmails ?? []), former.email, ...(former.otherEmails ?? [])]),
  };
}

function mergers(own: HeldIndex, stories: Map<string, StoryRecord>): Map<string, string> {
  const live = [...stories.values()].filter(({ isEmptied }) => !isEmptied);
  const inUse = new Set(live.map(({ authorKey }) => authorKey));
  const merged = new Map<string, string>();
  for (const [key, theirs] of groupBy(live, (story) => own.stories.get(story.key)?.authorKey)) {
    const [taker, another] = new Set(theirs.map(({ authorKey }) => authorKey));
    if (key !== undefined && !inUse.has(key) && taker !== undefined && another === undefined) merged.set(key, taker);
  }
  return merged;
}

export function correctAuthors(
  own: HeldIndex,
  stories: Map<string, StoryRecord>,
  corrections: Corrections,
): CorrectedAuthors {
  const authors = new Map(own.authors);
  for (const { authorKey } of stories.values())
    if (!authors.has(authorKey)) authors.set(authorKey, uncorrectedAuthor(own, authorKey));
  for (const { key, field, value } of corrections.list('author')) {
    const author = authors.get(key);
    if (author) authors.set(key, remembering({ ...author, [field]: value }, author));
  }
  const merged = mergers(own, stories);
  for (const [key, takerKey] of merged)
    authors.set(takerKey, remembering(authors.get(takerKey) as AuthorRecord, authors.get(key) as AuthorRecord));
  return { authors, merged };
}
