import type { ChapterHead, ChapterText, StoryDetails } from '../store/reading/story-details.js';
import { CLEAN_HTML_CSS } from '../text/html/clean-html.js';
import { type Content, cleaned, type Html, html } from '../text/html/template.js';
import { grouped } from '../text/terminal.js';

// The parts of a story that the reader, the HTML books and the EPUBs share. All of it is valid XHTML.

export const STORY_CSS = `${CLEAN_HTML_CSS}.byline { font-style: italic; }
.note { margin: 1em 0; padding: 0.1em 1em; border-left: 3px solid #999; font-size: 0.92em; }
.note-title { font-weight: bold; margin: 0.4em 0; }
.facts dt { font-weight: bold; }
`;

export const titleOf = ({ title, id }: StoryDetails): string => title.replace(/\p{Cc}/gu, ' ').trim() || `Story ${id}`;
export const bylineOf = ({ authors }: StoryDetails): string => authors.map(({ name }) => name).join(', ');
export const chapterTitle = ({ title, ordinal }: ChapterHead): string =>
  title.replace(/\p{Cc}/gu, ' ').trim() || `Chapter ${ordinal}`;

export function note(title: string, fragment: string): Content {
  return (
    fragment !== '' &&
    html`<aside class="note"><p class="note-title">${title}</p><div>${cleaned(fragment)}</div></aside>`
  );
}

export function facts(story: StoryDetails): Html {
  const rows = new Map<string, string[]>([
    ['rating', [story.rating === 'NR' ? 'Not rated' : story.rating]],
    ['status', [story.isCompleted ? 'Complete' : 'In progress']],
    ['words', [grouped(story.chapters.reduce((sum, { words }) => sum + words, 0))]],
  ]);
  if (story.published) rows.set('published', [story.published.slice(0, 10)]);
  for (const { kind, name } of story.tags) rows.set(kind, [...(rows.get(kind) ?? []), name]);
  const items = [...rows].map(
    ([kind, names]) => html`<dt>${kind.charAt(0).toUpperCase()}${kind.slice(1)}</dt><dd>${names.join(', ')}</dd>`,
  );
  return html`<dl class="facts">${items}</dl>`;
}

export function titlePage(story: StoryDetails): Html {
  return html`<h1>${titleOf(story)}</h1>
<p class="byline">by ${bylineOf(story)}</p>
${facts(story)}
${note('Summary', story.summary)}
${note('Notes', story.notes)}`;
}

export function contents({ chapters }: StoryDetails, linkTo: (chapter: ChapterHead) => string): Html {
  return html`<ol>${chapters.map((chapter) => html`<li><a href="${linkTo(chapter)}">${chapterTitle(chapter)}</a></li>`)}</ol>`;
}

export function chapterSection(chapter: ChapterHead, text: ChapterText): Html {
  return html`<section id="chapter-${chapter.ordinal}" class="chapter">
<h2>${chapterTitle(chapter)}</h2>${chapter.author !== null && html`<p class="byline">by ${chapter.author}</p>`}
${note('Summary', text.summary)}${note('Disclaimer', text.disclaimer)}${note('Notes', text.preNotes)}
<div class="text">${cleaned(text.body)}</div>
${note('End notes', text.postNotes)}
</section>
`;
}
