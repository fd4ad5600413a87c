import type { Term } from '../../store/reading/site-records.js';
import { groupBy } from '../../support/collections.js';
import type { Surroundings } from '../../text/html/clean-html.js';
import type { Html } from '../../text/html/template.js';
import { type Content, cleaned, html } from '../../text/html/template.js';
import { grouped, plural } from '../../text/terminal.js';
import {
  authorFolder,
  BY_DATE,
  BY_TITLE,
  houseFolder,
  LIST_ROOT,
  pageOf,
  ratingFolder,
  seriesFolder,
  tagFolder,
} from './addresses.js';
import { alphabetically, initialOf, inOrder, sortKey } from './alphabet.js';
import { kindName, ratingName } from './cards.js';
import type { Site, SiteFile } from './frame.js';
import type { Holdings, Listing } from './holdings.js';
import type { List } from './paged-list.js';
import { pagedList } from './paged-list.js';
import { reviewList, type ShownReview } from './reviews.js';
import type { Series } from './series.js';

/** What the pages other than the stories' are made from. */
export interface Contents {
  site: Site;
  holdings: Holdings;
  series: Map<number, Series>;
  /** By pen name. */
  bios: Map<number, string>;
  /** By series. */
  seriesReviews: Map<number, ShownReview[]>;
  /** Those that have stories, in the old site's order. */
  houses: Term[];
  ratings: Term[];
  /** For text on a page two folders down. */
  around: Surroundings;
}

/** A line of a list that leads to another list. */
export interface Entry {
  folder: string;
  name: string;
  count: number;
  group: string;
}

/** Above this, a list of stories has a heading for each letter. */
const LONGEST_PLAIN_LIST = 90;

export const storyCount = (count: number): string => plural(count, 'story', 'stories');
export const byTitle = (stories: Iterable<Listing>): Listing[] => alphabetically(stories, (story) => story.titleKey);

export const entryLink = ({ folder, name, count }: Entry, root: string): Html =>
  html`<li><a href="${root}${pageOf(folder)}"><bdi>${name}</bdi></a> <span class="count">${grouped(count)}</span></li>\n`;

type StoryList = Pick<List<Listing>, 'folder' | 'title'> & Partial<List<Listing>>;

const storyList = (site: Site, stories: Listing[], list: StoryList): SiteFile[] =>
  pagedList(site, {
    style: 'cards',
    items: list.items ?? byTitle(stories),
    lead: storyCount(stories.length),
    render: (story) => story.card,
    groupOf: (story) => (stories.length > LONGEST_PLAIN_LIST ? initialOf(story.titleKey) : 'Stories'),
    ...list,
  });

const directory = (site: Site, folder: string, title: string, lead: string, items: Entry[]): SiteFile[] =>
  pagedList(site, {
    folder,
    title,
    lead,
    items,
    style: 'names',
    render: (entry) => entryLink(entry, '../'),
    groupOf: ({ group }) => group,
  });

const alphabetized = (entries: Omit<Entry, 'group'>[]): Entry[] =>
  alphabetically(entries, ({ name }) => sortKey(name)).map((entry) => ({
    ...entry,
    group: initialOf(sortKey(entry.name)),
  }));

const prose = (fragment: string, around: Surroundings): Content =>
  fragment !== '' && html`<div class="prose" dir="auto">${cleaned(fragment, around)}</div>`;

const seriesEntry = ({ id, title, members }: Series): Omit<Entry, 'group'> => ({
  folder: seriesFolder(id),
  name: title,
  count: members.length,
});

function* authorPages({ site, holdings: { authors }, series, bios, around }: Contents): Generator<SiteFile> {
  const seriesBy = groupBy(series.values(), ({ ownerId }) => ownerId);
  const entries = [...authors].map(([id, { label, stories }]) => ({
    folder: authorFolder(id),
    name: label,
    count: stories.length,
  }));
  yield* directory(site, 'authors/', 'Authors', plural(authors.size, 'author'), alphabetized(entries));
  for (const [id, { label, stories }] of authors) {
    const own = alphabetized((seriesBy.get(id) ?? []).map(seriesEntry));
    const before = (): Content => [
      prose(bios.get(id) ?? '', around),
      own.length > 0 &&
        html`<h2 class="group">Series</h2><ul class="names">${own.map((entry) => entryLink(entry, LIST_ROOT))}</ul>`,
    ];
    yield* storyList(site, stories, { folder: authorFolder(id), title: label, before });
  }
}

