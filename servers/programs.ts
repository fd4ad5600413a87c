import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { FicferryError } from '../support/errors.js';
import { canUnpackPackages, libraryEnvironment, unpackedRoot, unpackPackages } from './debian-packages.js';

export type ServerKind = 'mariadb' | 'redis';

export interface Program {
  path: string;
  /** The name to run it under. */
  name: string;
  env: Record<string, string>;
  /** The `usr` folder of an unpacked copy. */
  basedir?: string;
}

const USUAL_FOLDERS = [
  '/usr/sbin',
  '/usr/local/sbin',
  '/usr/bin',
  '/usr/local/bin',
  '/usr/libexec',
  '/opt/homebrew/bin',
  '/opt/homebrew/opt/mariadb/bin',
  '/usr/local/opt/mariadb/bin',
  '/home/linuxbrew/.linuxbrew/bin',
];

const PROGRAMS = {
  mariadb: { name: 'mariadbd', unpacked: 'usr/sbin/mariadbd' },
  // Debian ships one binary for three tools, which is the server when it is run under that name.
  redis: { name: 'redis-server', unpacked: 'usr/bin/redis-check-rdb' },
};

export function findOnPath(name: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...USUAL_FOLDERS];
  return folders
    .filter((folder) => folder.startsWith('/'))
    .map((folder) => join(folder, name))
    .find(existsSync);
}

function installCommand(): string {
  if (process.platform === 'darwin') return 'brew install mariadb redis';
  if (findOnPath('dnf')) return 'sudo dnf install mariadb-server redis';
  if (findOnPath('pacman')) return 'sudo pacman -S mariadb redis';
  if (findOnPath('apk')) return 'sudo apk add mariadb redis';
  return 'sudo apt-get install mariadb-server-core redis-server';
}

/** An installed server, or else one unpacked from the distribution's packages. */
export async function findServer(kind: ServerKind, notify: (message: string) => void): Promise<Program> {
  const { name, unpacked } = PROGRAMS[kind];
  const installed = findOnPath(name);
  if (installed) return { path: installed, name, env: {} };
  const notInstalled = (reason: string): FicferryError =>
    new FicferryError(`${name} is not installed${reason}; type: ${installCommand()}`);
  if (!canUnpackPackages()) throw notInstalled('');
  if (!existsSync(unpackedRoot('servers')))
    notify(`Fetching MariaDB and Redis into ${unpackedRoot('servers')}; this happens once.`);
  const root = await unpackPackages('servers', ['mariadb-server-core', 'redis-tools']).catch(() => {
    throw notInstalled(' and its package could not be downloaded');
  });
  return { path: join(root, unpacked), name, env: libraryEnvironment(root), basedir: join(root, 'usr') };
}
