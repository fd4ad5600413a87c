import { renameSync } from 'node:fs';
import { hostname } from 'node:os';
import { Redis } from 'ioredis';
import { beforeAll, expect, test } from 'vitest';
import { copyOf, generated, scratch, writeFiles } from '../support/files.js';
import { migrated, newSite, shared } from '../support/site.js';
import { holdAt, until } from '../support/strike.js';

let archive;
let reference;
beforeAll(async () => {
  archive = await generated(600);
  reference = await (await migrated(archive)).checksums();
});

const workerArgs = (folder: string, ...flags: string[]) => ['worker', '--archive', folder, '--workers', '1', ...flags];

test('a detached run is finished by workers that come and go, with the archive at other paths', async () => {
  const site = newSite(archive);
  const detached = await site.run('migrate', archive, '--detach', '--json');
  expect([detached.status, detached.json()]).toMatchObject([
    0,
    { state: 'running', processed: 0, files: { pending: 600 } },
  ]);
  const watcher = site.start(['status', '--watch']);
  const hold = holdAt(scratch, 'after-commit');
  const first = site.start(workerArgs(copyOf(archive)), hold.env);
  await watcher.prints(new RegExp(`workers: 1 on ${hostname()}`));
  await hold.reached;
  first.signalGroup('SIGKILL');
  expect((await site.run(...workerArgs(copyOf(archive), '--until-done'))).status).toBe(0);
  expect(await watcher.ended).toMatchObject({ status: 0, stdout: expect.stringContaining('is finished') });
  expect(await site.checksums()).toEqual(reference);
});

test('a worker that starts first waits for a migrate that only coordinates', async () => {
  const site = newSite(archive);
  const worker = site.start(workerArgs(archive, '--json'));
  await worker.prints(/Waiting for a migrate/);
  expect(await site.migrate({ workers: 0 })).toMatchObject({ state: 'finished', processed: 600 });
  await worker.prints(/"aggregated"/);
  worker.signalGroup('SIGTERM');
  const lines = (await worker.ended).stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines.find(({ event }) => event === 'batch')).toMatchObject({
    host: hostname(),
    time: expect.any(String),
    failed: 0,
  });
  expect(await site.checksums()).toEqual(reference);
});

test('a worker with the wrong archive, or of another release, refuses and fails no file', async () => {
  const site = newSite(archive);
  await site.migrate({ detach: true });
  expect(await site.run(...workerArgs(await generated(600, { seed: 2 })))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is not the archive being migrated'),
  });
  expect(await site.run(...workerArgs(writeFiles({})))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('0 of 40 sampled files match'),
  });
  await site.query('UPDATE ficferry_run SET protocol = protocol + 1');
  expect(await site.run(...workerArgs(archive))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('a newer release'),
  });
  expect((await site.status()).files).toMatchObject({ pending: 600, failed: 0 });
});

test('an archive that is unmounted mid-run stops the run and fails no file', async () => {
  const site = newSite(copyOf(archive));
  await site.migrate({ detach: true });
  const hold = holdAt(scratch, 'before-transaction');
  const worker = site.start(workerArgs(site.archive), hold.env);
  await hold.reached;
  renameSync(site.archive, `${site.archive}-away`);
  hold.release();
  expect(await worker.ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('is not the archive being migrated'),
  });
  expect((await site.status()).files.failed).toBe(0);
});

test('pause holds every worker, and resume lets them go on', async () => {
  const site = newSite(archive);
  await site.migrate({ detach: true });
  expect((await site.run('pause', '--json')).json().state).toBe('paused');
  const worker = site.start(workerArgs(archive, '--until-done'));
  await worker.prints(/ready/);
  // Two heartbeats show that the worker is alive, and has had time to load if it were going to.
  const beats = new Set();
  await until(
    async () =>
      beats.add(String(await site.column(`SELECT seen_at FROM ficferry_processes WHERE role = 'worker'`))).size > 2,
  );
  expect(await site.status()).toMatchObject({ state: 'paused', files: { loaded: 0 } });
  await site.run('resume');
  expect((await worker.ended).status).toBe(0);
  expect(await site.checksums()).toEqual(reference);
});

test('all workers book their bytes against one rate', async () => {
  const site = newSite(archive);
  const redis = new Redis(shared.redis);
  const monitor = await redis.monitor();
  await site.migrate({ detach: true, maxRate: 2 });
  const [queueId] = await site.column('SELECT queue_id FROM ficferry_run');
  const bookings = [];
  monitor.on(
    'monitor',
    (_, [command, , , key, milliseconds]) =>
      command === 'eval' && key?.includes(queueId) && key.endsWith(':rate') && bookings.push(Number(milliseconds)),
  );
  await site.run('worker', '--archive', archive, '--workers', '2', '--until-done');
  monitor.disconnect();
  redis.disconnect();
  const [bytes] = await site.column('SELECT SUM(size) FROM ficferry_files');
  expect(bookings.reduce((sum, milliseconds) => sum + milliseconds, 0)).toBeCloseTo(bytes / 2000);
  expect(Math.max(...bookings)).toBeLessThan(400);
  expect(await site.checksums()).toEqual(reference);
});
