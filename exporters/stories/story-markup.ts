import type { ChapterHead, ChapterText, StoryDetails } from '../../store/reading/story-details.js';
import { CLEAN_HTML_CSS } from '../../text/html/allowed-markup.js';
import type { Surroundings } from '../../text/html/clean-html.js';
import { cleanBytes } from '../../text/html/clean-html.js';
import { Footnotes } from '../../text/html/footnotes.js';
import { type Content, cleaned, type Html, html } from '../../text/html/template.js';
import { isRightToLeft } from '../../text/languages.js';
import { grouped } from '../../text/terminal.js';
import { missingIn, restrictionsOf } from '../selection.js';
import type { ChapterPart } from './story-parts.js';

// The parts of a story that the reader, the HTML books and the EPUBs share. All of it is valid XHTML.

export const STORY_CSS = `${CLEAN_HTML_CSS}.byline { font-style: italic; }
.note { margin: 1em 0; padding: 0.1em 1em; border-left: 3px solid #999; font-size: 0.92em; }
.note-title { font-weight: bold; margin: 0.4em 0; }
.gap { padding: 1em; border: 1px dashed #999; font-style: italic; }
.restriction { padding: 1em; border: 2px solid #999; font-weight: bold; }
.facts dt { font-weight: bold; }
`;

export const NOINDEX = html`<meta name="robots" content="noindex, noarchive">`;

export const titleOf = ({ title, id }: StoryDetails): string => title.replace(/\p{Cc}/gu, ' ').trim() || `Story ${id}`;
export const bylineOf = ({ authors }: StoryDetails): string => authors.map(({ name }) => name).join(', ');
export const chapterTitle = ({ title, ordinal }: ChapterHead): string =>
  title.replace(/\p{Cc}/gu, ' ').trim() || `Chapter ${ordinal}`;

export function note(title: string, fragment: string, around?: Surroundings): Content {
  return (
    fragment !== '' &&
    html`<div class="note" role="note"><p class="note-title">${title}</p><div dir="auto">${cleaned(fragment, around)}</div></div>`
  );
}

export const languageOf = ({ language }: StoryDetails): Html =>
  html` lang="${language}"${isRightToLeft(language) && html` dir="rtl"`}`;

export function statusOf(story: StoryDetails): string {
  const missing = missingIn(story);
  const status = story.isCompleted ? 'Complete' : 'In progress';
  if (missing.length === 0) return status;
  return `${status}, but ${missing.length === 1 ? `chapter ${missing} is` : `chapters ${missing.join(', ')} are`} missing`;
}

export const gapMark = ({ gap }: ChapterHead): string => (gap ? ` (${gap === 'missing' ? gap : 'left out'})` : '');

export function facts(story: StoryDetails): Html {
  const rows = new Map<string, string[]>([
    ['rating', [story.rating === 'NR' ? 'Not rated' : story.rating]],
    ['status', [statusOf(story)]],
    ['words', [grouped(story.chapters.reduce((sum, { words }) => sum + words, 0))]],
  ]);
  if (story.published) rows.set('published', [story.published.slice(0, 10)]);
  for (const { kind, name } of story.tags) rows.set(kind, [...(rows.get(kind) ?? []), name]);
  const items = [...rows].map(
    ([kind, names]) => html`<dt>${kind.charAt(0).toUpperCase()}${kind.slice(1)}</dt><dd>${names.join(', ')}</dd>`,
  );
  return html`<dl class="facts">${items}</dl>`;
}

export const heading = (story: StoryDetails): Html => html`<h1>${titleOf(story)}</h1>
<p class="byline">by ${bylineOf(story)}</p>`;

export const about = (story: StoryDetails, around?: Surroundings): Html => html`${facts(story)}
${note('Summary', story.summary, around)}
${note('Notes', story.notes, around)}`;

const RESTRICTION_NOTICES = Object.entries({
  'members-only': 'This story was for the old site’s members only.',
  'age-check': 'This story is for adults.',
  warning: 'This story has a warning: see its rating before you read on.',
});

function restrictionNotice(story: StoryDetails): Content {
  const notices = RESTRICTION_NOTICES.flatMap(([name, text]) => (restrictionsOf(story).includes(name) ? text : []));
  return notices.length > 0 && html`<p class="restriction" lang="en">${notices.join(' ')}</p>\n`;
}

export const titlePage = (story: StoryDetails, around: Surroundings): Html =>
  html`${heading(story)}\n${restrictionNotice(story)}${about(story, around)}`;

export function contents({ chapters }: StoryDetails, linkTo: (chapter: ChapterHead) => string): Html {
  return html`<ol>${chapters.map((chapter) => html`<li><a href="${linkTo(chapter)}">${chapterTitle(chapter)}${gapMark(chapter)}</a></li>`)}</ol>`;
}

export const GAP_TEXT = {
  missing: 'This chapter is missing: it could not be recovered from the old site.',
  withheld: 'This chapter is left out at its writer’s wish.',
};

/** A chapter as what stands before its body, the body, and what follows. `linkedBody` is the body if it has footnotes. */
function section<Body>(
  chapter: ChapterHead,
  { summary, disclaimer, preNotes, postNotes }: Omit<ChapterText, 'body'>,
  linkedBody: string,
  outside: Surroundings,
  cleanBody: (around: Surroundings) => Body,
): (Html | Body)[] {
  const top = html`<section id="chapter-${chapter.ordinal}" class="chapter">
<h2>${chapterTitle(chapter)}</h2>${chapter.author !== null && html`<p class="byline">by ${chapter.author}</p>`}
`;
  if (chapter.gap) return [html`${top}<p class="gap" lang="en">${GAP_TEXT[chapter.gap]}</p>\n</section>\n`];
  const footnotes = new Footnotes(`note-${chapter.ordinal}`, [summary, disclaimer, preNotes, linkedBody, postNotes]);
  const around = { ...outside, footnotes };
  return [
    html`${top}${note('Summary', summary, around)}${note('Disclaimer', disclaimer, around)}${note('Notes', preNotes, around)}
<div class="text" dir="auto">`,
    cleanBody(around),
    html`</div>
${note('End notes', postNotes, around)}${footnotes.unplaced().map((id) => html`<span id="${id}"></span>`)}
</section>
`,
  ];
}

export const chapterSection = (chapter: ChapterHead, text: ChapterText, outside: Surroundings): Html[] =>
  section(chapter, text, text.body, outside, (around) => cleaned(text.body, around));

/** Safe markup, as text or as UTF-8. */
export type Piece = Html | Buffer;

export const bytesOf = (pieces: Piece[]): Buffer[] =>
  pieces.map((piece) => (Buffer.isBuffer(piece) ? piece : Buffer.from(piece.text)));

/** The same as `chapterSection`, with a body that stays bytes. */
export function chapterPieces({ chapter, text }: ChapterPart, outside: Surroundings): Piece[] {
  const { body } = text;
  const hasFootnotes = body.includes('#') && /<a\s[^<>]*#/i.test(body.toString('latin1'));
  return section(chapter, text, hasFootnotes ? body.toString() : '', outside, (around) => cleanBytes(body, around));
}
