import type { ChapterHead, StoryDetails } from '../../store/reading/story-details.js';
import { groupBy, tally } from '../../support/collections.js';
import type { Surroundings } from '../../text/html/clean-html.js';
import { safeAddress } from '../../text/html/safe-address.js';
import type { Html } from '../../text/html/template.js';
import { type Content, cleaned, html } from '../../text/html/template.js';
import { languageName } from '../../text/languages.js';
import { plural } from '../../text/terminal.js';
import { bookFileName } from '../books/book-kinds.js';
import { restrictionsOf } from '../selection.js';
import {
  chapterPieces,
  chapterTitle,
  gapMark,
  languageOf,
  note,
  type Piece,
  statusOf,
  titleOf,
} from '../stories/story-markup.js';
import type { ChapterPart } from '../stories/story-parts.js';
import {
  authorFolder,
  houseFolder,
  pageOf,
  ratingFolder,
  rootFrom,
  seriesFolder,
  storyFolder,
  storyPage,
} from './addresses.js';
import {
  byline,
  commaList,
  inLanguageOf,
  kindName,
  listedTags,
  nameOf,
  ratingName,
  shortened,
  tagLink,
  updatedOn,
  wordCount,
} from './cards.js';
import { framed, type PageHead, type Site } from './frame.js';
import { reviewList, type ShownReview } from './reviews.js';
import type { SeriesPlace } from './series.js';

export interface SiteStory extends StoryDetails {
  /** Its summary as plain text. */
  description: string;
  /** HTML: what the old site warned of for its rating. */
  ratingWarning: string;
  series: SeriesPlace[];
  reviews: ShownReview[];
}

const WORDS_A_MINUTE = 240;
/** With more, the title page leaves each chapter's reviews to that chapter's page. */
const MOST_REVIEWS_TOGETHER = 200;

function readingTime(words: number): string {
  const minutes = Math.max(1, Math.round(words / WORDS_A_MINUTE));
  return `about ${minutes < 90 ? plural(minutes, 'minute') : plural(Math.round(minutes / 60), 'hour')}`;
}

function linkedFacts(story: SiteStory, { menu }: Site, root: string): Html {
  const link = (folder: string, text: string): Html => html`<a href="${root}${pageOf(folder)}">${text}</a>`;
  const [published, updated, words] = [story.published?.slice(0, 10), updatedOn(story), wordCount(story)];
  const elsewhere = story.tags.flatMap(({ kind, name }) => (kind === 'link' && safeAddress(name)) || []);
  const rows: [string, Content[]][] = [
    ['Rating', [link(ratingFolder(story.rating), ratingName(story.rating))]],
    [
      'House',
      menu.some(({ folder }) => folder === 'houses/')
        ? [link(houseFolder(story.house), story.house.trim() || 'Unnamed')]
        : [],
    ],
    ['Series', story.series.map(({ id, title }) => link(seriesFolder(id), title))],
    ...[...groupBy(listedTags(story), ({ kind }) => kind)].map(([kind, tags]): [string, Content[]] => [
      kindName(kind) || 'Tag',
      tags.map((tag) => tagLink(tag, root)),
    ]),
    ['Language', story.language === 'en' ? [] : [languageName(story.language)]],
    ['Status', [statusOf(story)]],
    ['Length', [plural(words, 'word'), readingTime(words)]],
    ['Published', published ? [published] : []],
    ['Updated', updated && updated !== published ? [updated] : []],
    ['Also at', elsewhere.map((address) => html`<a href="${address}" rel="nofollow noreferrer">${address}</a>`)],
  ];
  return html`<dl class="facts">${rows.map(([name, values]) => values.length > 0 && html`<dt>${name}</dt><dd>${commaList(values)}</dd>`)}</dl>`;
}

const downloads = (story: SiteStory, { hasBooks }: Site, root: string): Content =>
  hasBooks &&
  (['epub', 'html'] as const).map(
    (kind) =>
      html`<a class="button" download href="${root}${storyFolder(story.id)}${bookFileName(story, kind)}">Download ${kind.toUpperCase()}</a>`,
  );

const storyNotes = (story: SiteStory, around: Surroundings): Html =>
  html`<div${languageOf(story)}>${note('Summary', story.summary, around)}${note('Notes', story.notes, around)}</div>`;

/** What the old site put in front of a story stands in front of each of its pages, since a link may lead to any. */
function behindWarning(story: SiteStory, root: string, content: Piece[]): Piece[] {
  const restrictions = restrictionsOf(story);
  if (restrictions.length === 0) return content;
  const isForAdults = restrictions.includes('age-check');
  const warnings = story.tags.flatMap(({ kind, name }) => (/^warnings?$/.test(kind) ? name : []));
  return [
    html`<section class="warning"><h2>${isForAdults ? 'Age check: this story is for adults' : 'This story has a warning'}</h2>
<p>It is rated ${ratingName(story.rating)}.${warnings.length > 0 && ` Warnings: ${warnings.join(', ')}.`}</p>${story.ratingWarning && html`<div dir="auto">${cleaned(story.ratingWarning, { isInPage: true })}</div>`}
<p><a href="${root}index.html">Back to the front page</a></p></section>
<details class="gate"><summary class="button primary">${isForAdults ? 'I am old enough: show the story' : 'Show the story'}</summary>\n`,
    ...content,
    html`</details>`,
  ];
}

