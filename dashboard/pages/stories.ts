import { bylineOf, titleOf } from '../../exporters/stories/story-markup.js';
import { resolveSettings } from '../../settings/default-settings.js';
import type { Settings } from '../../settings/settings.js';
import { readEntries } from '../../store/ledger/records.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { readStories, type StoryDetails } from '../../store/reading/story-details.js';
import { emptiedStoryIds, searchStories } from '../../store/reading/story-search.js';
import { type Content, type Html, html } from '../../text/html/template.js';
import { plural } from '../../text/terminal.js';
import { mergeStories, type StoryWithChapters } from '../../workers/aggregate.js';
import type { Meaning } from '../../workers/vocabulary.js';
import { emptyState, type Page, pager, paging } from './layout.js';

const PAGE_SIZE = 20;
const MOST_CHAPTERS_NAMED = 6;

/** A merged value, and the ordinals of the chapters that gave it. */
interface Sourced {
  value: string;
  ordinals: number[];
}

interface StoryView {
  id: number;
  title: string;
  byline: string;
  house: string;
  chapters: number;
  isPublished: boolean;
  isCompleted: boolean;
  rating: Sourced;
  isRatedByIndex: boolean;
  spoilers: Sourced[];
}

function storyView(story: StoryDetails, derived: StoryWithChapters | undefined, settings: Settings): StoryView {
  const meanings = derived?.loaded.map(({ meaning }) => meaning) ?? [];
  const ordinalOf = new Map(story.chapters.map(({ id, ordinal }) => [id, ordinal]));
  const sourced = (value: string, gives: (meaning: Meaning) => boolean): Sourced => ({
    value,
    ordinals: (derived?.loaded ?? []).flatMap(({ id, meaning }) => (gives(meaning) && ordinalOf.get(id)) || []),
  });
  const others = new Set(meanings.flatMap(({ unknown }) => unknown.spoilers));
  return {
    id: story.id,
    title: titleOf(story),
    byline: bylineOf(story),
    house: story.house,
    chapters: story.chapters.length,
    isPublished: story.isPublished,
    isCompleted: story.isCompleted,
    rating: sourced(story.rating, ({ rating }) => rating === story.rating),
    isRatedByIndex: Boolean(derived?.entry.rating),
    spoilers: [
      ...Object.entries(settings.spoilers).map(([code, name]) =>
        sourced(name, ({ spoilers }) => spoilers.includes(code)),
      ),
      ...[...others].map((item) => sourced(item, ({ unknown }) => unknown.spoilers.includes(item))),
    ].filter(({ ordinals }) => ordinals.length > 0),
  };
}

function origin(storyId: number, { ordinals }: Sourced): Content {
  const links = ordinals
    .slice(0, MOST_CHAPTERS_NAMED)
    .map((ordinal, at) => html`${at > 0 && ', '}<a href="/r/${storyId}/${ordinal}">${ordinal}</a>`);
  const more = ordinals.length > MOST_CHAPTERS_NAMED && ` and ${ordinals.length - MOST_CHAPTERS_NAMED} more`;
  return (
    ordinals.length > 0 && html`<span class="muted">from chapter${ordinals.length > 1 && 's'} ${links}${more}</span>`
  );
}

function item(story: StoryView): Html {
  const fromIndex = html`<span class="muted">from the index</span>`;
  const spoilers = story.spoilers.map((spoiler) => html`<li>${spoiler.value} ${origin(story.id, spoiler)}</li>`);
  return html`<li class="card story">
<div><h2><a href="/r/${story.id}">${story.title}</a> ${!story.isPublished && html`<span class="badge warning">unpublished</span>`}</h2>
<p class="muted">by ${story.byline} · ${story.house} · ${plural(story.chapters, 'chapter')} · story ${story.id} · <a href="/stories/${story.id}/edit" aria-label="Correct story ${story.id}">Correct</a></p></div>
<dl class="facts">
<dt>Rating</dt><dd><strong>${story.rating.value}</strong> ${story.isRatedByIndex ? fromIndex : origin(story.id, story.rating)}</dd>
<dt>Status</dt><dd>${story.isCompleted ? 'Complete' : 'In progress'} ${fromIndex}</dd>
<dt>Spoilers</dt><dd>${spoilers.length > 0 ? html`<ul class="spoilers">${spoilers}</ul>` : 'None'}</dd>
</dl>
</li>`;
}

export async function storiesPage(session: Session, search: string, typedPage: string): Promise<Page> {
  const emptied = new Set(await emptiedStoryIds(session));
  const matching = (await searchStories(session, search)).filter((id) => !emptied.has(id));
  const place = paging(typedPage, matching.length, PAGE_SIZE);
  const ids = matching.slice(place.offset, place.offset + place.size);
  const settings = resolveSettings((await readRun(session)).spec.overrides);
  const derived = ids.length > 0 ? await mergeStories(session, await readEntries(session, 'story', ids), settings) : [];
  const views = (await readStories(session, ids)).map((story) =>
    storyView(
      story,
      derived.find(({ id }) => id === story.id),
      settings,
    ),
  );
  const list = html`<div class="toolbar"><strong>${plural(matching.length, 'story', 'stories')}</strong></div>
<ul class="list">${views.map(item)}</ul>${pager('/stories', { search }, place)}`;
  const empty = search
    ? emptyState('Nothing matches', html`<a href="/stories">Show all stories</a>`)
    : emptyState('No stories yet', 'They appear as the index is read.');
  const body = html`<div class="heading"><div><h1>Stories</h1><p class="muted">Each story’s merged values, and the chapters that they came from.</p></div></div>
<form class="card filters" role="search"><label class="grow">Title or author<input type="search" name="search" value="${search}"></label><button>Search</button></form>
${views.length > 0 ? list : empty}`;
  return { title: 'Stories', section: '/stories', body };
}
