import { type FindLink, linkHook } from '../../exporters/stories/story-links.js';
import {
  about,
  chapterSection,
  chapterTitle,
  gapMark,
  heading,
  languageOf,
  titleOf,
} from '../../exporters/stories/story-markup.js';
import { firstWithText, pictureHook, pictureName } from '../../exporters/stories/story-parts.js';
import type { Session } from '../../store/mysql/connection.js';
import { type Comment, readComments } from '../../store/reading/comments.js';
import { picturesOf } from '../../store/reading/pictures.js';
import {
  type ChapterHead,
  NO_TEXT,
  readChapterText,
  readStories,
  type StoryDetails,
} from '../../store/reading/story-details.js';
import type { Surroundings } from '../../text/html/clean-html.js';
import { type Content, cleaned, type Html, html } from '../../text/html/template.js';
import { emptyState, type Page } from './layout.js';

/** Absent or not a number: the first chapter. Past the end: the last. */
function chosenChapter({ chapters }: StoryDetails, typed = ''): ChapterHead | undefined {
  const ordinal = /^\d+$/.test(typed) ? Math.max(1, Number(typed)) : 1;
  return chapters[Math.min(ordinal, chapters.length) - 1];
}

function turner({ id, chapters }: StoryDetails, { ordinal }: ChapterHead, label: string): Html {
  const link = (to: number, rel: string, text: string): Html =>
    chapters[to - 1] ? html`<a class="button" rel="${rel}" href="/r/${id}/${to}">${text}</a>` : html`<span></span>`;
  return html`<nav class="pager" aria-label="${label}">${link(ordinal - 1, 'prev', '← Previous')}<span>${ordinal} of ${chapters.length}</span>${link(ordinal + 1, 'next', 'Next →')}</nav>`;
}

function commentList(comments: Comment[]): Content {
  const items = comments.map(({ about, name, body, score, posted }) => {
    const details = [`on the ${about}`, posted?.slice(0, 10), score !== null && `score ${score}`]
      .filter(Boolean)
      .join(' · ');
    return html`<li><p><strong>${name}</strong> <span class="muted">${details}</span></p><div>${cleaned(body)}</div></li>`;
  });
  return items.length > 0 && html`<section class="card comments"><h2>Comments</h2><ul>${items}</ul></section>`;
}

export async function readerPage(
  session: Session,
  storyId: number,
  typedChapter: string | undefined,
  links: () => Promise<FindLink>,
): Promise<Page | undefined> {
  const [story] = await readStories(session, [storyId]);
  if (!story) return undefined;
  const chapter = chosenChapter(story, typedChapter);
  const chapterText = chapter ? await readChapterText(session, chapter.id) : NO_TEXT;
  const hasLinks = [story.summary, story.notes, ...Object.values(chapterText)].some((part) => /href/i.test(part));
  const find = hasLinks ? await links() : () => undefined;
  const aroundChapter = async (chapterId: number): Promise<Surroundings> => ({
    link: linkHook(find, { story, chapterId }, (to) =>
      to.storyId ? `/r/${to.storyId}/${to.ordinal ?? 1}` : undefined,
    ),
    picture: pictureHook(
      await picturesOf(session, [chapterId]),
      (picture) => `/pictures/${chapterId}/${pictureName(picture)}`,
    ),
  });
  const contents = story.chapters.map(
    (other) =>
      html`<li><a href="/r/${story.id}/${other.ordinal}"${other === chapter && html` aria-current="page"`}>${chapterTitle(other)}${gapMark(other)}</a></li>`,
  );
  const downloads = html`<p class="downloads"><a class="button" href="/download/${story.id}.epub">Download EPUB</a> <a class="button" href="/download/${story.id}.html">Download HTML</a></p>`;
  const text = chapter
    ? html`${turner(story, chapter, 'Chapters')}
<article class="card"${languageOf(story)}>${!chapter.isPublished && html`<p><span class="badge warning">hidden on the old site</span></p>`}${chapterSection(chapter, chapterText, await aroundChapter(chapter.id))}</article>
${turner(story, chapter, 'Chapters, at the end')}`
    : emptyState(
        'No chapter is loaded',
        html`Its files may be waiting, or among the <a href="/failures">failures</a>.`,
      );
  const body = html`<div class="reader">
<header class="card"><div>${heading(story)}${!story.isPublished && html`<p><span class="badge warning">unpublished</span></p>`}
<p class="to-about"><a href="#about">Details and contents</a></p></div>
<div id="about">${about(story, await aroundChapter(firstWithText(story)))}${story.isPublished && downloads}
<p><a href="/stories/${story.id}/edit">Correct this story</a></p>
${contents.length > 0 && html`<details${contents.length <= 12 && html` open`}><summary>Contents</summary><ol class="contents">${contents}</ol></details>`}</div></header>
<div>${text}${commentList(await readComments(session, story.id, chapter?.id ?? 0))}</div>
</div>`;
  return { title: titleOf(story), section: '/stories', body };
}
