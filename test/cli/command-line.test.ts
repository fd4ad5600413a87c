import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { placesFor } from '../../servers/places.js';
import { run, start } from '../support/command.js';
import { generated, SAMPLE, scratchFolder, writeFiles } from '../support/files.js';
import { HEADER, linkLine, page, storyFiles } from '../support/pages.js';
import { freePort } from '../support/servers.js';
import { newSite, shared } from '../support/site.js';
import { isAlive, privateServerPids, until } from '../support/strike.js';

test('JSON, exit statuses and the summary', async () => {
  const site = newSite(SAMPLE);
  const first = await site.run('migrate', SAMPLE, '--workers', '1');
  expect(first.status).toBe(2);
  expect(first.stdout).toMatch(/102 loaded, 5 failed.*\n {2}ficferry failures\n$/s);
  const status = {
    state: 'finished',
    files: { total: 107, loaded: 102, failed: 5, pending: 0 },
    stories: 37,
    warnings: 3,
  };
  const answers = await Promise.all([
    site.run('status', '--json'),
    site.run('failures', '--json', '--code', 'missing-file', '--match', 'dd*'),
    site.run('warnings', '--json', '--code', 'none'),
  ]);
  expect(answers.map(({ status, json }) => [status, json()])).toEqual([
    [0, status],
    [
      0,
      [
        {
          path: 'astronomytower.org/authors/writer32/DD02.html',
          storyId: expect.any(Number),
          story: expect.stringMatching(/^The /),
          author: expect.stringContaining('32'),
          url: 'http://www.astronomytower.org/authors/writer32/DD02.html',
          code: 'missing-file',
          message: expect.any(String),
        },
      ],
    ],
    [0, []],
  ]);
  const retried = await site.run('retry', '--code', 'empty-file', '--json');
  expect([retried.status, retried.json()]).toEqual([2, { ...status, processed: 1 }]);
  expect((await site.run('failures')).stdout).toMatch(/missing-file: 2 failures\n {2}Hint: /);
});

test('control characters from an archive never reach the terminal', async () => {
  const site = newSite(
    writeFiles(
      storyFiles(
        [page({ header: HEADER.replace('PG-13', '\x1b[2J\u009b') })],
        [linkLine(), linkLine({ id: 2, file: '\x1b]0;x\x07.html' })],
      ),
    ),
  );
  await site.migrate();
  for (const args of [
    ['failures'],
    ['failures', '--csv'],
    ['warnings'],
    ['warnings', '--json'],
    ['migrate', site.archive, '--dry-run'],
  ]) {
    const { stdout } = await site.run(...args);
    expect(stdout).toContain('\\u001b');
    expect(stdout.replace(/\r?\n/g, '')).not.toMatch(/\p{Cc}/u);
  }
});

test('a dry run reports what migrate would, with no server and no writing', async () => {
  const cwd = scratchFolder();
  const { status, json } = await run(
    ['migrate', SAMPLE, '--dry-run', '--json', '--database', `mysql://root@127.0.0.1:${await freePort()}/none`],
    { cwd },
  );
  expect(status).toBe(2);
  expect(json()).toMatchObject({
    files: { total: 107, loaded: 102, failed: 5 },
    stories: 37,
    byCode: { failures: { 'missing-file': 2, 'bad-record': 1 }, warnings: { 'double-encoded': 1 } },
    unknown: { spoilers: { 'the second film': 1 } },
  });
  expect(readdirSync(cwd)).toEqual([]);
});

test.each([
  [
    'a wrong password',
    async () => [
      'migrate',
      SAMPLE,
      '--database',
      `${shared.mariadb.replace('root', 'root:hunter2')}/x`,
      '--redis',
      shared.redis,
    ],
    /refused the login/,
  ],
  [
    'no database server',
    async () => ['status', '--database', `mysql://root:hunter2@127.0.0.1:${await freePort()}/x`],
    /not answering \(ECONNREFUSED\)/,
  ],
  [
    'no Redis',
    async () => [
      'migrate',
      SAMPLE,
      '--database',
      newSite(SAMPLE).database,
      '--redis',
      `redis://:hunter2@127.0.0.1:${await freePort()}`,
    ],
    /Redis at .* not answering/,
  ],
  ['a broken URL', async () => ['status', '--database', 'mysql://root:12/hunter2@127.0.0.1/x'], /not valid/],
  ['no folder', async () => ['migrate', 'nowhere'], /no folder or file at/],
  ['nothing migrated', async () => ['status'], /no migration in/],
  ['a bad number', async () => ['migrate', SAMPLE, '--workers', 'two'], /whole number/],
  ['a sample among other files', async () => ['sample', SAMPLE], /is not empty/],
])('%s is one line, with no password', async (_, args, message) => {
  const cwd = scratchFolder();
  const { status, stderr } = await run(await args(), { cwd });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^[^\n]+\n$/)]);
  expect(stderr).toMatch(message);
  expect(stderr).not.toContain('hunter2');
  expect(readdirSync(cwd)).toEqual([]);
});

test('the private servers are shared, private, persistent, and gone with the last command', async () => {
  const stateDir = join(scratchFolder(), 'a deep folder '.repeat(10));
  const state = ['--state-dir', stateDir];
  expect((await run(['migrate', await generated(20), '--workers', '1', ...state])).status).toBe(0);
  const { socketDir } = placesFor(stateDir);
  expect(existsSync(socketDir)).toBe(false);

  const [dashboard, other] = [0, 1].map(() => start(['dashboard', '--port', '0', ...state]));
  await Promise.all([dashboard.prints(/is at/), other.prints(/is at/)]);
  const pids = privateServerPids(stateDir);
  expect([stateDir, socketDir].map((folder) => statSync(folder).mode & 0o777)).toEqual([0o700, 0o700]);
  expect((await run(['status', '--json', ...state])).json().files.loaded).toBe(20);
  other.signalGroup('SIGINT');
  await other.ended;
  expect(pids.filter(isAlive)).toEqual(privateServerPids(stateDir));
  dashboard.signalGroup('SIGKILL');
  await until(() => !pids.some(isAlive));
  expect(existsSync(socketDir)).toBe(false);
});
