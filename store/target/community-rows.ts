import type { Identified } from '../../model/entries.js';
import { readFacts } from '../ledger/loads.js';
import type { Session } from '../mysql/connection.js';
import { type RowSet, rowSet } from '../mysql/row-sets.js';

export function seriesRowSets(series: Identified<'series'>[]): RowSet[] {
  return [
    rowSet('series', ['series_id'], series, ({ id, entry }) => ({
      series_id: id,
      pen_name_id: entry.authorId,
      parent_series_id: entry.parentId,
      parent_sort_order: entry.position ?? null,
      title: entry.title,
      summary: entry.summary ?? '',
    })),
    rowSet('series_stories', ['series_id', 'story_id'], series, ({ id, entry }) =>
      entry.storyIds.map((storyId, at) => ({
        series_id: id,
        story_id: storyId,
        sort_order: entry.storyPositions?.[at] ?? at + 1,
      })),
    ),
  ];
}

/** A comment on a chapter that has not loaded belongs to the story until it does. */
export async function commentRowSets(session: Session, comments: Identified<'comment'>[]): Promise<RowSet[]> {
  const loaded = await readFacts(
    session,
    comments.flatMap(({ entry }) => entry.chapterId ?? []),
  );
  return [
    rowSet('comments', ['comment_id'], comments, ({ id, entry }) => ({
      comment_id: id,
      story_id: entry.storyId,
      chapter_id: loaded.has(entry.chapterId ?? 0) ? entry.chapterId : null,
      series_id: entry.seriesId,
      pen_name_id: entry.authorId,
      author_name: entry.name,
      body: entry.body,
      score: entry.score ?? null,
      time_posted: entry.posted ?? null,
    })),
  ];
}