function* seriesPages({
  site,
  holdings: { authors },
  series: all,
  seriesReviews,
  around,
}: Contents): Generator<SiteFile> {
  if (all.size === 0) return;
  yield* directory(
    site,
    'series/',
    'Series',
    plural(all.size, 'series', 'series'),
    alphabetized([...all.values()].map(seriesEntry)),
  );
  const link = (folder: string, name: string): Html =>
    html`<a href="${LIST_ROOT}${pageOf(folder)}"><bdi>${name}</bdi></a>`;
  for (const { id, title, summary, members, ownerId, parentId } of all.values()) {
    const [owner, parent, reviews] = [authors.get(ownerId ?? 0), all.get(parentId ?? 0), seriesReviews.get(id)];
    yield* pagedList(site, {
      folder: seriesFolder(id),
      title,
      lead: html`A series${owner && html` by ${link(authorFolder(ownerId ?? 0), owner.label)}`} in ${plural(members.length, 'part')}${parent && html`, within ${link(seriesFolder(parent.id), parent.title)}`}`,
      before: () => prose(summary, around),
      after: () => reviews && reviewList(reviews, around),
      style: 'cards',
      items: members,
      groupOf: () => 'In reading order',
      render: (member) =>
        'story' in member
          ? member.story.card
          : html`<li class="card"><h3>${link(seriesFolder(member.series.id), member.series.title)}</h3><p class="brief">A series in ${plural(member.series.members.length, 'part')}</p></li>\n`,
    });
  }
}

export const tagEntries = ({ tags }: Holdings): Entry[] =>
  alphabetically(tags.values(), ({ label }) => sortKey(label.name))
    .sort((a, b) => inOrder(a.label.kind, b.label.kind))
    .map(({ label, stories }) => ({
      folder: tagFolder(label),
      name: label.name.trim() || 'Unnamed',
      count: stories.length,
      group: kindName(label.kind) || 'Tag',
    }));

export const houseEntries = ({ houses, holdings }: Contents): Entry[] =>
  houses.map(({ name }) => ({
    folder: houseFolder(name),
    name: name.trim() || 'Unnamed',
    count: holdings.houses.get(name)?.length ?? 0,
    group: 'Houses',
  }));

export const ratingEntries = ({ ratings, holdings }: Contents): Entry[] =>
  ratings.map(({ name }) => ({
    folder: ratingFolder(name),
    name: ratingName(name),
    count: holdings.ratings.get(name)?.length ?? 0,
    group: 'Ratings',
  }));

/** Every list of the site, with the authors' and the series' pages. */
export function* listPages(contents: Contents): Generator<SiteFile> {
  const { site, holdings, houses, ratings, around } = contents;
  const all = byTitle(holdings.stories.values());
  yield* storyList(site, all, {
    folder: BY_TITLE,
    title: 'Stories by title',
    items: all,
    groupOf: (story) => initialOf(story.titleKey),
  });
  yield* storyList(site, all, {
    folder: BY_DATE,
    title: 'Stories by date',
    lead: `${storyCount(all.length)}, the newest first`,
    items: all.toSorted((a, b) => inOrder(b.published, a.published)),
    groupOf: ({ published }) => published.slice(0, 4) || 'Undated',
  });
  yield* authorPages(contents);
  yield* seriesPages(contents);

  yield* directory(site, 'tags/', 'Tags', plural(holdings.tags.size, 'tag'), tagEntries(holdings));
  for (const { label, stories } of holdings.tags.values())
    yield* storyList(site, stories, {
      folder: tagFolder(label),
      title: label.name.trim() || 'Unnamed',
      lead: `${kindName(label.kind) || 'Tag'} · ${storyCount(stories.length)}`,
    });

  for (const [folder, noun, terms, entries, shelves] of [
    ['houses/', 'house', houses, houseEntries(contents), holdings.houses],
    ['ratings/', 'rating', ratings, ratingEntries(contents), holdings.ratings],
  ] as const) {
    yield* directory(site, folder, `${kindName(noun)}s`, plural(terms.length, noun), entries);
    for (const [at, { name, description }] of terms.entries()) {
      const entry = entries[at] as Entry;
      yield* storyList(site, shelves.get(name) ?? [], {
        folder: entry.folder,
        title: entry.name,
        lead: `${kindName(noun)} · ${storyCount(entry.count)}`,
        ...(description && { before: () => prose(description, around) }),
      });
    }
  }
}
