// The two outlines that are compared: the works that the ledger has ("recorded"), and those that the index now has
// ("listed").

import { flawIn } from '../../model/check-record.js';
import { type Corrections, MADE } from '../../model/corrections.js';
import type { AuthorRecord, ChapterRecord, StoryRecord } from '../../model/records.js';
import { type Mark, markedChapterPages } from '../../store/ledger/marks.js';
import { entryPages } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';
import type { SourceIndex } from '../source-index.js';

export type ListedAuthor = Pick<AuthorRecord, 'key' | 'name' | 'email'>;
export type ListedStory = Pick<StoryRecord, 'key' | 'otherKeys' | 'title' | 'authorKey' | 'url'>;
export type ListedChapter = Pick<ChapterRecord, 'key' | 'path' | 'slice' | 'position'> & { story: ListedStory };

export type RecordedStory = ListedStory & { id: number };

export interface RecordedChapter extends ListedChapter {
  id: number;
  story: RecordedStory;
  isListed: boolean;
  isSkipped: boolean;
  mark: Mark | undefined;
}

/** Each map is by key. */
export interface Outline<Story = ListedStory, Chapter = ListedChapter> {
  authors: Map<string, ListedAuthor>;
  stories: Map<string, Story>;
  chapters: Map<string, Chapter>;
}

export type RecordedOutline = Outline<RecordedStory, RecordedChapter>;

/** The index's outline. It includes the pages that corrections bring in, each as a story of one chapter. */
export async function outlineIndex(index: SourceIndex, corrections: Corrections): Promise<Outline> {
  const { authors, stories, chapters }: Outline = { authors: new Map(), stories: new Map(), chapters: new Map() };
  for await (const record of index.preview()) {
    if (flawIn(record)) continue;
    if (record.kind === 'author') authors.set(record.key, { key: record.key, name: record.name });
    if (record.kind === 'story' && !stories.has(record.key)) {
      const { key, otherKeys, title, authorKey, url } = record;
      stories.set(key, { key, otherKeys, title, authorKey, url });
    }
    if (record.kind === 'chapter' && !chapters.has(record.key)) {
      const { key, path, slice, position, storyKey } = record;
      const story = stories.get(storyKey);
      if (story) chapters.set(key, { key, path, slice, position, story });
    }
  }
  for (const { key, field, value: path } of corrections.list('chapter')) {
    if (field !== 'path' || chapters.has(key)) continue;
    const story = { key: MADE + path, title: '', authorKey: '' };
    stories.set(story.key, story);
    chapters.set(key, { key, path, position: 1, story });
  }
  return { authors, stories, chapters };
}

export async function outlineLedger(session: Session): Promise<RecordedOutline> {
  const outline: RecordedOutline = { authors: new Map(), stories: new Map(), chapters: new Map() };
  const storiesById = new Map<number, RecordedStory>();
  for await (const page of entryPages(session, 'author', 2000))
    for (const { entry } of page)
      outline.authors.set(entry.key, { key: entry.key, name: entry.name, email: entry.email });
  for await (const page of entryPages(session, 'story', 2000))
    for (const { id, entry } of page) {
      const story = { id, key: entry.key, title: entry.title, authorKey: entry.authorKey, url: entry.url };
      outline.stories.set(story.key, story);
      storiesById.set(id, story);
    }
  for await (const page of markedChapterPages(session))
    for (const { id, entry, isListed, mark } of page) {
      const { key, path, slice, position, isSkipped = false } = entry;
      const story = storiesById.get(entry.storyId);
      if (story) outline.chapters.set(key, { id, key, path, slice, position, story, isListed, isSkipped, mark });
    }
  return outline;
}
