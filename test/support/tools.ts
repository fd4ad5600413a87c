import { join } from 'node:path';
import { libraryEnvironment, unpackPackages } from '../../servers/debian-packages.js';
import { findOnPath } from '../../servers/programs.js';

const MARIADB = ['mariadb-server-core', 'mariadb-client-core', 'mariadb-client'];
const TOOLS = {
  mariadbd: ['mariadb', MARIADB, 'usr/sbin/mariadbd'],
  'mariadb-install-db': ['mariadb', MARIADB, 'usr/bin/mariadb-install-db'],
  'mariadb-dump': ['mariadb', MARIADB, 'usr/bin/mariadb-dump'],
  mariadb: ['mariadb', MARIADB, 'usr/bin/mariadb'],
  nginx: ['nginx', ['nginx'], 'usr/sbin/nginx'],
  openssl: ['openssl', ['openssl'], 'usr/bin/openssl'],
  chromium: ['chromium', ['chromium', 'chromium-common', 'fonts-dejavu-core'], 'usr/lib/chromium/chromium'],
} as const;

export const TOOL_NAMES = Object.keys(TOOLS) as (keyof typeof TOOLS)[];

/** An installed program, or one unpacked from the distribution's packages into the user's cache. */
export async function tool(name: keyof typeof TOOLS) {
  const installed = findOnPath(name);
  if (installed) return { path: installed, env: process.env, root: undefined };
  const [set, packages, path] = TOOLS[name];
  const root = await unpackPackages(`test-${set}`, [...packages]);
  return { path: join(root, path), env: { ...process.env, ...libraryEnvironment(root) }, root };
}
