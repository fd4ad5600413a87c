import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';

import { query } from './database.js';
import { shared } from './site.js';
import { tool } from './tools.js';

/** Runs one of MariaDB's own client programs against the shared server. */
export async function client(name: 'mariadb' | 'mariadb-dump', args: string[], input?: Buffer | string) {
  const { path, env } = await tool(name);
  const { username, password, hostname, port } = new URL(shared.mariadb);
  const login = [`--user=${decodeURIComponent(username)}`, `--password=${decodeURIComponent(password)}`];
  const server = ['--no-defaults', ...login, `--host=${hostname}`, `--port=${port || 3306}`];
  return execFileSync(path, [...server, ...args], { env, input, maxBuffer: 2 ** 28 });
}

/** Loads a script into a new, empty database with the real client, and returns that database's URL. */
export async function loadScript(script: Buffer | string, options: string[] = []) {
  const name = `l${randomUUID().slice(0, 8)}`;
  await query(shared.mariadb, `CREATE DATABASE ${name} CHARACTER SET utf8mb4`);
  await client('mariadb', [...options, name], script);
  return `${shared.mariadb}/${name}`;
}
