import type { Correction, Corrections } from '../../model/corrections.js';
import type { ChapterRecord, StoryRecord } from '../../model/records.js';
import { restrictionsIn } from '../../producers/corrections/restrictions.js';
import { shown } from './cells.js';
import { type Cells, type Column, STORY_COLUMNS, type StoryColumn } from './columns.js';
import type { CatalogView } from './view.js';

export const isForEveryone = ({ heldBack, isHidden, tags }: StoryRecord): boolean =>
  !heldBack && !isHidden && !restrictionsIn(tags).includes('members-only');

export const withRestrictions = (tags: string | undefined, names: string[]): string =>
  [tags, ...names.map((name) => `restriction: ${name}`)].filter(Boolean).join('; ');

/** The cells of a chapter's row that can be edited. Its encoding is here only where a correction set it. */
export function rowCells(view: CatalogView, chapter: ChapterRecord, corrections: Corrections): Cells {
  const story = view.works.stories.get(chapter.storyKey) as StoryRecord;
  const cells = view.story(chapter.storyKey);
  return {
    ...cells,
    tags: withRestrictions(cells?.tags, restrictionsIn(story.tags)),
    position: chapter.isSkipped ? '' : String(chapter.position),
    chapter_title: shown(chapter.title),
    encoding: chapter.encoding,
    replacement: shown(corrections.get('chapter', chapter.key, 'replacement')?.origin.fileName),
    skip: chapter.isSkipped ? 'yes' : 'no',
    public: isForEveryone(story) && !chapter.isHidden ? 'yes' : 'no',
  };
}

const isStoryColumn = (column: Column): column is StoryColumn => (STORY_COLUMNS as readonly string[]).includes(column);

/** The corrections that decide what a cell shows. */
export function correctionsBehind(
  column: Column,
  { key, storyKey }: ChapterRecord,
  view: CatalogView,
  corrections: Corrections,
): Correction[] {
  const authorKey = view.works.stories.get(storyKey)?.authorKey ?? '';
  return [
    isStoryColumn(column) && corrections.get('story', storyKey, column),
    column === 'tags' && corrections.get('story', storyKey, 'restrictions'),
    column === 'position' && corrections.get('story', storyKey, 'order'),
    column === 'author' && corrections.get('author', authorKey, 'name'),
    column === 'email' && corrections.get('author', authorKey, 'email'),
    column === 'chapter_title' && corrections.get('chapter', key, 'title'),
    column === 'skip' && corrections.get('chapter', key, 'path'),
    (column === 'story' ||
      column === 'encoding' ||
      column === 'replacement' ||
      column === 'skip' ||
      column === 'public') &&
      corrections.get('chapter', key, column),
  ].flatMap((correction) => correction || []);
}
