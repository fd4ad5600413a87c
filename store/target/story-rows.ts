import type { Identified } from '../../model/entries.js';
import { NOT_RATED } from '../../settings/settings.js';
import { type RowSet, rowSet } from '../mysql/row-sets.js';
import type { Row } from '../mysql/write-rows.js';
import { ON_SITE } from './chapter-rows.js';
import { fandomEraOf, LANGUAGE, MODERATOR_ID, UNSPECIFIED_ERA } from './lookup-values.js';
import type { MergedStory } from './merged-story.js';

function approval(time: string | null): Row {
  return {
    approver_id: MODERATOR_ID,
    time_checked_out: time,
    time_approved: time,
    approver_comments: '',
    resolution_code: 'APPR',
  };
}

/** A pen name's `user_id` is left to settleUsers. */
export function authorRowSets(authors: Identified<'author'>[]): RowSet[] {
  return [
    rowSet('pen_names', ['pen_name_id'], authors, ({ id, entry }) => ({
      pen_name_id: id,
      email: entry.email ?? '',
      display_favorites: 0,
      display_email: 0,
      workflow_code: ON_SITE,
    })),
    rowSet('pen_name_versions', ['pen_name_version_id'], authors, ({ id, entry }) => ({
      pen_name_version_id: id,
      pen_name_id: id,
      pen_name: entry.name,
      time_submitted: entry.joined ?? null,
      author_comments: entry.bio ?? '',
    })),
    rowSet('pen_name_workflow', ['pen_name_version_id'], authors, ({ id, entry }) => ({
      pen_name_version_id: id,
      pen_name_id: id,
      ...approval(entry.joined ?? null),
    })),
  ];
}

function ownRowSets(stories: MergedStory[]): RowSet[] {
  return [
    rowSet('stories', ['story_id'], stories, ({ id, entry, merged }) => ({
      story_id: id,
      pen_name_id: entry.authorId,
      house_code: entry.houseCode,
      rating_code: merged.rating,
      language_code: merged.language,
      era_code: UNSPECIFIED_ERA,
      fandom_era_id: merged.fandomEra,
      other_spoilers: merged.otherSpoilers,
      is_published: merged.isPublished ? 1 : 0,
      is_completed: entry.isCompleted ? 1 : 0,
      allow_pdf: 0,
      review_forum_id: merged.reviewForumId,
      workflow_code: ON_SITE,
    })),
    rowSet('story_versions', ['story_version_id'], stories, ({ id, entry, merged }) => ({
      story_version_id: id,
      story_id: id,
      title: entry.title,
      summary: entry.summary ?? '',
      time_submitted: merged.published,
      author_comments: entry.notes ?? '',
    })),
    rowSet('story_workflow', ['story_version_id'], stories, ({ id, merged }) => ({
      story_version_id: id,
      story_id: id,
      ...approval(merged.published),
    })),
  ];
}

/** The rows that the producer lays down, unpublished, for chapters to hang on. */
export function unmergedStoryRowSets(stories: Identified<'story'>[]): RowSet[] {
  const nothing = {
    language: LANGUAGE,
    spoilers: [],
    otherSpoilers: '',
    genres: [],
    characters: [],
    ships: [],
    reviewForumId: null,
    forumId: undefined,
  };
  return ownRowSets(
    stories.map(({ id, entry }) => ({
      id,
      entry,
      merged: {
        ...nothing,
        rating: NOT_RATED,
        published: entry.published ?? null,
        fandomEra: fandomEraOf(entry.published ?? null),
        isPublished: false,
      },
    })),
  );
}

export function storyRowSets(stories: MergedStory[]): RowSet[] {
  const urls = rowSet('legacy_urls', ['legacy_url_id'], stories, ({ id, entry, takerId = id }) =>
    entry.url ? { legacy_url_id: -id, url: entry.url, story_id: takerId, chapter_id: null } : [],
  );
  return [
    ...ownRowSets(stories),
    rowSet('story_spoilers', ['story_id', 'spoiler_code'], stories, ({ id, merged }) =>
      merged.spoilers.map((code) => ({ story_id: id, spoiler_code: code })),
    ),
    rowSet('story_characters', ['story_id', 'character_code'], stories, ({ id, merged }) =>
      merged.characters.map((code) => ({ story_id: id, character_code: code })),
    ),
    rowSet('story_genres', ['story_id', 'genre_name'], stories, ({ id, merged }) =>
      merged.genres.map((name, at) => ({ story_id: id, genre_name: name, rank_order: at + 1 })),
    ),
    rowSet('story_ships', ['story_id', 'ship_char1_code', 'ship_char2_code'], stories, ({ id, merged }) =>
      merged.ships.map(([first, second]) => ({ story_id: id, ship_char1_code: first, ship_char2_code: second })),
    ),
    rowSet('story_coauthors', ['story_id', 'pen_name_id'], stories, ({ id, entry }) =>
      entry.coauthorIds.map((coauthor) => ({ story_id: id, pen_name_id: coauthor })),
    ),
    rowSet('story_tags', ['story_id', 'sort_order'], stories, ({ id, entry }) =>
      (entry.tags ?? []).map(({ kind, name }, at) => ({ story_id: id, sort_order: at + 1, kind, name })),
    ),
    { ...urls, owners: stories.map(({ id }) => -id) },
    rowSet('ficferry_forum_ids', ['story_id'], stories, ({ id, entry, merged: { forumId } }) =>
      forumId
        ? {
            story_id: id,
            pen_name_id: entry.authorId,
            forum_user_id: forumId.userId,
            published: forumId.published,
            chapter_id: forumId.chapterId,
          }
        : [],
    ),
  ];
}