const headOf = (story: SiteStory, path: string, title: string): PageHead => ({
  path,
  title: story.authors.length > 0 ? `${title}, by ${story.authors.map(nameOf).join(', ')}` : title,
  description: restrictionsOf(story).length > 0 ? '' : shortened(story.description, 200),
  isForAdults: restrictionsOf(story).includes('age-check'),
  isNoindex: story.isNoindex,
});

/** `around` is for the summary and the notes. */
export function storyTitlePage(site: Site, story: SiteStory, around: Surroundings): Buffer[] {
  const path = storyPage(story.id);
  const root = rootFrom(path);
  const chapterAddress = (ordinal: number): string => `${ordinal}/index.html`;
  const reviewCounts = tally(story.reviews.map(({ ordinal }) => ordinal));
  const chapters = story.chapters.map((chapter) => {
    const { ordinal, gap, words } = chapter;
    const reviews = reviewCounts.get(ordinal);
    const details =
      !gap &&
      html` <span class="muted">${plural(words, 'word')}${reviews && html` · <a href="${chapterAddress(ordinal)}#reviews">${plural(reviews, 'review')}</a>`}</span>`;
    return html`<li><div><a href="${chapterAddress(ordinal)}"><bdi>${chapterTitle(chapter)}</bdi>${gapMark(chapter)}</a>${details}</div></li>\n`;
  });
  const reviews = story.reviews.filter(({ ordinal }) => !ordinal || story.reviews.length <= MOST_REVIEWS_TOGETHER);
  const subjectOf = ({ ordinal }: ShownReview): Content =>
    ordinal !== undefined &&
    story.chapters.length > 1 &&
    html`on <a href="${chapterAddress(ordinal)}">chapter ${ordinal}</a>`;
  const content = html`${storyNotes(story, around)}
<p class="actions"><a class="button primary" id="start" href="${chapterAddress(1)}">Start reading</a>${downloads(story, site, root)}</p>
${linkedFacts(story, site, root)}
<nav aria-label="Contents" id="contents"><h2 class="group">Contents</h2><ol class="contents">${chapters}</ol></nav>
${reviews.length > 0 && reviewList(reviews, { ...around, picture: undefined }, subjectOf)}`;
  return framed(site, headOf(story, path, titleOf(story)), [
    html`<div class="story" data-story="${story.id}"><header class="heading"><h1${inLanguageOf(story)}>${titleOf(story)}</h1>${byline(story, root)}</header>\n`,
    ...behindWarning(story, root, [content]),
    html`</div>`,
  ]);
}

function turner({ chapters }: SiteStory, { ordinal }: ChapterHead, label: string): Content {
  const link = (to: number, rel: string, text: string): Html =>
    chapters[to - 1]
      ? html`<a class="button" rel="${rel}" href="../${to}/index.html">${text}</a>`
      : html`<span></span>`;
  return (
    chapters.length > 1 &&
    html`<nav class="pager" aria-label="${label}">${link(ordinal - 1, 'prev', '← Previous')}<a href="../index.html#contents" title="Contents">Chapter ${ordinal} of ${chapters.length}</a>${link(ordinal + 1, 'next', 'Next →')}</nav>`
  );
}

/** Where to go after the last chapter. */
function onward(story: SiteStory, root: string): Html {
  const sequels = story.series.map(
    ({ title, next }) =>
      next && html`<a class="button primary" href="${root}${storyPage(next.id)}">Next in ${title}: ${next.title}</a>`,
  );
  const authors = story.authors
    .slice(0, 3)
    .map(
      (author) =>
        html`<a class="button" href="${root}${pageOf(authorFolder(author.id))}">More by ${nameOf(author)}</a>`,
    );
  return html`<p class="actions onward">${sequels}${authors}</p>`;
}

/** `storyAround` is for the story's summary and notes, which the first chapter's page has too. */
export function chapterPage(
  site: Site,
  story: SiteStory,
  part: ChapterPart,
  around: Surroundings,
  storyAround: Surroundings,
): Buffer[] {
  const { chapter } = part;
  const path = storyPage(story.id, chapter.ordinal);
  const root = rootFrom(path);
  const isOnly = story.chapters.length === 1;
  const reviews = story.reviews.filter(({ ordinal }) => isOnly || ordinal === chapter.ordinal);
  const details =
    chapter.ordinal === 1 &&
    html`<details class="about"><summary>About this story</summary>${storyNotes(story, storyAround)}${linkedFacts(story, site, root)}${site.hasBooks && html`<p class="actions">${downloads(story, site, root)}</p>`}</details>\n`;
  const repeatsTitle = isOnly && ['', titleOf(story)].includes(chapter.title.trim());
  return framed(site, headOf(story, path, isOnly ? titleOf(story) : `${titleOf(story)}: ${chapterTitle(chapter)}`), [
    html`<div class="story" data-story="${story.id}" data-chapter="${chapter.ordinal}"><header class="heading"><h1${inLanguageOf(story)}><a href="../index.html">${titleOf(story)}</a></h1>${byline(story, root)}</header>\n`,
    ...behindWarning(story, root, [
      html`${details}${turner(story, chapter, 'Chapters')}\n<article${languageOf(story)}${repeatsTitle && html` class="untitled"`}>`,
      ...chapterPieces(part, around),
      html`</article>\n${turner(story, chapter, 'Chapters, at the end')}${chapter.ordinal === story.chapters.length && onward(story, root)}
${reviews.length > 0 && reviewList(reviews, { ...around, picture: undefined })}`,
    ]),
    html`</div>`,
  ]);
}
