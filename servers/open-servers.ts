import { accessSync, constants, mkdirSync, realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { errorCode, FicferryError } from '../support/errors.js';
import { type DatabaseAddress, databaseAddress, type RedisAddress, redisAddress } from './addresses.js';
import { leaseServers } from './lease.js';
import { type Places, placesFor } from './places.js';
import { ConfinedServer } from './private-server.js';
import { findServer, unpackedServer } from './programs.js';
import { surveyRedis } from './redis-client.js';
import type { LeaseRequest } from './supervisor.js';

export interface ServerOptions {
  /** `mysql://user:password@host:port/name`. By default FICFERRY_DATABASE_URL, or else a private server. */
  database?: string;
  /** `redis://host:port`. By default FICFERRY_REDIS_URL, or else a private server. */
  redis?: string;
  /** Where the private servers keep their files. By default `.ficferry`. */
  stateDir?: string;
  /** For how many seconds a server's outage is ridden out. By default 90. */
  patience?: number;
  signal?: AbortSignal;
  /** Told of slow one-time set-up, and of outages. */
  onNotice?: (message: string) => void;
}

export interface Addresses {
  database: DatabaseAddress;
  redis: RedisAddress;
}

export interface Servers extends Addresses {
  close(): Promise<void>;
}

export interface Needs {
  redis: boolean;
  /** Whether the command may be the first to use the database. */
  creates: boolean;
  /** Work to do while private servers start, which is mostly waiting. It may be called more than once, or never. */
  whileStarting?: () => void;
}

const FULL_ACCESS = constants.R_OK | constants.W_OK | constants.X_OK;
const DEFAULT_STATE_DIR = '.ficferry';
const DEFAULT_PATIENCE_SECONDS = 90;
const SHUTDOWN_WAIT_MS = { usual: 60_000, interrupted: 1500 };

export const databaseUrl = (options: ServerOptions): string | undefined =>
  options.database || process.env.FICFERRY_DATABASE_URL || undefined;

const redisUrl = (options: ServerOptions): string | undefined =>
  options.redis || process.env.FICFERRY_REDIS_URL || undefined;
export const usesPrivateServer = (options: ServerOptions): boolean => !databaseUrl(options) || !redisUrl(options);
export const stateDirOf = (options: ServerOptions): string => resolve(options.stateDir ?? DEFAULT_STATE_DIR);

function unusableStateDir(stateDir: string, error: unknown): FicferryError {
  const code = errorCode(error);
  const [fault, cure] = /^(?:EACCES|EPERM)$/.test(code)
    ? ['is closed to this user', 'run the command as the user who owns it, or give another --state-dir']
    : /^(?:ENOTDIR|EEXIST)$/.test(code)
      ? ['is not a folder', 'give another --state-dir']
      : ['cannot be used', 'see to its disk, or give another --state-dir'];
  return new FicferryError(`The state directory ${stateDir} ${fault} (${code}); ${cure}.`);
}

/** It throws where that cannot be told, so that a migration which is only out of reach is not said to be absent. */
export function hasPrivateDatabase(options: ServerOptions): boolean {
  const stateDir = stateDirOf(options);
  try {
    accessSync(join(stateDir, 'mariadb'), FULL_ACCESS);
    return true;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return false;
    throw unusableStateDir(stateDir, error);
  }
}

function makeStateDir(stateDir: string): void {
  try {
    mkdirSync(stateDir, { recursive: true, mode: 0o700 });
    accessSync(stateDir, FULL_ACCESS);
  } catch (error) {
    throw unusableStateDir(stateDir, error);
  }
}

/** Newer Ubuntu confines the installed MariaDB, by its path, to the system's own data folder. A copy is free of that. */
async function lease(
  places: Places,
  request: LeaseRequest,
  { signal, onNotice = () => {} }: ServerOptions,
  { whileStarting }: Needs,
): ReturnType<typeof leaseServers> {
  try {
    return await leaseServers(places, request, signal, whileStarting);
  } catch (error) {
    const isInstalled = request.mariadb?.basedir === undefined;
    const mariadb = error instanceof ConfinedServer && isInstalled && (await unpackedServer('mariadb', onNotice));
    if (!mariadb) throw error;
    return leaseServers(places, { ...request, mariadb }, signal);
  }
}

export const noPrivateMigration = (options: ServerOptions): FicferryError =>
  new FicferryError(
    `There is no migration in ${stateDirOf(options)}; run migrate first, or give the --state-dir or --database that it used.`,
  );

/** The servers that the options name, with private ones started for any that they do not. */
export async function openServers(options: ServerOptions, needs: Needs): Promise<Servers> {
  const patienceMs = (options.patience ?? DEFAULT_PATIENCE_SECONDS) * 1000;
  const urls = { database: databaseUrl(options), redis: redisUrl(options) };
  const database = urls.database ? databaseAddress(urls.database, patienceMs) : undefined;
  const named = urls.redis ? redisAddress(urls.redis, patienceMs) : undefined;
  const redis = named && needs.redis ? await surveyRedis(named) : named;

  const stateDir = stateDirOf(options);
  if (!database && !needs.creates && !hasPrivateDatabase(options)) throw noPrivateMigration(options);
  const isPrivate = !database || (!redis && needs.redis);
  if (isPrivate && process.platform === 'win32') {
    throw new FicferryError('The private servers do not run on Windows; use WSL, or give --database and --redis.');
  }
  const notify = options.onNotice ?? (() => {});
  const request: LeaseRequest = {};
  if (!database) request.mariadb = await findServer('mariadb', notify);
  if (!redis && needs.redis) request.redis = await findServer('redis', notify);
  if (isPrivate) makeStateDir(stateDir);
  const places = placesFor(isPrivate ? realpathSync(stateDir) : stateDir);
  const release = isPrivate ? await lease(places, request, options, needs) : undefined;
  return {
    database: database ?? {
      label: stateDir,
      socketPath: places.socket('mariadb'),
      user: 'root',
      name: 'ficferry',
      isPrivate: true,
      patienceMs,
    },
    redis: redis ?? { label: stateDir, socketPath: places.socket('redis'), db: 0, patienceMs },
    close: async () => release?.(SHUTDOWN_WAIT_MS[options.signal?.aborted ? 'interrupted' : 'usual']),
  };
}
