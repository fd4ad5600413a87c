import { shareOf, sum } from '../../support/collections.js';
import { type Content, html } from '../../text/html/template.js';
import { plural } from '../../text/terminal.js';
import { authorFolder, BY_DATE, BY_TITLE, pageOf } from './addresses.js';
import { alphabetically, inOrder, sortKey } from './alphabet.js';
import { cardAtTop, commaList } from './cards.js';
import { framed, type Site, searchForm } from './frame.js';
import type { Holdings } from './holdings.js';
import type { Contents, Entry } from './list-pages.js';
import { byTitle, entryLink, houseEntries, storyCount, tagEntries } from './list-pages.js';
import type { Series } from './series.js';

const STORIES_SHOWN = 8;
const ENTRIES_SHOWN = 12;

/** The sections that have something to choose among. The front page leads to the others too. */
export const menuOf = ({ stories, tags, ratings, houses }: Holdings, series: Map<number, Series>): Site['menu'] =>
  [
    { folder: BY_TITLE, label: 'Titles', isUseful: true },
    { folder: 'authors/', label: 'Authors', isUseful: true },
    { folder: BY_DATE, label: 'Newest', isUseful: shareOf([...stories.values()], ({ published }) => published) > 0.25 },
    { folder: 'tags/', label: 'Tags', isUseful: tags.size > 0 },
    { folder: 'series/', label: 'Series', isUseful: series.size > 0 },
    { folder: 'houses/', label: 'Houses', isUseful: houses.size > 1 },
    { folder: 'ratings/', label: 'Ratings', isUseful: ratings.size > 1 },
    { folder: 'search/', label: 'Search', isUseful: true },
  ].flatMap(({ isUseful, ...item }) => (isUseful ? item : []));

/** The largest, in their own order. */
function sampler(heading: string, entries: Entry[]): Content {
  const largest = new Set(entries.toSorted((a, b) => b.count - a.count).slice(0, ENTRIES_SHOWN));
  return (
    entries.length > 1 &&
    html`<section><h2 class="group">${heading}</h2><ul class="names">${entries.filter((entry) => largest.has(entry)).map((entry) => entryLink(entry, ''))}</ul></section>`
  );
}

export function frontPage(contents: Contents): Buffer[] {
  const { site, holdings, series } = contents;
  const stories = [...holdings.stories.values()];
  const dated = stories.filter(({ updated }) => updated).sort((a, b) => inOrder(b.updated, a.updated));
  // A few dates among many stories say little about the archive.
  const isDated = dated.length > stories.length / 2;
  const step = Math.max(1, Math.floor(stories.length / STORIES_SHOWN));
  const spread = byTitle(stories).filter((_, at) => at % step === step >> 1);
  const shown = (isDated ? dated : spread).slice(0, STORIES_SHOWN);
  const years = [
    ...new Set(
      [dated.flatMap(({ published }) => published || []).sort()[0], dated[0]?.updated].flatMap(
        (day) => day?.slice(0, 4) ?? [],
      ),
    ),
  ];
  const lead = `${storyCount(stories.length)} by ${plural(holdings.authors.size, 'author')} · ${plural(
    sum(stories, ({ words }) => words),
    'word',
  )}${isDated ? ` · ${years.join('–')}` : ''}`;
  const ways = [
    [BY_TITLE, 'title'],
    ['authors/', 'author'],
    [BY_DATE, 'date'],
    ...(series.size > 0 ? [['series/', 'series']] : []),
    ['tags/', 'tag'],
    ['houses/', 'house'],
    ['ratings/', 'rating'],
  ].map(([folder = '', name]) => html`<a href="${pageOf(folder)}">${name}</a>`);
  const authors = [...holdings.authors].map(
    ([
      id,
      {
        label,
        stories: { length },
      },
    ]) => ({ folder: authorFolder(id), name: label, count: length, group: '' }),
  );
  return framed(site, { path: 'index.html', description: lead }, [
    html`<header class="welcome"><h1 dir="auto">${site.title}</h1><p>${lead}</p>${searchForm('', 'page')}<p>Or browse by ${commaList(ways)}.</p></header>
<div class="front"><section><h2 class="group">${isDated ? 'The latest' : 'From the shelves'}</h2><ul class="cards">\n`,
    ...shown.map(({ card }) => cardAtTop(card)),
    html`</ul><p class="onward"><a class="button" href="${pageOf(isDated ? BY_DATE : BY_TITLE)}">All stories →</a></p></section>
<div>${sampler('Houses', houseEntries(contents))}${sampler('Common tags', tagEntries(holdings))}${sampler(
      'Authors with most stories',
      alphabetically(authors, ({ name }) => sortKey(name)),
    )}</div></div>`,
  ]);
}
