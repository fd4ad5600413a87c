import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, test } from 'vitest';
import { run, start } from '../support/command.js';
import { edit, generated, scratch, scratchFolder, settingsFile, writeFiles } from '../support/files.js';
import { page, storyFiles } from '../support/pages.js';
import { migrated, newSite } from '../support/site.js';
import { holdAt, isAlive, privateServerPids, until } from '../support/strike.js';

const FILES = 700;
let archive;
let undisturbed;
let reference;
beforeAll(async () => {
  archive = await generated(FILES);
  undisturbed = await migrated(archive);
  reference = await undisturbed.checksums();
});

const migrateArgs = (workers = 1) => ['migrate', archive, '--workers', String(workers), '--json'];

describe.concurrent('processes', () => {
  test.for(['mid-transaction', 'after-commit', 'mid-aggregation'] as const)(
    'a worker killed %s is replaced',
    async (point, { expect }) => {
      const site = newSite(archive);
      const hold = holdAt(scratch, point);
      const command = site.start(migrateArgs(), hold.env);
      process.kill(await hold.reached, 'SIGKILL');
      expect(await command.ended).toMatchObject({
        status: 0,
        stderr: expect.stringContaining('A worker ended (SIGKILL)'),
      });
      expect(await site.checksums()).toEqual(reference);
    },
  );

  test.for([
    ['mid-schema-migration', 12],
    ['mid-enumeration', 1],
    ['after-commit', 1],
    ['mid-aggregation', 1],
  ] as const)('a whole run killed %s resumes', async ([point, nth], { expect }) => {
    const site = newSite(archive);
    const hold = holdAt(scratch, point, nth);
    const command = site.start(migrateArgs(), hold.env);
    await hold.reached;
    command.signalGroup('SIGKILL');
    await command.ended;
    let committed = 0;
    if (point !== 'mid-schema-migration') {
      await until(async () => (await site.status()).state === 'interrupted');
      committed = (await site.status()).files.loaded;
    }
    expect(await site.migrate()).toMatchObject({ state: 'finished', processed: FILES - committed });
    expect(await site.checksums()).toEqual(reference);
  });

  test.for([
    ['with its servers', 3],
    ['and its supervisor, leaving the servers', 1],
  ] as const)('a private run killed %s resumes', async ([_, killed], { expect }) => {
    const folder = scratchFolder();
    const state = ['--state-dir', join(folder, 'state')];
    const hold = holdAt(scratch, 'after-commit');
    const command = start([...migrateArgs(), ...state], { env: hold.env });
    await hold.reached;
    const pids = privateServerPids(state[1]);
    process.kill(pids[0], 'SIGSTOP');
    command.signalGroup('SIGKILL');
    for (const pid of pids.slice(0, killed)) process.kill(pid, 'SIGKILL');
    await command.ended;
    const resumed = (await run([...migrateArgs(), ...state])).json();
    expect(resumed).toMatchObject({ state: 'finished', files: { loaded: FILES } });
    expect(resumed.processed).toBeLessThan(FILES);
    expect(pids.filter(isAlive)).toEqual([]);
    await run(['export', 'sql', '--out', join(folder, 'resumed.sql'), ...state]);
    await undisturbed.run('export', 'sql', '--out', join(folder, 'reference.sql'));
    const [got, wanted] = ['resumed.sql', 'reference.sql'].map((name) => readFileSync(join(folder, name), 'utf8'));
    expect(got === wanted).toBe(true);
  });

  test.for(['SIGINT', 'SIGTERM'])('%s stops the run and says how to resume', async (signal, { expect }) => {
    const site = newSite(archive);
    const hold = holdAt(scratch, 'mid-transaction');
    const command = site.start(migrateArgs(), hold.env);
    const worker = await hold.reached;
    if (signal === 'SIGINT') command.signalGroup(signal);
    else process.kill(command.pid, signal);
    expect(await command.ended).toMatchObject({
      status: 130,
      stdout: '',
      stderr: expect.stringContaining(`to resume:\n  ficferry migrate ${archive}`),
    });
    expect(isAlive(worker)).toBe(false);
    await site.migrate();
    expect(await site.checksums()).toEqual(reference);
  });

  test('a file that crashes its worker every time fails alone', async ({ expect }) => {
    const links = new URL('../../dist/sources/links/index.js', import.meta.url);
    const adapter = `import { source } from '${links}';
      export default { ...source, parse: (bytes, chapter, context) => chapter.path.endsWith('tale3.html') ? process.kill(process.pid, 'SIGKILL') : source.parse(bytes, chapter, context) };`;
    const config = settingsFile({ adapter: join(writeFiles({ 'adapter.mjs': adapter }), 'adapter.mjs') });
    const pages = Array(6).fill(page());
    const site = await migrated(writeFiles(storyFiles(pages)), { config });
    expect(await site.failures()).toMatchObject([{ code: 'crashed', path: 'schnoogle/authors/tale3.html' }]);
    expect(await site.checksums()).toEqual(
      await (await migrated(writeFiles(storyFiles(pages.with(2, ''))))).checksums(),
    );
  });

  test.for(['before-transaction', 'mid-transaction'] as const)(
    'a worker frozen %s writes nothing stale when it wakes',
    async (point, { expect }) => {
      const site = newSite(writeFiles(storyFiles([page(), page()])));
      await site.migrate({ detach: true });
      const hold = holdAt(scratch, point);
      const sleeper = site.start(['worker', '--archive', site.archive, '--workers', '1', '--json'], hold.env);
      const pid = await hold.reached;
      process.kill(pid, 'SIGSTOP');
      edit(join(site.archive, 'schnoogle/authors/tale1.html'), (text) => text.replace('The story', 'The newer story'));
      await site.migrate();
      // Pending again, so that only its generation stands between the old text and the tables.
      edit(join(site.archive, 'schnoogle/authors/tale1.html'), (text) => text.replace('newer', 'newest'));
      await site.migrate({ detach: true });
      hold.release();
      process.kill(pid, 'SIGCONT');
      await sleeper.prints(/"aggregated"/);
      sleeper.signalGroup('SIGTERM');
      await sleeper.ended;
      expect(await site.checksums()).toEqual(await (await migrated(site.archive)).checksums());
    },
  );

  test('a second command is refused while the index is being read, and joins after', async ({ expect }) => {
    const site = newSite(archive);
    const hold = holdAt(scratch, 'mid-enumeration');
    const first = site.start(migrateArgs(), hold.env);
    await hold.reached;
    await expect(site.migrate({ workers: 0 })).rejects.toThrow(/Another command is reading/);
    await site.run('pause');
    hold.release();
    await until(async () => (await site.column('SELECT is_planned FROM ficferry_run'))[0]);
    const hasPlanned = (pass: number) =>
      until(async () => (await site.column('SELECT pass FROM ficferry_run WHERE is_planned'))[0] === pass);
    const others = [site.migrate()];
    await hasPlanned(2);
    others.push(site.retry({ workers: 1 }));
    await hasPlanned(3);
    await site.run('resume');
    expect(await Promise.all([first.ended.then(({ json }) => json()), ...others])).toMatchObject(
      Array(3).fill({ state: 'finished' }),
    );
    expect(await site.checksums()).toEqual(reference);
  });

  test('two databases on one Redis never touch each other', async ({ expect }) => {
    const waiting = newSite(archive);
    await waiting.migrate({ detach: true });
    const other = await migrated(await generated(50, { seed: 2 }));
    expect(other.result.files).toEqual({ total: 50, loaded: 50, failed: 0, pending: 0 });
    expect((await waiting.status()).files.pending).toBe(FILES);
    await waiting.run('worker', '--archive', archive, '--workers', '1', '--until-done');
    expect(await waiting.checksums()).toEqual(reference);
  });
});
