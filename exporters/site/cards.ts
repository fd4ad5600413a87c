import { NOT_RATED } from '../../settings/settings.js';
import type { Author, StoryDetails, StoryTag } from '../../store/reading/story-details.js';
import { sum } from '../../support/collections.js';
import { cleanHtml } from '../../text/html/clean-html.js';
import { visibleText } from '../../text/html/plain-text.js';
import type { Html } from '../../text/html/template.js';
import { type Content, html } from '../../text/html/template.js';
import { grouped, plural } from '../../text/terminal.js';
import { missingIn, type Redact, restrictionsOf } from '../selection.js';
import { titleOf } from '../stories/story-markup.js';
import { authorFolder, LIST_ROOT, pageOf, storyPage, tagFolder } from './addresses.js';

const LONGEST_SUMMARY = 450;
const MOST_TAGS = 10;

export const ratingName = (rating: string): string => (rating === NOT_RATED ? 'Not rated' : rating);
export const kindName = (kind: string): string => kind.charAt(0).toUpperCase() + kind.slice(1);
export const nameOf = ({ name }: Author): string => name.replace(/\p{Cc}/gu, ' ').trim() || 'Unnamed';

/** The tags that stories are listed by. */
export function listedTags({ tags }: StoryDetails): StoryTag[] {
  const listed = tags.filter(({ kind, series }) => !series && kind !== 'restriction' && kind !== 'link');
  return [...new Map(listed.map((tag) => [`${tag.kind}\n${tag.name}`, tag])).values()];
}

/** What a reader sees of HTML, on one line. Taking out its markup can put an address together. */
export const wordsOf = (fragment: string, redact: Redact): string => redact(visibleText(cleanHtml(fragment))).trim();

export function shortened(text: string, most = LONGEST_SUMMARY): string {
  return text.length <= most
    ? text
    : `${text
        .slice(0, most)
        .replace(/\s\S{0,30}$/, '')
        .toWellFormed()
        .replace(/\ufffd$/, '')}…`;
}

export const wordCount = ({ chapters }: StoryDetails): number => sum(chapters, ({ words }) => words);

/** The day of its newest chapter. */
export const updatedOn = ({ chapters, published }: StoryDetails): string =>
  chapters
    .reduce((latest, { gap, published: own }) => (!gap && own && own > latest ? own : latest), published ?? '')
    .slice(0, 10);

export function restrictionName(story: StoryDetails): string {
  const restrictions = restrictionsOf(story);
  return restrictions.includes('age-check') ? 'For adults' : restrictions.length > 0 ? 'Has a warning' : '';
}

/** A story of one chapter has no need of a title page on the way in. */
export const wayInto = ({ id, chapters }: StoryDetails): string => storyPage(id, chapters.length === 1 ? 1 : undefined);

export function briefFacts(story: StoryDetails): string {
  const missing = missingIn(story).length;
  const { length } = story.chapters;
  return [
    story.rating !== NOT_RATED && story.rating,
    plural(wordCount(story), 'word'),
    length > 1 && `${plural(length, 'chapter')}${missing > 0 ? ` (${grouped(missing)} missing)` : ''}`,
    story.isCompleted && missing === 0 && 'Complete',
    story.published?.slice(0, 10),
  ]
    .filter(Boolean)
    .join(' · ');
}

export const commaList = (items: Content[]): Content => items.map((item, at) => [at > 0 && ', ', item]);

export const byline = ({ authors }: StoryDetails, root: string): Content =>
  authors.length > 0 &&
  html`<p class="byline">by ${commaList(authors.map((author) => html`<a href="${root}${pageOf(authorFolder(author.id))}"><bdi>${nameOf(author)}</bdi></a>`))}</p>`;

export const tagLink = (tag: StoryTag, root: string): Html =>
  html`<a href="${root}${pageOf(tagFolder(tag))}">${tag.name.trim() || 'Unnamed'}</a>`;

export const inLanguageOf = ({ language }: StoryDetails): Html =>
  html`${language !== 'en' && html` lang="${language}"`} dir="auto"`;

/** A story as an item of a list. `summary` is plain text. */
export function card(story: StoryDetails, summary: string): Html {
  const tags = listedTags(story);
  const restriction = restrictionName(story);
  const more = tags.length > MOST_TAGS && html`<li class="more">and ${tags.length - MOST_TAGS} more</li>`;
  return html`<li class="card"><h3${inLanguageOf(story)}><a href="${LIST_ROOT}${wayInto(story)}">${titleOf(story)}</a></h3>${byline(story, LIST_ROOT)}${restriction && html`<p class="badge">${restriction}</p>`}${summary && html`<p class="summary"${inLanguageOf(story)}>${shortened(summary)}</p>`}${tags.length > 0 && html`<ul class="tags">${tags.slice(0, MOST_TAGS).map((tag) => html`<li>${tagLink(tag, LIST_ROOT)}</li>`)}${more}</ul>`}<p class="brief">${briefFacts(story)}</p></li>
`;
}

/** A card for the front page. Text has its quotes escaped, so only links can match. */
export const cardAtTop = (bytes: Buffer): Buffer =>
  Buffer.from(bytes.toString().replaceAll(`href="${LIST_ROOT}`, 'href="'));
