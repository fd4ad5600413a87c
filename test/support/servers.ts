import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { promisify } from 'node:util';
import { Redis } from 'ioredis';
import { findServer } from '../../servers/programs.js';
import { tool } from './tools.js';

/** Small files and no flushing, for servers whose machine is not going to lose power. */
export const LIGHT = [
  '--innodb-log-file-size=32M',
  '--innodb-buffer-pool-size=64M',
  '--innodb-flush-method=nosync',
  // With a file a table, making a database takes about twice as long.
  '--innodb-file-per-table=0',
  '--debug-no-sync',
  '--max-connections=600',
];
export const asRoot = process.getuid?.() === 0 ? ['--user=root'] : [];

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

async function startRedisProgram(folder: string, argsFor: (listen: string[]) => string[], readyText: RegExp) {
  const { path, name, env } = await findServer('redis', () => {});
  mkdirSync(folder, { recursive: true });
  const port = await freePort();
  const options = { argv0: name, cwd: folder, env: { ...process.env, ...env, LC_ALL: 'C' } };
  const control = await controlled(path, argsFor(['--bind', '127.0.0.1', '--port', String(port)]), options, readyText);
  return { ...control, port, url: `redis://127.0.0.1:${port}` };
}

export const startRedis = (folder: string, settings: string[] = []) =>
  startRedisProgram(folder, (listen) => [...listen, '--save', '', ...settings], /ready to accept/i);

export function startSentinel(folder: string, config: string[]) {
  writeFileSync(join(folder, 'sentinel.conf'), config.join('\n'));
  return startRedisProgram(folder, (listen) => [join(folder, 'sentinel.conf'), '--sentinel', ...listen], /\+monitor/);
}

/** Runs one command on a connection of its own. */
export async function redisCommand(url: string, command: string, ...args: (string | number)[]) {
  const client = new Redis(url, { enableReadyCheck: false, retryStrategy: null }).on('error', () => {});
  // biome-ignore lint/suspicious/noExplicitAny: tests read replies of every shape
  return (await client.call(command, ...args).finally(() => client.disconnect())) as any;
}

/** A port that leads to one server and later to another, as a hosted Redis's name does. Open connections stay put. */
export async function startSwitch(firstPort: number) {
  let target = firstPort;
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: target, host: '127.0.0.1', noDelay: true });
    sockets.add(near);
    pipeline(near, far, near, () => sockets.delete(near));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `redis://127.0.0.1:${(server.address() as AddressInfo).port}`,
    leadTo(port: number) {
      target = port;
    },
    kill() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
