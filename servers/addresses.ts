import { FicferryError } from '../support/errors.js';
import { readTls, TLS_PARAMETERS, type Tls } from './tls.js';

/** How to reach a server. It is plain JSON, so that it can be sent to a worker process. */
interface Address {
  /** For messages: never has the password. */
  label: string;
  host?: string;
  port?: number;
  socketPath?: string;
  user?: string;
  password?: string;
  tls?: Tls;
  /** How long an outage is ridden out. */
  patienceMs: number;
}

export interface DatabaseAddress extends Address {
  name: string;
  /** Whether it is the state directory's own server. */
  isPrivate?: boolean;
}

export interface RedisNode {
  host: string;
  port: number;
}

export interface RedisAddress extends Address {
  db: number;
  isCluster?: boolean;
  /** Where `host` is a Sentinel: the name that it knows the master by, and its own password. */
  sentinel?: { master: string; password?: string };
  /** Further Sentinels or nodes of the cluster, for when the first is down. */
  otherNodes?: RedisNode[];
}

interface UrlKind {
  flag: string;
  scheme: RegExp;
  example: string;
  defaultPort: number;
  parameters: string[];
}

const DATABASE_URL: UrlKind = {
  flag: '--database',
  scheme: /^(?:mysql|mariadb):$/,
  example: 'mysql://user:password@host:3306/name',
  defaultPort: 3306,
  parameters: [...TLS_PARAMETERS, 'socket'],
};
const REDIS_URL: UrlKind = {
  flag: '--redis',
  scheme: /^rediss?:$/,
  example: 'redis://host:6379',
  defaultPort: 6379,
  parameters: [...TLS_PARAMETERS, 'socket', 'node', 'sentinel', 'sentinel-password'],
};
const SENTINEL_PORT = 26379;

const withoutBrackets = (host: string): string => host.replace(/^\[|\]$/g, '');

function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function parse(
  text: string,
  { flag, scheme, example, defaultPort, parameters }: UrlKind,
): Omit<Address, 'patienceMs'> & { path: string; query: URLSearchParams } {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped "/" or "#" in a password makes the rest of it look like a path, which messages would then show.
  if (!url?.hostname || !scheme.test(url.protocol) || url.hash || url.pathname.includes('@')) {
    throw new FicferryError(
      `The ${flag} URL is not valid; write it as ${example}, with special characters percent-encoded.`,
    );
  }
  const query = url.searchParams;
  if ([...query.keys()].some((name) => !parameters.includes(name)))
    throw new FicferryError(`The ${flag} URL has a parameter that is not understood; use ${parameters.join(', ')}.`);
  const socketPath = query.get('socket') ?? undefined;
  const port = Number(url.port || (query.has('sentinel') ? SENTINEL_PORT : defaultPort));
  return {
    label: socketPath ?? `${url.hostname}:${port}`,
    host: withoutBrackets(url.hostname),
    port,
    socketPath,
    user: unescaped(url.username) || undefined,
    password: unescaped(url.password) || undefined,
    tls: readTls(url, flag),
    path: unescaped(url.pathname.slice(1)),
    query,
  };
}

export function databaseAddress(url: string, patienceMs: number): DatabaseAddress {
  const { path, query: _, ...address } = parse(url, DATABASE_URL);
  if (!/^[^/]{1,64}$/.test(path))
    throw new FicferryError(`The --database URL names no database; write it as ${DATABASE_URL.example}.`);
  return { ...address, name: path, patienceMs };
}

function redisNode(text: string): RedisNode {
  const [, host, port] = /^([\w.-]+|\[[\da-f:.]+\]):(\d{1,5})$/i.exec(text) ?? [];
  if (!host || Number(port) > 65535)
    throw new FicferryError('In the --redis URL, write each further node as node=host:port.');
  return { host: withoutBrackets(host), port: Number(port) };
}

export function redisAddress(url: string, patienceMs: number): RedisAddress {
  const { path, query, ...address } = parse(url, REDIS_URL);
  if (!/^\d{0,9}$/.test(path))
    throw new FicferryError(`The path of the --redis URL must be a database number, as in ${REDIS_URL.example}/0.`);
  const [master, password] = [query.get('sentinel'), query.get('sentinel-password') ?? undefined];
  if (!master && (master === '' || password !== undefined))
    throw new FicferryError('The --redis URL names no master for its Sentinels; add sentinel=NAME.');
  const otherNodes = query.getAll('node').map(redisNode);
  return {
    ...address,
    db: Number(path),
    isCluster: !master && otherNodes.length > 0,
    sentinel: master ? { master, password } : undefined,
    otherNodes,
    patienceMs,
  };
}
