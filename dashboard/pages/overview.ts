import { basename } from 'node:path';
import { type CodeCount, countProblems } from '../../store/ledger/problems.js';
import { readRun } from '../../store/ledger/run.js';
import type { FileCounts, Progress } from '../../store/ledger/status.js';
import type { Session } from '../../store/mysql/connection.js';
import { readHouseNames } from '../../store/target/lookup-values.js';
import { duration } from '../../support/pace.js';
import { type Content, type Html, html } from '../../text/html/template.js';
import { grouped, plural } from '../../text/terminal.js';
import type { Reading } from '../monitor.js';
import { megabytes, throughputChart } from './chart.js';
import { address, type Page } from './layout.js';

const STAGES: [Progress['stage'], string][] = [
  ['index', 'Read the index'],
  ['chapters', 'Load the chapters'],
  ['stories', 'Merge and publish the stories'],
];

function sentence({ state, files, workers }: Progress): Content {
  if (state === 'paused') return 'Paused. Nothing is being loaded on any host.';
  if (state === 'interrupted')
    return html`Nothing is working on it. What was loaded is safe: run <code>ficferry migrate</code> again to go on.`;
  if (state === 'running')
    return workers.length > 0 ? 'Under way. You can close this page at any time.' : 'Waiting for a worker to join.';
  if (files.failed === 0) return html`Every file is in. <code>ficferry verify</code> proves that nothing was lost.`;
  return html`All done, except for <a href="/failures">${plural(files.failed, 'file')} that could not be loaded</a>.`;
}

function bar({ total, loaded, failed }: FileCounts, label: string): Html {
  const share = (count: number): number => (100 * count) / (total || 1);
  // One failure among many thousands should still be seen.
  const failedWidth = failed > 0 ? Math.max(0.6, share(failed)) : 0;
  return html`<svg class="bar" viewBox="0 0 100 1" preserveAspectRatio="none" role="img" aria-label="${label}: ${loaded} loaded and ${failed} failed, of ${total}">
<rect class="loaded" width="${share(loaded)}" height="1"/><rect class="failed" x="${Math.min(share(loaded), 100 - failedWidth)}" width="${failedWidth}" height="1"/></svg>`;
}

const figure = (id: string, name: string, value: string, detail = ''): Html =>
  html`<div><dt>${name}</dt><dd><strong id="${id}">${value}</strong> <span class="muted">${detail}</span></dd></div>`;

function headline({ progress, pace }: Reading): Html {
  const { files, stage, state, bytes } = progress;
  const current = stage === 'done' ? STAGES.length : STAGES.findIndex(([name]) => name === stage);
  const isLoading = state === 'running' && files.pending > 0;
  return html`<section class="card">
<ol class="stages">${STAGES.map(([, name], at) => html`<li class="${at < current ? 'done' : ''}"${at === current && html` aria-current="step"`}>${name}</li>`)}</ol>
${bar(files, 'All files')}
<dl class="figures">
${figure('loaded', 'Files loaded', grouped(files.loaded), `of ${grouped(files.total)}`)}
${figure('failed', 'Failed', grouped(files.failed))}
${figure('stories', 'Stories published', grouped(progress.stories))}
${isLoading ? figure('speed', 'Speed', megabytes(pace.bytesPerSecond), 'MB/s') : figure('size', 'Text loaded', megabytes(bytes.loaded), 'MB')}
${figure('left', 'Time left', isLoading && pace.secondsLeft !== null ? duration(pace.secondsLeft) : '–')}
</dl>
</section>`;
}

function codeList(path: string, counts: CodeCount[], none: string): Html {
  if (counts.length === 0) return html`<p class="muted">${none}</p>`;
  return html`<ul class="rows">${counts.map(({ code, count }) => html`<li><a href="${address(path, { code })}">${code}</a><span>${grouped(count)}</span></li>`)}</ul>`;
}

function workerList(workers: Progress['workers']): Html {
  if (workers.length === 0) return html`<p class="muted">No worker is running.</p>`;
  const rows = [...new Set(workers.map(({ host }) => host))].map((host) => {
    const here = workers.filter((worker) => worker.host === host);
    return html`<li><span>${host}</span><span>${plural(here.length, 'worker')}, ${plural(
      here.reduce((sum, { files }) => sum + files, 0),
      'file',
    )}</span></li>`;
  });
  return html`<ul class="rows">${rows}</ul>`;
}

export async function overviewPage(session: Session, reading: Reading): Promise<Page> {
  const { progress } = reading;
  const [run, houseNames, failures, warnings] = await Promise.all([
    readRun(session),
    readHouseNames(session),
    countProblems(session, 'failure'),
    countProblems(session, 'warning'),
  ]);
  const houses = progress.houses.map((house) => {
    const name = houseNames.get(house.code) ?? 'The index';
    const failed =
      house.failed > 0 &&
      html`, <a href="${address('/failures', { house: house.code })}">${grouped(house.failed)} failed</a>`;
    return html`<li><span>${name}</span><span>${grouped(house.loaded)} of ${grouped(house.total)}${failed}</span>${bar(house, name)}</li>`;
  });
  const action = progress.state === 'paused' ? 'resume' : 'pause';
  const body = html`<div id="live" data-poll>
<div class="heading">
<div><h1>${basename(run.spec.folder)} <span id="state" class="badge ${progress.state}">${progress.state}</span></h1><p class="muted">${sentence(progress)}</p></div>
${progress.state !== 'finished' && progress.state !== 'interrupted' && html`<button id="pause" class="primary" data-post="/api/${action}">${action === 'pause' ? 'Pause' : 'Resume'}</button>`}
</div>
${headline(reading)}
<div class="grid">
<section class="card wide"><h2>Throughput</h2>${throughputChart(reading.history)}</section>
<section class="card wide"><h2>Houses</h2>${houses.length > 0 ? html`<ul class="rows">${houses}</ul>` : html`<p class="muted">No file has been listed yet.</p>`}</section>
<section class="card"><h2>Failures</h2>${codeList('/failures', failures, 'No file has failed.')}</section>
<section class="card"><h2>Warnings</h2>${codeList('/warnings', warnings, 'Nothing needs a second look.')}</section>
<section class="card"><h2>Workers</h2>${workerList(progress.workers)}</section>
</div>
</div>`;
  return { title: 'Progress', section: '/', body };
}
