import assert from 'node:assert';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, fsyncSync, openSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { TARGET_TABLES } from '../migrations/index.js';
import { writeSample } from '../samples/links.js';
import { run } from '../test/support/command.js';
import { tool } from '../test/support/tools.js';
import { median, type Rig, report, reportAtMost, spread, warm } from './rig.js';

const FILES = Number(process.env.BENCH_FILES ?? 20_000);

const largeArchive = (rig: Rig, name: string) =>
  rig.archive(name, (folder) => writeSample(folder, { files: FILES, kb: 72, seed: 1, broken: 0 }));
const secondsSince = (started: number) => (performance.now() - started) / 1000;

/** The same tables from one snapshot. `export sql` ends with its file on disk, which mariadb-dump does not wait for. */
async function timeMariadbDump(rig: Rig, name: string, out: string) {
  const { path, env } = await tool('mariadb-dump');
  const server = ['--no-defaults', '--user=root', '--host=127.0.0.1', `--port=${new URL(rig.url).port}`];
  const file = openSync(out, 'w');
  const started = performance.now();
  const dump = spawn(path, [...server, '--single-transaction', name, ...TARGET_TABLES], {
    env,
    stdio: ['ignore', file, 'inherit'],
  });
  assert.equal((await once(dump, 'exit'))[0], 0);
  const seconds = secondsSince(started);
  fsyncSync(file);
  closeSync(file);
  return { seconds, onDisk: secondsSince(started) };
}

export async function benchSqlExport(rig: Rig) {
  const archive = await largeArchive(rig, 'dumped');
  const { bytes } = await rig.load('dumped', archive, FILES);
  const out = join(rig.scratch, 'dump.sql');
  const [ours, theirs] = [[], []];
  for (let round = 0; round < rig.rounds; round++) {
    theirs.push(await timeMariadbDump(rig, 'dumped', out));
    rmSync(out);
    ours.push(await rig.ficferry('dumped', 'export', 'sql', '--out', out));
    assert(statSync(out).size > bytes);
    rmSync(out);
  }
  await rig.sql('DROP DATABASE dumped');
  rmSync(archive, { recursive: true });

  const all = (rounds, name = 'seconds') => rounds.map((round) => round[name]);
  console.log(`A dump of ${FILES} chapters, ${(bytes / 1e9).toFixed(2)} GB of story text`);
  report('ficferry export sql', spread(all(ours)));
  report('mariadb-dump', spread(all(theirs)));
  report('mariadb-dump, until its file is on disk', spread(all(theirs, 'onDisk')));
  reportAtMost('time against mariadb-dump', median(all(ours)) / median(all(theirs)), 1.5, '×');
  reportAtMost('peak memory', Math.max(...all(ours, 'megabytes')), 300, ' MB', 0);
}

/** The private time includes making the servers' files, starting them and stopping them. */
export async function benchPrivateServers(rig: Rig) {
  const archive = await largeArchive(rig, 'private');
  const state = ['--state-dir', join(rig.scratch, 'state'), '--json'];
  const [stock, own] = [[], []];
  for (let round = 0; round < rig.rounds; round++) {
    stock.push((await rig.load('stock', archive, FILES)).seconds);
    await rig.sql('DROP DATABASE stock');
    warm(archive);
    const started = performance.now();
    const { status, stderr } = await run(['migrate', archive, ...state]);
    own.push(secondsSince(started));
    assert.equal(status, 0, stderr);
    const { files, differences } = (await run(['verify', ...state])).json();
    assert.deepEqual([files.compared, differences], [FILES, []]);
    rmSync(state[1], { recursive: true });
  }
  rmSync(archive, { recursive: true });

  console.log(`${FILES} files on the private servers`);
  report('ficferry migrate, private', spread(own));
  report('ficferry migrate, stock', spread(stock));
  reportAtMost('time against the stock server', median(own) / median(stock), 0.9, '×');
}
