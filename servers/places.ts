import { hash } from 'node:crypto';
import { lstatSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { FicferryError } from '../support/errors.js';
import type { ServerKind } from './programs.js';

export interface Places {
  stateDir: string;
  /** A socket's path may have only about 100 bytes, so sockets are kept out of the state directory. */
  socketDir: string;
  supervisorSocket: string;
  socket(kind: ServerKind): string;
  data(kind: ServerKind): string;
  log(kind: ServerKind): string;
}

/** `stateDir` must be a real path, so that every way to name it leads to the same servers. */
export function placesFor(stateDir: string): Places {
  const socketDir = `/tmp/ficferry-${process.getuid?.()}-${hash('sha256', stateDir).slice(0, 16)}`;
  return {
    stateDir,
    socketDir,
    supervisorSocket: join(socketDir, 'supervisor.sock'),
    socket: (kind) => join(socketDir, `${kind}.sock`),
    data: (kind) => join(stateDir, kind),
    log: (kind) => join(stateDir, `${kind}.log`),
  };
}

/** The servers take no password: this folder's permissions are what keeps other users out. */
export function makeSocketDir({ socketDir }: Places): void {
  mkdirSync(socketDir, { recursive: true, mode: 0o700 });
  const stats = lstatSync(socketDir);
  if (!stats.isDirectory() || stats.uid !== process.getuid?.() || (stats.mode & 0o077) !== 0) {
    throw new FicferryError(`${socketDir} is not private to this user; remove it, or use another --state-dir.`);
  }
}
