import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeSample as writeAutomatedArchive } from '../samples/automated-archive.js';
import { writeSample } from '../samples/links.js';
import { launchBrowser } from '../test/support/web/browser.js';
import { serveFolder } from '../test/support/web/serve-folder.js';
import { median, type Rig, report, reportAtMost, spread } from './rig.js';

const FILES = 20_000;
const STORIES = 50_000;
/** Each export, and the most that it may take against the load. */
const EXPORTS = { html: 1.5, epub: 2.5, 'site --no-books': 2, site: undefined };
const QUERIES = ['the', 'the garden and the letter', 'writer 12345', 'lant harb drama', 'nothing'];

/** Into an empty folder, with nothing of an earlier round still on its way to the disk. */
function timeExport(rig: Rig, name: string, out: string, kind: string) {
  rmSync(out, { recursive: true, force: true });
  execFileSync('sync');
  return rig.ficferry(name, 'export', ...kind.split(' '), '--out', out);
}

export async function benchExports(rig: Rig) {
  const archive = await rig.archive('to-export', (folder) =>
    writeSample(folder, { files: FILES, kb: 72, seed: 1, broken: 0 }),
  );
  const out = join(rig.scratch, 'exported');
  const loads = [];
  const runs = new Map(Object.keys(EXPORTS).map((kind) => [kind, []]));
  for (let round = 0; round < rig.rounds; round++) {
    loads.push(await rig.load('exports', archive, FILES));
    const [{ stories }] = await rig.sql('SELECT COUNT(*) AS stories FROM exports.stories WHERE is_published = 1');
    for (const [kind, timed] of runs) {
      timed.push(await timeExport(rig, 'exports', out, kind));
      assert.equal(timed.at(-1).result.count, stories);
    }
    rmSync(out, { recursive: true });
  }
  await rig.sql('DROP DATABASE exports');
  rmSync(archive, { recursive: true });

  const seconds = (timed) => timed.map((run) => run.seconds);
  console.log(`Exports of ${FILES} files, ${(loads[0].bytes / 1e9).toFixed(2)} GB of story text`);
  report('ficferry migrate', spread(seconds(loads)));
  for (const [kind, timed] of runs) {
    report(`export ${kind}`, spread(seconds(timed)));
    if (EXPORTS[kind])
      reportAtMost('  against the load', median(seconds(timed)) / median(seconds(loads)), EXPORTS[kind], '×');
    reportAtMost('  peak memory', Math.max(...timed.map((run) => run.megabytes)), 300, ' MB', 0);
  }
}

/** From opening the search page, with nothing cached, to its results. */
export async function timeSearches(site: string, scratch: string, rounds: number) {
  const [browser, host] = await Promise.all([launchBrowser(), serveFolder(site, scratch)]);
  try {
    for (const query of QUERIES) {
      const samples = [];
      for (let round = 0; round < rounds; round++) {
        const tab = await browser.newPage();
        await tab.goto(`${host.url}search/?${new URLSearchParams({ q: query })}`);
        const said = await tab.locator('#status', { hasText: /stor/ }).textContent();
        const [ms, bytes] = await tab.evaluate<number[]>(
          `[performance.now(), performance.getEntriesByType('resource').reduce((sum, file) => sum + file.encodedBodySize, 0)]`,
        );
        samples.push({ said, ms, bytes });
        await tab.close();
      }
      const [{ said, bytes }] = samples;
      report(
        `"${query}"`,
        `${spread(
          samples.map(({ ms }) => ms),
          'ms',
          0,
        )}, ${(bytes / 1000).toFixed(0)} KB: ${said}`,
      );
    }
  } finally {
    await Promise.all([browser.close(), host.stop()]);
  }
}

export async function benchSearch(rig: Rig) {
  const archive = await rig.archive('many-stories', (folder) =>
    writeAutomatedArchive(folder, { files: STORIES, kb: 1, seed: 1, broken: 0 }),
  );
  await rig.ficferry('stories', 'migrate', archive);
  const out = join(rig.scratch, 'many-pages');
  const { seconds, megabytes, result } = await timeExport(rig, 'stories', out, 'site --no-books');
  assert.equal(result.count, STORIES);
  await rig.sql('DROP DATABASE stories');
  console.log(`A site of ${STORIES} stories, and its search`);
  report('export site --no-books', `${seconds.toFixed(1)} s, ${megabytes.toFixed(0)} MB`);
  await timeSearches(out, rig.scratch, rig.rounds);
  for (const folder of [archive, out]) rmSync(folder, { recursive: true });
}
