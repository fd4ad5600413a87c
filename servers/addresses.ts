import { readFileSync } from 'node:fs';
import { errorCode, FicferryError } from '../support/errors.js';

interface Tls {
  ca?: string;
  cert?: string;
  key?: string;
}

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
}

export interface RedisAddress extends Address {
  db: number;
}

const TLS_FILES = { 'ssl-ca': 'ca', 'ssl-cert': 'cert', 'ssl-key': 'key' } as const;

function readTls(url: URL, isRequired: boolean, flag: string): Tls | undefined {
  let tls: Tls | undefined = isRequired ? {} : undefined;
  for (const [parameter, value] of url.searchParams) {
    if (parameter === 'ssl' && /^(?:true|1)$/.test(value)) tls ??= {};
    else if (Object.hasOwn(TLS_FILES, parameter)) {
      try {
        tls = { ...tls, [TLS_FILES[parameter as keyof typeof TLS_FILES]]: readFileSync(value, 'utf8') };
      } catch (error) {
        throw new FicferryError(
          `The ${parameter} file ${value} cannot be read (${errorCode(error)}); check the ${flag} URL.`,
        );
      }
    } else if (parameter !== 'socket' && !(parameter === 'ssl' && /^(?:false|0)$/.test(value))) {
      throw new FicferryError(
        `The ${flag} URL has a parameter that is not understood; use ssl=true, ssl-ca, ssl-cert, ssl-key or socket.`,
      );
    }
  }
  return tls;
}

function unescaped(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function parse(
  text: string,
  flag: string,
  scheme: RegExp,
  example: string,
  defaultPort: number,
): Omit<Address, 'patienceMs'> & { path: string } {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An unescaped "/" or "#" in a password makes the rest of it look like a path, which messages would then show.
  if (!url?.hostname || !scheme.test(url.protocol) || url.hash || url.pathname.includes('@')) {
    throw new FicferryError(
      `The ${flag} URL is not valid; write it as ${example}, with special characters percent-encoded.`,
    );
  }
  const socketPath = url.searchParams.get('socket') ?? undefined;
  const port = Number(url.port || defaultPort);
  return {
    label: socketPath ?? `${url.hostname}:${port}`,
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port,
    socketPath,
    user: unescaped(url.username) || undefined,
    password: unescaped(url.password) || undefined,
    tls: readTls(url, url.protocol === 'rediss:', flag),
    path: unescaped(url.pathname.slice(1)),
  };
}

export function databaseAddress(url: string, patienceMs: number): DatabaseAddress {
  const example = 'mysql://user:password@host:3306/name';
  const { path, ...address } = parse(url, '--database', /^(?:mysql|mariadb):$/, example, 3306);
  if (!/^[^/]{1,64}$/.test(path))
    throw new FicferryError(`The --database URL names no database; write it as ${example}.`);
  return { ...address, name: path, patienceMs };
}

export function redisAddress(url: string, patienceMs: number): RedisAddress {
  const example = 'redis://host:6379';
  const { path, ...address } = parse(url, '--redis', /^rediss?:$/, example, 6379);
  if (!/^\d*$/.test(path))
    throw new FicferryError(`The path of the --redis URL must be a database number, as in ${example}/0.`);
  return { ...address, db: Number(path), patienceMs };
}
