// No Docker engine is needed: Compose reads the file, and what it says is then done with plain processes.
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeSample } from '../../samples/write-sample.js';
import { query } from '../support/database.js';
import { scratchFolder } from '../support/files.js';
import { serverTracker } from '../support/held-run.js';
import { freePort, LIGHT, startMariadb, startRedis } from '../support/servers.js';
import { until } from '../support/strike.js';
import { tool } from '../support/tools.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const track = serverTracker();
/** Stands for the container's root. Unlike the scratch folders, any user can enter it. */
const container = mkdtempSync(join(tmpdir(), 'ficferry-image-'));
const [archive, exportsFolder] = ['archive', 'exports'].map((name) => join(container, name));
const isRoot = process.getuid() === 0;
let services;
let user = {};

async function composeConfig() {
  const { path, root, env } = await tool('docker-compose');
  const python = [root && `${root}/usr/bin/python3`, '/usr/bin/python3'].find((file) => file && existsSync(file));
  const options = {
    cwd: ROOT,
    env: {
      ...env,
      PYTHONPATH: `${root}/usr/lib/python3/dist-packages`,
      ARCHIVE: archive,
      EXPORTS: exportsFolder,
      PASSWORD: 'letters42',
    },
  };
  const input = execFileSync(
    root ? python : path,
    [...(root ? [path] : []), '--profile', 'commands', 'config'],
    options,
  );
  const toJson = 'import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)';
  return JSON.parse(execFileSync(python, ['-c', toJson], { ...options, input, encoding: 'utf8' }));
}

/** What the Dockerfile's last stage holds: the build, without the development dependencies. */
function buildImage() {
  const packages = Object.entries<{ dev?: boolean }>(JSON.parse(read('package-lock.json')).packages);
  const kept = packages.flatMap(([path, { dev }]) => (dev || path.split('node_modules').length !== 2 ? [] : path));
  const paths = ['package.json', 'dist', ...kept].filter((path) => existsSync(join(ROOT, path)));
  for (const folder of ['app', 'tmp', 'exports']) mkdirSync(join(container, folder));
  execFileSync('cp', ['-rL', '--parents', ...paths, join(container, 'app')], { cwd: ROOT });
  execFileSync('cp', [process.execPath, join(container, 'node')]);
}

const inImage = (words: string[]) =>
  [join(container, 'node'), [join(container, 'app/dist/cli/main.js'), ...words]] as const;

beforeAll(async () => {
  ({ services } = await composeConfig());
  buildImage();
  await writeSample('links', archive, { files: 30, kb: 2, seed: 1, broken: 0 });
  execFileSync('chmod', ['-R', 'a+rX', container]);
  chmodSync(join(container, 'tmp'), 0o1777);
  const [uid, gid] = services.ficferry.user.split(':').map(Number);
  if (isRoot) user = { uid, gid };
  if (isRoot) chownSync(exportsFolder, uid, gid);
});
afterAll(() => rmSync(container, { recursive: true, force: true }));

test('the image is given every folder that the build reads', () => {
  const allowed = read('.dockerignore').split('\n');
  const built = readdirSync(join(ROOT, 'dist'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(built.filter(({ name }) => !allowed.includes(`!${name}`))).toEqual([]);
  expect(built.length).toBeGreaterThan(10);
});

test('the services and the manual’s commands work as the file’s user, with its settings and folders', async () => {
  const { MARIADB_DATABASE: name, MARIADB_USER: account, MARIADB_PASSWORD: password } = services.mariadb.environment;
  const redis = await track(startRedis(scratchFolder(), services.redis.command.slice(1)));
  const mariadb = await track(startMariadb(scratchFolder(), [...services.mariadb.command, ...LIGHT]));
  await query(
    mariadb.url,
    `CREATE DATABASE ${name}; CREATE USER ${account}@localhost IDENTIFIED BY ?; GRANT ALL ON ${name}.* TO ${account}@localhost`,
    [password],
  );

  function launch(service, words: string[]) {
    const mounts = service.volumes.map((volume) => volume.split(':'));
    const onHost = (word: string) =>
      mounts.reduce((path, [from, to]) => path.replace(new RegExp(`^${to}(?=/|$)`), from), word);
    const settings = JSON.stringify(service.environment)
      .replace('mariadb:3306', `127.0.0.1:${mariadb.port}`)
      .replace('redis:6379', `127.0.0.1:${redis.port}`);
    const env = {
      ...JSON.parse(settings),
      HOME: '/',
      XDG_CACHE_HOME: container + /XDG_CACHE_HOME=(\S+)/.exec(read('Dockerfile'))[1],
    };
    const child = spawn(...inImage(words.map(onHost)), {
      ...user,
      env,
      cwd: onHost(service.working_dir),
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    const ended = Promise.all([once(child, 'exit'), text(child.stderr)]).then(([[status], stderr]) => ({
      status,
      stderr,
    }));
    return track(Promise.resolve({ child, ended, kill: () => child.kill() && ended }));
  }
  const port = String(await freePort());
  const worker = await launch(services.worker, services.worker.command);
  // Outside a container it must stay on loopback.
  const dashboard = await launch(services.dashboard, [
    ...services.dashboard.command,
    '--host',
    '127.0.0.1',
    '--port',
    port,
  ]);
  const commands = [...read('docs/large-migrations.md').matchAll(/^docker compose run --rm ficferry (.+)$/gm)];
  expect(commands.map(([, line]) => line.split(' ')[0])).toEqual(['migrate', 'verify', 'export']);
  for (const [, line] of commands)
    expect(await (await launch(services.ficferry, line.split(' '))).ended, line).toMatchObject({
      status: 0,
      stderr: '',
    });
  expect(readFileSync(join(exportsFolder, 'archive.sql'), 'utf8')).toContain('INSERT INTO `chapter_content`');

  const [, , ...check] = services.dashboard.healthcheck.test.map((word) => word.replace('4180', port));
  await until(
    () => dashboard.child.exitCode !== null || promisify(execFile)(process.execPath, check).catch(() => false),
  );
  for (const { child, ended } of [worker, dashboard])
    expect(child.exitCode, child.exitCode === null ? '' : (await ended).stderr).toBeNull();
});

test.each([
  ['status', 'closed/state', /state directory \S+ is closed to this user \(EACCES\)/],
  ['migrate ../archive', 'closed/state', /state directory \S+ is closed to this user \(EACCES\)/],
  ['status', 'node', /state directory \S+ is not a folder/],
  ['status', 'tmp/none', /There is no migration in/],
])('%s with the state directory %s names the real cause', async (line, path, message) => {
  const stateDir = join(container, path);
  if (path.startsWith('closed')) mkdirSync(dirname(stateDir), { recursive: true, mode: 0 });
  const running = promisify(execFile)(...inImage([...line.split(' '), '--state-dir', stateDir]), {
    ...user,
    cwd: exportsFolder,
  });
  await expect(running).rejects.toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
});
