import type { ChapterRecord } from '../../model/records.js';
import { shown } from '../../operations/catalog/cells.js';
import { storedWorks } from '../../operations/catalog/stored-works.js';
import { CatalogView, type StoryCells } from '../../operations/catalog/view.js';
import { resolveSettings } from '../../settings/default-settings.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { readRatingCodes } from '../../store/reading/stored-ratings.js';
import { type Html, html } from '../../text/html/template.js';
import { printable } from '../../text/terminal.js';
import { uploadControl } from './correction-controls.js';
import { emptyState, type Page } from './layout.js';

function storyFields(cells: StoryCells, ratings: string[]): Html {
  const field = (label: string, name: keyof StoryCells, isWide = false): Html =>
    html`<label${isWide && html` class="wide"`}>${label}<input name="${name}" value="${cells[name]}"></label>`;
  const options = ratings.map((code) => html`<option${code === cells.rating && html` selected`}>${code}</option>`);
  return html`<fieldset class="card fields"><legend>The story</legend>
${field('Title', 'title')}${field('Author', 'author')}
<label>New e-mail address for the author<input name="email" autocomplete="off"></label>
<label class="wide">Summary<textarea name="summary" rows="3">${cells.summary}</textarea></label>
<label>Rating<select name="rating">${options}</select></label>${field('Language, such as en or de', 'language')}
<label class="tick"><input type="checkbox" name="completed"${cells.completed === 'yes' && html` checked`}>Completed</label>
${field('Tags, as kind: name; kind: name', 'tags', true)}
</fieldset>`;
}

function chapterItem({ id, entry }: { id: number; entry: ChapterRecord }, at: number, isLoaded: boolean): Html {
  const path = printable(entry.path);
  return html`<li class="card" data-chapter="${id}" data-at="${at}">
<div class="problem-head"><code>${path}</code>${!isLoaded && !entry.isSkipped && html`<span class="badge failure">missing</span>`}
<button type="button" data-move="up" aria-label="Move ${path} up">↑</button><button type="button" data-move="down" aria-label="Move ${path} down">↓</button></div>
<div class="fields"><label>Chapter title<input name="chapter_title" value="${shown(entry.title)}"></label>
<label>Move to story (a number, or a new word)<input name="story" autocomplete="off"></label>
<div class="actions"><label class="tick"><input type="checkbox" name="skip"${entry.isSkipped && html` checked`}>Skip</label>${uploadControl(id, entry.path)}</div></div>
</li>`;
}

export async function editStoryPage(session: Session, storyId: number): Promise<Page | undefined> {
  const works = await storedWorks(session, [storyId]);
  const [key] = works.stories.keys();
  if (key === undefined) return undefined;
  const settings = resolveSettings((await readRun(session)).spec.overrides);
  const cells = new CatalogView(works, settings, (chapter) => works.facts.get(chapter.key)).story(key) as StoryCells;
  const chapters = (works.members.get(key) ?? []).map((entry, at) =>
    chapterItem({ id: works.chapterIds.get(entry.key) ?? 0, entry }, at, works.facts.has(entry.key)),
  );
  const form = html`<form id="edit-story" autocomplete="off">${storyFields(cells, await readRatingCodes(session))}
<h2>Chapters, in reading order</h2><ol class="list">${chapters}</ol>
<div class="toolbar"><button class="primary">Save the changes</button><a class="button" href="/r/${storyId}">Read the story</a></div></form>`;
  const body = html`<div class="heading"><div><h1>Correct story ${storyId}</h1>
<p class="muted">Changes are kept in the database as <a href="/corrections">corrections</a>, and can be undone. The archive is not touched.</p></div></div>
${chapters.length > 0 ? form : emptyState('It has no chapter', 'A story is corrected through its chapters.')}`;
  return { title: `Correct ${cells.title}`, section: '/stories', body };
}
