import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { mariadbOptions, pageBytesOf } from '../../servers/mariadb-settings.js';
import { openServers } from '../../servers/open-servers.js';
import { findOnPath, findServer, installCommand, unpackedServer } from '../../servers/programs.js';
import { Database } from '../../store/mysql/database.js';
import { run } from '../support/command.js';
import { EFICTION, scratchFolder, writeFiles } from '../support/files.js';
import { asRoot, controlled } from '../support/servers.js';
import { tool } from '../support/tools.js';

afterEach(() => vi.unstubAllEnvs());

function scripts(bodies: Record<string, string>) {
  const folder = writeFiles(
    Object.fromEntries(Object.entries(bodies).map(([name, body]) => [name, `#!/bin/bash\n${body}\n`])),
  );
  for (const name of Object.keys(bodies)) chmodSync(join(folder, name), 0o755);
  return folder;
}

test('a confined mariadbd gives way to an unpacked copy, and Redis never meets a locale that is missing', async () => {
  const redis = await unpackedServer('redis', () => {});
  const folder = scripts({
    mariadbd: `echo "Can't create test file (Errcode: 13 \\"Permission denied\\")"; exit 1`,
    'redis-server': `[ "$LC_ALL" = C ] || exit 1
      LD_LIBRARY_PATH='${redis.env.LD_LIBRARY_PATH}' exec -a redis-server '${redis.path}' "$@"`,
  });
  const env = { PATH: `${folder}:${process.env.PATH}`, LC_ALL: 'xx_XX.UTF-8' };
  const { json, stderr } = await run(['migrate', EFICTION, '--workers', '1', '--json'], { env, cwd: scratchFolder() });
  expect([stderr.includes('ficferry:'), json().files.loaded]).toEqual([false, 5]);
});

test('a mariadbd that fails for another reason is reported, not replaced', async () => {
  const env = { PATH: `${scripts({ mariadbd: 'echo "No space left on device"; exit 1' })}:${process.env.PATH}` };
  expect((await run(['migrate', EFICTION], { env, cwd: scratchFolder() })).stderr).toMatch(
    /did not start; the disk is full/,
  );
});

test('beside Homebrew’s MySQL, a MariaDB that is kept apart is advised, and the newest such is found', () => {
  const prefix = scripts({
    'bin/mysqld': '',
    'opt/mariadb@10.11/bin/only-here': '',
    'opt/mariadb@11.4/bin/only-here': '',
  });
  vi.stubEnv('PATH', join(prefix, 'bin'));
  vi.stubEnv('HOMEBREW_PREFIX', prefix);
  expect(installCommand('darwin')).toBe('brew install mariadb@11.4 redis');
  expect(findOnPath('only-here')).toBe(join(prefix, 'opt/mariadb@11.4/bin/only-here'));
});

test('the private server is as durable as a stock one', async () => {
  const stateDir = scratchFolder();
  const servers = await openServers({ stateDir }, { redis: false, creates: true });
  const db = new Database({ ...servers.database, name: '' });
  const [settings] = await db.query(
    'SELECT @@innodb_flush_log_at_trx_commit AS flushes, @@innodb_doublewrite IN (1, "ON") AS doubles',
  );
  db.close();
  await servers.close();
  expect(settings).toEqual({ flushes: 1, doubles: 1 });
});

test('a state directory of the last release opens whole, even after a crash, and keeps its log', async () => {
  const stateDir = scratchFolder();
  const [data, socket] = [join(stateDir, 'mariadb'), join(stateDir, 's')];
  mkdirSync(data);
  const { path, env, basedir } = await findServer('mariadb', () => {});
  // As commit 378281c started it.
  const released = `--skip-grant-tables --skip-networking --innodb-stats-persistent=0 --innodb-buffer-pool-size=192M --innodb-log-file-size=256M`;
  const options = [
    '--no-defaults',
    ...(basedir ? [`--basedir=${basedir}`] : []),
    `--datadir=${data}`,
    `--tmpdir=${data}`,
    `--socket=${socket}`,
  ];
  const args = [...options, ...asRoot, ...released.split(' ')];
  execFileSync(path, [...args, '--bootstrap'], { env, stdio: 'ignore' });
  const old = await controlled(path, args, { env }, /ready for connections/);
  const client = await tool('mariadb');
  const dump = gunzipSync(readFileSync(new URL('../samples/format-1/finished.sql.gz', import.meta.url)));
  const input = Buffer.concat([Buffer.from('CREATE DATABASE ficferry; USE ficferry;\n'), dump]);
  try {
    execFileSync(client.path, ['--no-defaults', `--socket=${socket}`], { env: client.env, input });
  } finally {
    await old.kill();
  }
  const { json, status, stderr } = await run([
    'migrate',
    EFICTION,
    '--state-dir',
    stateDir,
    '--workers',
    '1',
    '--json',
  ]);
  expect(status, stderr).toBe(2);
  expect(json()).toMatchObject({ state: 'finished', files: { loaded: 5, failed: 1 } });
  expect(['ficferry/stories.ibd', 'ib_logfile0'].map((file) => statSync(join(data, file)).size)).toEqual([
    expect.any(Number),
    256 << 20,
  ]);
});

test.each([
  ['full_crc32', 16_384],
  ['full_crc32', 32_768],
  ['crc32', 16_384],
  ['crc32', 32_768],
])('files made with %s checksums and pages of %d bytes are opened with that size', async (checksums, pageBytes) => {
  const data = scratchFolder();
  const program = await findServer('mariadb', () => {});
  const made = [`--innodb-checksum-algorithm=${checksums}`, `--innodb-page-size=${pageBytes}`];
  const args = [...mariadbOptions(program, data), ...made, '--innodb-log-file-size=16M', '--bootstrap'];
  execFileSync(program.path, args, { env: program.env, stdio: 'ignore' });
  expect(pageBytesOf(data)).toBe(pageBytes);
});
