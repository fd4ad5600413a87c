import { hintFor } from '../../model/hints.js';
import {
  countProblems,
  findItems,
  type ProblemFilter,
  type ProblemItem,
  type ProblemStory,
  readItems,
  type Severity,
} from '../../store/ledger/problems.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { readHouseNames } from '../../store/target/lookup-values.js';
import { sum } from '../../support/collections.js';
import { type Content, type Html, html } from '../../text/html/template.js';
import { grouped, plural, printable } from '../../text/terminal.js';
import type { Excerpt } from '../excerpt.js';
import { correctButton, uploadControl } from './correction-controls.js';
import { address, emptyState, type Page, pager, paging } from './layout.js';

const PAGE_SIZE = 50;

export type PageFilter = Pick<ProblemFilter, 'code' | 'group' | 'house' | 'search'>;

interface ProblemView extends ProblemItem {
  hint: string;
  /** The chapter that it is about, or 0. */
  chapterId: number;
}

const WORDING = {
  failure: {
    title: 'Failures',
    intro: 'These files are not in the database. Upload a recovered copy, skip one, or retry.',
    none: 'No file has failed',
  },
  warning: {
    title: 'Warnings',
    intro: 'These were migrated, but deserve a second look. Correct what is wrong here, or in the catalog.',
    none: 'Nothing needs a second look',
  },
};

function select(label: string, name: string, options: [string, string][], chosen: string | undefined): Html {
  const all = chosen && !options.some(([value]) => value === chosen) ? [...options, [chosen, chosen]] : options;
  return html`<label>${label}<select name="${name}"><option value="">All</option>${all.map(([value, text]) => html`<option value="${value}"${value === chosen && html` selected`}>${text}</option>`)}</select></label>`;
}

const work = ({ storyId, story, author }: ProblemStory): Content =>
  storyId &&
  html`<p>In <a href="/r/${storyId}">${story || 'Untitled'}</a> by ${author} · <a href="/stories/${storyId}/edit">Correct the story</a></p>`;

function remedies({ id, path, code, chapterId }: ProblemView, severity: Severity): Content {
  if (chapterId === 0) return undefined;
  if (/^(?:doubtful-encoding|mixed-encoding|double-encoded)$/.test(code))
    return html`<details data-excerpt="/problems/${id}/encodings"><summary>Choose the encoding</summary><div>Reading…</div></details>`;
  const skip = correctButton('Skip it', `Skip ${printable(path)}`, {
    rows: [{ chapter: chapterId, cells: { skip: 'yes' } }],
  });
  return severity === 'failure' && html`<div class="actions">${uploadControl(chapterId, path)}${skip}</div>`;
}

const likeIt = ({ others, otherPaths, groupId }: ProblemView): Content =>
  others > 0 &&
  html`<p><a href="${address('/warnings', { group: groupId })}">And ${grouped(others)} more like it</a>: ${printable(otherPaths.join(', '))}${others > otherPaths.length && ', …'}</p>`;

function item(view: ProblemView, severity: Severity): Html {
  const { id, path, code, message, hint } = view;
  const name = printable(path) || 'The index';
  const canRetry = severity === 'failure';
  return html`<li class="card problem">
<div class="problem-head">
<label>${canRetry && html`<input type="checkbox" name="problem" value="${id}">`}<code>${name}</code></label>
<span class="badge ${severity}">${code}</span>
${canRetry && html`<button data-retry="${id}" aria-label="Retry ${name}">Retry</button>`}
</div>
<p>${printable(message)}</p>
${work(view)}
${likeIt(view)}
${hint && html`<p class="muted">${hint}</p>`}
${remedies(view, severity)}
<details data-excerpt="/problems/${id}/excerpt"><summary>Show the source</summary><div>Reading…</div></details>
</li>`;
}

export const excerptFragment = (excerpt: Excerpt): Html =>
  'text' in excerpt ? html`<pre tabindex="0">${excerpt.text}</pre>` : html`<p class="muted">${excerpt.absence}</p>`;

export async function problemsPage(
  session: Session,
  severity: Severity,
  filter: PageFilter,
  typedPage: string,
): Promise<Page> {
  const path = `/${severity}s`;
  const { title, intro, none } = WORDING[severity];
  const isFiltered = Object.values(filter).some(Boolean);
  const [codes, houses, items] = await Promise.all([
    countProblems(session, severity),
    readHouseNames(session),
    findItems(session, severity, filter),
  ]);
  const matching = sum(items, ({ length }) => length);
  const place = paging(typedPage, items.length, PAGE_SIZE);
  const problems = await readItems(session, items.slice(place.offset, place.offset + place.size));
  const { format } = (await readRun(session)).spec;
  const views = problems.map(
    (problem): ProblemView => ({
      ...problem,
      hint: hintFor(problem.code, format),
      chapterId: problem.stage === 'page' ? problem.ownerId : 0,
    }),
  );
  const retryButtons = html`<button id="retry-selected" data-retry="selected">Retry the selected</button>
<button id="retry-all" class="primary" data-retry="matching">Retry all ${grouped(matching)}</button>`;
  const list = html`<div class="toolbar"><strong>${plural(matching, severity)}${items.length < matching && ` in ${plural(items.length, 'group')}`}</strong>
${severity === 'failure' && html`<label><input type="checkbox" id="select-page">Select this page</label>`}
<a class="button" href="${address(`${path}.csv`, filter)}" download>Download CSV</a>${severity === 'failure' && retryButtons}</div>
<ul class="list">${views.map((view) => item(view, severity))}</ul>
${pager(path, filter, place)}`;
  const empty = isFiltered
    ? emptyState('Nothing matches', html`<a href="${path}">Show all ${severity}s</a>`)
    : emptyState(none, html`<a href="/stories">Read the stories</a>`);
  const body = html`<div class="heading"><div><h1>${title}</h1><p class="muted">${intro}</p></div></div>
<div id="live">
<form class="card filters" role="search">
<label class="grow">Path or message<input type="search" name="search" value="${filter.search}"></label>
${select(
  'Code',
  'code',
  codes.map(({ code, count }) => [code, `${code} (${grouped(count)})`]),
  filter.code,
)}
${select('House', 'house', [...houses], filter.house)}
<button>Filter</button>
</form>
${views.length > 0 ? list : empty}
</div>`;
  return { title, section: path, body };
}
