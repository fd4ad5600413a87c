import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { beforeAll, expect, test } from 'vitest';
import { query } from '../support/database.js';
import { scratch, scratchFolder } from '../support/files.js';
import { referenceRun } from '../support/held-run.js';
import { newSite, shared } from '../support/site.js';
import { holdAt } from '../support/strike.js';

let run;
beforeAll(async () => {
  run = await referenceRun(600);
});

/** A site with an account of its own, and the flag that uses it. */
async function limitedSite(limit: string) {
  const site = newSite(run.archive);
  await query(
    shared.mariadb,
    `CREATE USER ${site.name}@localhost WITH ${limit}; GRANT ALL ON ${site.name}.* TO ${site.name}@localhost`,
  );
  const database = site.database.replace('root', site.name);
  return { site, database, account: ['--database', database] };
}

test('five connections are enough for a run with its dashboard, a second terminal, verify and the exports', async () => {
  const { site, account } = await limitedSite('MAX_USER_CONNECTIONS 5');
  const hold = holdAt(scratch, 'after-commit');
  const command = site.start(
    ['migrate', run.archive, '--workers', '4', '--dashboard', '--port', '0', ...account],
    hold.env,
  );
  const [url] = await command.prints(/http:\S+\//);
  await command.prints(/allows this account 5 connections at once, so this host runs 1 worker, not 4/);
  await hold.reached;
  const pages = ['', 'stories', 'failures', 'warnings', 'metrics'];
  const statuses = await Promise.all(
    [...pages, ...pages, ...pages].map(async (page) => (await fetch(url + page)).status),
  );
  expect(new Set(statuses)).toEqual(new Set([200]));
  expect((await site.run('status', '--json', ...account)).json().state).toBe('running');
  hold.release();
  expect((await command.ended).status).toBe(0);
  expect(await site.checksums()).toEqual(run.reference);

  const out = scratchFolder();
  const commands = [
    ['verify', '--workers', '4'],
    ...['sql', 'site'].map((kind) => ['export', kind, '--out', join(out, kind)]),
  ];
  const ends = await Promise.all(commands.map((words) => site.run(...words, ...account)));
  expect(ends.map(({ status, stderr }) => (status === 0 ? 'ok' : stderr))).toEqual(commands.map(() => 'ok'));
});

test('workers of two hosts share five connections', async () => {
  const { site, database, account } = await limitedSite('MAX_USER_CONNECTIONS 5');
  await site.migrate({ database, detach: true });
  const host = () => site.run('worker', '--archive', run.archive, '--workers', '3', '--until-done', ...account);
  expect(await Promise.all([host(), host()])).toMatchObject([{ status: 0 }, { status: 0 }]);
  expect(await site.checksums()).toEqual(run.reference);
});

test('an account whose connections are all in use, or whose hour is spent, is told so', async () => {
  const full = await limitedSite('MAX_USER_CONNECTIONS 1');
  const other = await createConnection(full.database.replace(/\/\w+$/, ''));
  await expect(full.site.migrate({ database: full.database, patience: 1 })).rejects.toThrow(
    /no connection left for this account/,
  );
  await other.end();
  const spent = await limitedSite('MAX_QUERIES_PER_HOUR 3');
  await expect(spent.site.migrate({ database: spent.database })).rejects.toThrow(
    /max_queries_per_hour.*wait for the hour/,
  );
});
