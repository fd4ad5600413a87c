import { flawIn } from '../../model/check-record.js';
import type {
  AuthorRecord,
  ChapterRecord,
  CommentRecord,
  HouseRecord,
  IndexRecord,
  RatingRecord,
  SeriesRecord,
  StoryRecord,
} from '../../model/records.js';
import { groupBy } from '../../support/collections.js';
import type { ServerRules } from '../access/server-rules.js';
import type { SourceIndex } from '../source-index.js';

/** The records that corrections can change, by key, in the order that their ids are given. */
export interface Works {
  authors: Map<string, AuthorRecord>;
  stories: Map<string, StoryRecord>;
  chapters: Map<string, ChapterRecord>;
  /** Each story's chapters in reading order, the skipped ones too. */
  members: Map<string, ChapterRecord[]>;
}

/** An archive's own index, whole. A correction can join any two stories, so it cannot be applied to a stream. */
export interface HeldIndex extends Works {
  site: (HouseRecord | RatingRecord)[];
  series: SeriesRecord[];
  comments(): AsyncIterable<CommentRecord> | Iterable<CommentRecord>;
  /** Warnings, notes, and records that will be refused. */
  rest: IndexRecord[];
  /** For the pages that corrections bring in. */
  rules: ServerRules;
}

/** More reviews than this are read a second time, not held. */
const MOST_COMMENT_CHARACTERS = 20_000_000;

export function membersOf(chapters: Iterable<ChapterRecord>): Works['members'] {
  const members = groupBy(chapters, ({ storyKey }) => storyKey);
  for (const group of members.values())
    group.sort((a, b) => a.position - b.position || Number(b.isSkipped ?? false) - Number(a.isSkipped ?? false));
  return members;
}

export async function holdIndex(source: SourceIndex): Promise<HeldIndex> {
  async function* commentsAgain(): AsyncGenerator<CommentRecord> {
    for await (const record of source.records()) if (record.kind === 'comment' && !flawIn(record)) yield record;
  }

  const comments: CommentRecord[] = [];
  let commentCharacters = 0;
  const index: HeldIndex = {
    authors: new Map(),
    stories: new Map(),
    chapters: new Map(),
    members: new Map(),
    site: [],
    series: [],
    rest: [],
    rules: source.rules,
    comments: () => (commentCharacters > MOST_COMMENT_CHARACTERS ? commentsAgain() : comments),
  };
  const { authors, stories, chapters, rest } = index;
  for await (const record of source.records()) {
    source.signal?.throwIfAborted();
    if (flawIn(record)) rest.push(record);
    else if (record.kind === 'house' || record.kind === 'rating') index.site.push(record);
    else if (record.kind === 'series') index.series.push(record);
    else if (record.kind === 'author' && !authors.has(record.key)) authors.set(record.key, record);
    else if (record.kind === 'story' && !stories.has(record.key) && authors.has(record.authorKey))
      stories.set(record.key, record);
    else if (record.kind === 'chapter' && !chapters.has(record.key) && stories.has(record.storyKey))
      chapters.set(record.key, record);
    else if (record.kind !== 'comment') rest.push(record);
    else {
      commentCharacters += record.body.length + 200;
      if (commentCharacters <= MOST_COMMENT_CHARACTERS) comments.push(record);
    }
  }
  return { ...index, members: membersOf(chapters.values()) };
}
