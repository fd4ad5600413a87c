import type { AuthorRecord, ChapterRecord, CommentRecord, SeriesRecord, StoryRecord } from './records.js';

// An entry is a source's record as the ledger keeps it: with the ids of the records that it names.

export interface Entries {
  author: AuthorRecord;
  story: StoryRecord & { authorId: number; coauthorIds: number[]; guestIds?: number[] };
  /** `leftAt` is where a loaded chapter stood when it left the index. It `isWithdrawn` if its page is no longer taken for one. */
  chapter: ChapterRecord & {
    storyId: number;
    authorId?: number;
    isWithdrawn?: boolean;
    leftAt?: { sortOrder: number; afterId: number | null };
  };
  series: SeriesRecord & { authorId: number | null; parentId: number | null; storyIds: number[] };
  comment: CommentRecord & {
    storyId: number | null;
    chapterId: number | null;
    seriesId: number | null;
    authorId: number | null;
  };
}

export type Kind = keyof Entries;

export interface Identified<Of extends Kind = Kind> {
  id: number;
  entry: Entries[Of];
}

export const KINDS: Kind[] = ['author', 'story', 'chapter', 'series', 'comment'];

export function ofKind<Of extends Kind, Item extends Identified>(items: Item[], kind: Of): (Item & Identified<Of>)[] {
  return items.filter((item): item is Item & Identified<Of> => item.entry.kind === kind);
}
