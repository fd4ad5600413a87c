import type { Entries, Identified, Kind } from '../../model/entries.js';
import type { ChapterRecord } from '../../model/records.js';
import { membersOf, type Works } from '../../producers/corrections/held-index.js';
import { readStoryChapters, type StoredFacts } from '../../store/ledger/loads.js';
import { inReadingOrder } from '../../store/ledger/reading-order.js';
import { allEntries, readEntries } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';

export interface StoredWorks extends Works {
  /** By chapter key, for those that are loaded. */
  facts: Map<string, StoredFacts>;
  chapterIds: Map<string, number>;
  storyIds: Map<string, number>;
}

const PAGE = 512;

const byKey = <Of extends Kind>(records: Identified<Of>[]): Map<string, Entries[Of]> =>
  new Map(records.map(({ entry }) => [entry.key, entry]));

/** The ledger's records, corrections included: all of them, or those of some stories. */
export async function storedWorks(session: Session, storyIds?: number[]): Promise<StoredWorks> {
  const stories = storyIds ? await readEntries(session, 'story', storyIds) : await allEntries(session, 'story');
  const authors = storyIds
    ? await readEntries(
        session,
        'author',
        stories.map(({ entry }) => entry.authorId),
      )
    : await allEntries(session, 'author');
  const facts = new Map<string, StoredFacts>();
  const chapters: [id: number, ChapterRecord][] = [];
  for (let start = 0; start < stories.length; start += PAGE) {
    const ids = stories.slice(start, start + PAGE).map(({ id }) => id);
    for (const all of (await readStoryChapters(session, ids)).values()) {
      for (const { id, entry, sortOrder, facts: own } of inReadingOrder(all)) {
        chapters.push([id, { ...entry, position: sortOrder }]);
        if (own) facts.set(entry.key, own);
      }
      for (const { id, entry } of all) if (entry.isSkipped) chapters.push([id, entry]);
    }
  }
  const inOrder = chapters.sort(([a], [b]) => a - b).map(([, chapter]) => chapter);
  return {
    authors: byKey(authors),
    stories: byKey(stories),
    chapters: new Map(inOrder.map((chapter) => [chapter.key, chapter])),
    members: membersOf(inOrder),
    facts,
    storyIds: new Map(stories.map(({ id, entry }) => [entry.key, id])),
    chapterIds: new Map(chapters.map(([id, { key }]) => [key, id])),
  };
}
