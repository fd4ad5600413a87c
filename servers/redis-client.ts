import { createRequire } from 'node:module';
import { isIP } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import type { Cluster, Redis, RedisOptions } from 'ioredis';
import { describeError, FicferryError } from '../support/errors.js';
import { isOlder } from '../support/versions.js';
import type { RedisAddress } from './addresses.js';

export type RedisClient = Redis | Cluster;

const LONGEST_PAUSE_MS = 500;
/** A master that loses power closes no socket. This is longer than BullMQ's longest blocking read. */
const SILENCE_MS = 15_000;
const ASKING_MS = 3000;
/** BullMQ keeps its events in streams, which came with Redis 5. */
const OLDEST_REDIS = '5.0.0';

const ioredis = (): typeof import('ioredis') => createRequire(import.meta.url)('ioredis');
const backOff = (attempt: number): number => Math.min(attempt * 50, LONGEST_PAUSE_MS);

function tlsOptions({ tls, host = '' }: RedisAddress): ConnectionOptions | undefined {
  if (!tls) return undefined;
  const { acceptsAnyName, ...files } = tls;
  return {
    ...files,
    // Hosted servers share an address, and tell their customers apart by this name.
    ...(isIP(host) ? {} : { servername: host }),
    ...(acceptsAnyName ? { checkServerIdentity: () => undefined } : {}),
  };
}

function loginOptions(address: RedisAddress) {
  return { username: address.user, password: address.password, tls: tlsOptions(address), disconnectTimeout: 100 };
}

const placeOf = ({ socketPath, host, port }: RedisAddress): RedisOptions =>
  socketPath ? { path: socketPath } : { host, port };

/** A client that reconnects for ever, and follows a failover. */
export function createRedisClient(address: RedisAddress): RedisClient {
  const { host, port, db, sentinel, otherNodes = [] } = address;
  const nodes = [{ host, port }, ...otherNodes];
  const common = { ...loginOptions(address), maxRetriesPerRequest: null, socketTimeout: SILENCE_MS };
  if (address.isCluster) {
    return new (ioredis().Cluster)(nodes, {
      redisOptions: common,
      clusterRetryStrategy: backOff,
      slotsRefreshTimeout: ASKING_MS,
      // The name is kept, for the certificate's sake.
      dnsLookup: (name, done) => done(null, name),
    });
  }
  const throughSentinels = sentinel && {
    sentinels: nodes,
    name: sentinel.master,
    sentinelPassword: sentinel.password,
    sentinelTLS: common.tls,
    enableTLSForSentinelMode: common.tls !== undefined,
    sentinelRetryStrategy: backOff,
    sentinelCommandTimeout: ASKING_MS,
    failoverDetector: true,
  };
  return new (ioredis().Redis)({
    ...(throughSentinels ?? placeOf(address)),
    ...common,
    db,
    retryStrategy: backOff,
    // A master that has become a replica keeps its connections, while its name now leads to the new master.
    reconnectOnError: ({ message }) => /\bREADONLY\b/.test(message),
  });
}

/** ioredis only reports a database number that is refused, and then goes on in database 0. */
export function refusedDatabase({ label, db }: RedisAddress, error: unknown): FicferryError | undefined {
  if ((error as { command?: { name: string } }).command?.name !== 'select') return undefined;
  if (!/^ERR\b/.test(describeError(error))) return undefined;
  return new FicferryError(
    `Redis at ${label} has no database ${db} (${describeError(error)}); correct the number in the --redis URL, or leave it out.`,
  );
}

/** The server's own description, or nothing if it cannot be had now: the work that needs Redis reports that. */
async function askForInfo(address: RedisAddress): Promise<string> {
  const client = new (ioredis().Redis)({
    ...placeOf(address),
    ...loginOptions(address),
    db: address.db,
    enableReadyCheck: false,
    retryStrategy: null,
    connectTimeout: ASKING_MS,
    commandTimeout: ASKING_MS,
  });
  let refusal: FicferryError | undefined;
  client.on('error', (error) => {
    refusal ??= refusedDatabase(address, error);
  });
  const info = await client.info('server').catch(() => '');
  client.disconnect();
  if (refusal && !isSentinel(info)) throw refusal;
  return info;
}

const isSentinel = (info: string): boolean => /^\w+_mode:sentinel/m.test(info);

/** Finds out whether the address is a node of a cluster, and refuses one that can never hold the queues. */
export async function surveyRedis(address: RedisAddress): Promise<RedisAddress> {
  if (address.sentinel) return address;
  const { label, db } = address;
  const info = await askForInfo(address);
  if (isSentinel(info))
    throw new FicferryError(
      `Redis at ${label} is a Sentinel; add its master's name to the --redis URL as ?sentinel=NAME.`,
    );
  const [, version] = /^redis_version:(\d+\.\d+\.\d+)/m.exec(info) ?? [];
  if (version && isOlder(version, OLDEST_REDIS))
    throw new FicferryError(
      `Redis at ${label} is version ${version}, which is too old; use Redis 5 or later, or leave out --redis to use a private server.`,
    );
  const isCluster = info === '' ? address.isCluster : /^\w+_mode:cluster/m.test(info);
  if (isCluster && db !== 0)
    throw new FicferryError(
      `Redis at ${label} is a cluster, which has no database ${db}; leave the number out of the --redis URL.`,
    );
  return { ...address, isCluster };
}
