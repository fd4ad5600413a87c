import assert from 'node:assert';
import { writeSample } from '../samples/links.js';
import { median, type Rig, report, reportAtMost, spread } from './rig.js';

/** With its header and footer, such a page has about 4 KB. */
const KB = 2.7;

export async function benchScale(rig: Rig) {
  const sizes = [20_000, 200_000].map((files) => ({ files, archive: '', loads: [] }));
  for (const size of sizes)
    size.archive = await rig.archive(`small${size.files}`, (folder) =>
      writeSample(folder, { files: size.files, kb: KB, seed: 1, broken: 0 }),
    );
  for (let round = 0; round < rig.rounds; round++)
    for (const { files, archive, loads } of sizes) loads.push(await rig.load('small', archive, files));
  await rig.sql('DROP DATABASE small');
  console.log('Files of 4 KB');
  const [few, many] = sizes.map(({ files, loads }) => {
    const [seconds, megabytes] = [loads.map((load) => load.seconds), loads.map((load) => load.megabytes)];
    report(`${files} files`, `${spread(seconds)}, ${spread(megabytes, 'MB', 0)}`);
    return { seconds: median(seconds), megabytes: median(megabytes), peak: Math.max(...megabytes) };
  });
  reportAtMost('time for ten times the files', many.seconds / few.seconds, 11, '×');
  reportAtMost('peak memory for ten times the files', many.megabytes / few.megabytes, 1.5, '×');
  reportAtMost('peak memory of any process', many.peak, 300, ' MB', 0);
}

const LISTS = [
  '/failures',
  '/failures?page=1000',
  '/failures?code=empty-file&house=SCH&page=40',
  '/failures?search=writer12',
  '/failures?search=nothing-has-this',
  '/warnings',
  '/stories',
  '/stories?page=1900',
  '/stories?search=lantern&page=100',
  '/stories?search=nothing-has-this',
  '/r/20000',
];

export async function benchDashboard(rig: Rig) {
  const archive = await rig.archive('failing', (folder) =>
    writeSample(folder, { files: 200_000, kb: 0.3, seed: 1, broken: 50_000 }),
  );
  assert.deepEqual((await rig.ficferry('failing', 'migrate', archive)).result.files, {
    total: 200_000,
    loaded: 150_000,
    failed: 50_000,
    pending: 0,
  });
  const dashboard = rig.start('failing', ['dashboard', '--port', '0']);
  const [, origin] = await dashboard.prints(/is at (\S+)\/\n/);
  console.log('The dashboard, with 200,000 files in the ledger and 50,000 failed');
  const times = new Map(LISTS.map((path) => [path, []]));
  for (let round = 0; round < 2 * rig.rounds + 1; round++) {
    for (const path of LISTS) {
      const started = performance.now();
      const response = await fetch(origin + path);
      await response.text();
      assert.equal(response.status, 200, path);
      times.get(path).push(performance.now() - started);
    }
  }
  for (const [path, all] of times) reportAtMost(path, median(all), 300, ' ms', 0);
  dashboard.signalGroup('SIGINT');
  await dashboard.ended;
  await rig.sql('DROP DATABASE failing');
}
