import type { ReadChapter } from '../../model/chapter.js';
import type { Identified } from '../../model/entries.js';
import type { RowSet } from '../mysql/row-sets.js';
import { rowSet } from '../mysql/row-sets.js';
import type { Row } from '../mysql/write-rows.js';

export const ON_SITE = 'OS';

export interface PlacedChapter extends Identified<'chapter'> {
  sortOrder: number;
  reviewThreadId: number | undefined;
}

/** A chapter's body is its bytes when it is being stored, and their SHA-256 when it is being verified. */
type Content = ReadChapter<Buffer | string>;

/**
 * A chapter's rows. Without `read` they have only the columns that come from the index, which is enough to follow a
 * new hit count or title without reading the file again.
 */
export function chapterRowSets(chapters: (PlacedChapter & { read?: Content })[]): RowSet[] {
  const tables = {
    chapters: [],
    chapter_versions: [],
    chapter_content: [],
    chapter_workflow: [],
    legacy_urls: [],
  } as Record<'chapters' | 'chapter_versions' | 'chapter_content' | 'chapter_workflow' | 'legacy_urls', Row[]>;
  for (const { id, entry, sortOrder, reviewThreadId, read } of chapters) {
    const published = entry.published ?? null;
    tables.chapters.push({
      chapter_id: id,
      story_id: entry.storyId,
      hits: entry.hits ?? 0,
      published_date: published,
      modified_date: entry.modified ?? published,
      sort_order: sortOrder,
      autonumber: entry.title ? 0 : 1,
      review_thread_id: reviewThreadId ?? null,
      workflow_code: ON_SITE,
    });
    tables.chapter_versions.push({
      chapter_id: id,
      chapter_version_id: id,
      time_submitted: published,
      author_comments: '',
      ...(read && { word_count: read.words, character_count: read.characters }),
    });
    tables.chapter_content.push(contentRow({ id, entry }, read));
    tables.chapter_workflow.push({
      chapter_id: id,
      chapter_version_id: id,
      time_checked_out: published,
      time_approved: published,
      approver_comments: '',
      resolution_code: ON_SITE,
    });
    if (entry.url)
      tables.legacy_urls.push({ legacy_url_id: id, url: entry.url, story_id: entry.storyId, chapter_id: id });
  }
  const owners = chapters.map(({ id }) => id);
  const isPartial = chapters.some(({ read }) => !read);
  const version: RowSet['key'] = ['chapter_id', 'chapter_version_id'];
  return [
    { table: 'chapters', key: ['chapter_id'], owners, rows: tables.chapters },
    { table: 'chapter_versions', key: version, owners, rows: tables.chapter_versions, isPartial },
    {
      table: 'chapter_content',
      key: version,
      owners,
      rows: tables.chapter_content,
      isPartial,
      readAs: { chapter_body: 'SHA2(chapter_body, 256)' },
    },
    { table: 'chapter_workflow', key: version, owners, rows: tables.chapter_workflow },
    { table: 'legacy_urls', key: ['legacy_url_id'], owners, rows: tables.legacy_urls },
    rowSet('chapter_authors', ['chapter_id'], chapters, ({ id, entry }) =>
      entry.authorId ? { chapter_id: id, pen_name_id: entry.authorId } : [],
    ),
  ];
}

export function contentRow({ id, entry }: Identified<'chapter'>, read: Content | undefined): Row {
  const row: Row = {
    chapter_id: id,
    chapter_version_id: id,
    chapter_title: entry.title ?? '',
    is_published: entry.isHidden ? 0 : 1,
  };
  if (read) {
    row.chapter_summary = read.summary;
    row.chapter_disclaimer = read.disclaimer;
    row.chapter_pre_notes = read.preNotes;
    row.chapter_post_notes = read.postNotes;
    row.chapter_body = read.body;
  }
  return row;
}
