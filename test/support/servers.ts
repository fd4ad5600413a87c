import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findServer } from '../../servers/programs.js';
import { tool } from './tools.js';

/** Small files and no flushing, for servers whose machine is not going to lose power. */
export const LIGHT = [
  '--innodb-log-file-size=32M',
  '--innodb-buffer-pool-size=64M',
  '--innodb-flush-method=nosync',
  '--debug-no-sync',
  '--max-connections=600',
];
const asRoot = process.getuid?.() === 0 ? ['--user=root'] : [];

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A server process that can be killed and started again on the same port and files. */
export async function controlled(path, args, options, readyText: RegExp) {
  let child;
  const server = {
    /** Later settings override the first ones. */
    start: (moreArgs: string[] = []) =>
      new Promise<void>((resolve, reject) => {
        let log = '';
        child = spawn(path, [...args, ...moreArgs], options).once('exit', () =>
          reject(new Error(`${path} did not start:\n${log}`)),
        );
        const read = (text) => {
          log = (log + text).slice(-4000);
          if (readyText.test(log)) resolve();
        };
        child.stdout.on('data', read);
        child.stderr.on('data', read);
      }),
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    pid: (): number => child.pid,
  };
  await server.start();
  return server;
}

export async function startMariadb(folder: string, settings: string[] = LIGHT) {
  const [server, installer] = [await tool('mariadbd'), await tool('mariadb-install-db')];
  const common = [
    '--no-defaults',
    ...(server.root ? [`--basedir=${server.root}/usr`] : []),
    `--datadir=${join(folder, 'data')}`,
    `--tmpdir=${folder}`,
  ];
  mkdirSync(folder, { recursive: true });
  const install = ['--auth-root-authentication-method=normal', '--skip-test-db', '--force'];
  await promisify(execFile)(installer.path, [...common, ...install, ...asRoot, ...settings], { env: installer.env });
  const port = await freePort();
  const listen = ['--bind-address=127.0.0.1', `--port=${port}`, `--socket=${join(folder, 's')}`];
  const control = await controlled(
    server.path,
    [...common, ...asRoot, ...listen, ...settings],
    { env: server.env },
    /ready for connections/,
  );
  return { ...control, port, url: `mysql://root@127.0.0.1:${port}` };
}

export async function startRedis(folder: string, settings: string[] = []) {
  const { path, name, env } = await findServer('redis', () => {});
  mkdirSync(folder, { recursive: true });
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', String(port), '--save', '', ...settings];
  const control = await controlled(
    path,
    args,
    { argv0: name, cwd: folder, env: { ...process.env, ...env } },
    /ready to accept/i,
  );
  return { ...control, port, url: `redis://127.0.0.1:${port}` };
}
