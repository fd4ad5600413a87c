import { createRequire } from 'node:module';
import { connect, isIP, type Socket } from 'node:net';
import type * as Mysql from 'mysql2';
import type { DatabaseAddress } from '../../servers/addresses.js';
import { DatabaseError } from './database-errors.js';
import { refuseOldServer } from './server-version.js';

// Required, not imported: Node takes a third longer to load a large CommonJS package through `import`.
const mysql: typeof Mysql = createRequire(import.meta.url)('mysql2');

export type Value = string | number | null | Buffer;
export type Parameter = Value | boolean | Value[];

/** Each value as the server sent it: text in UTF-8, numbers and dates in digits. */
export type RawRow = (Buffer | null)[];

export interface Session {
  /** The most bytes that the server takes in one statement. */
  readonly packetLimit: number;
  /** Runs a statement. Each `?` takes a value or a list, and `??` a name. */
  query<Row = never>(sql: string, parameters?: Parameter[]): Promise<Row[]>;
  /** Runs a prepared statement, which binds values without escaping them. */
  execute(sql: string, values: Value[]): Promise<void>;
}

const LOCK_WAIT_SECONDS = 15;
/** On top of the patience: a server that is frozen, not gone, must not hang a command for ever. */
const SILENCE_MS = 20_000;

const PAGE_BYTES = 1 << 20;
/** What a value costs in memory besides its bytes. */
const VALUE_BYTES = 100;

const networkError = (code: string): Error => Object.assign(new Error(code), { code });

export const { escape: sqlLiteral, escapeId: sqlName } = mysql;

/** For an IP address the driver names no host to TLS, which then takes the socket's, or else "localhost". */
function socketKnownByAddress(host: string, port: number): Socket {
  return Object.assign(connect({ host, port, noDelay: true, keepAlive: true }), { _host: host });
}

export function connectionOptions(address: DatabaseAddress): Mysql.ConnectionOptions {
  const { host = '', port = 0, socketPath, user, password, name, tls } = address;
  return {
    host,
    port,
    socketPath,
    user,
    password,
    database: name,
    ssl: tls && {
      ca: tls.ca,
      cert: tls.cert,
      key: tls.key,
      rejectUnauthorized: true,
      verifyIdentity: !tls.acceptsAnyName,
    },
    stream: tls && !socketPath && isIP(host) ? () => socketKnownByAddress(host, port) : undefined,
    charset: 'utf8mb4',
    dateStrings: true,
    decimalNumbers: true,
    maxPreparedStatements: 120,
    // The server must never be able to ask for a local file.
    flags: ['-LOCAL_FILES'],
  };
}

/** One connection. Its errors are DatabaseErrors, and only its own session's settings are changed. */
export class Connection implements Session {
  packetLimit = 0;
  /** How many connections the account may have at once. */
  accountLimit = Number.POSITIVE_INFINITY;
  isOpen = true;
  private readonly raw: Mysql.Connection;
  /** The driver forgets the callbacks of a destroyed connection, so they are failed from here. */
  private readonly waiting = new Set<(error: unknown) => void>();

  private constructor(private readonly address: DatabaseAddress) {
    this.raw = mysql.createConnection(connectionOptions(address));
    this.raw.on('error', (error) => this.destroy(error));
  }

  static async open(address: DatabaseAddress): Promise<Connection> {
    const connection = new Connection(address);
    try {
      await connection.call((done) => connection.raw.connect((error) => done(error, [])));
      const [server] = await connection.query<{ version: string; packet: number; connections: number }>(
        'SELECT VERSION() AS version, @@max_allowed_packet AS packet, @@max_user_connections AS connections',
      );
      refuseOldServer(address.label, server?.version ?? '');
      connection.packetLimit = server?.packet ?? 0;
      if (server && server.connections > 0) connection.accountLimit = server.connections;
      await connection.query(`SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_ENGINE_SUBSTITUTION', time_zone = '+00:00',
        autocommit = 1, foreign_key_checks = 1, innodb_lock_wait_timeout = ${LOCK_WAIT_SECONDS}, NAMES utf8mb4`);
      await connection.query('SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED');
      return connection;
    } catch (error) {
      connection.destroy();
      throw error;
    }
  }

  query<Row = never>(sql: string, parameters: Parameter[] = []): Promise<Row[]> {
    return this.call((done) => this.raw.query(mysql.format(sql, parameters), done)) as Promise<Row[]>;
  }

  async execute(sql: string, values: Value[]): Promise<void> {
    await this.call((done) => this.raw.execute(sql, values, done));
  }

  /** A result too large for memory, a page at a time. Nothing else can run on the connection until it has been read. */
  async *rawPages(sql: string): AsyncGenerator<RawRow[]> {
    let page: RawRow[] = [];
    let bytes = 0;
    let isWhole = false;
    let failure: unknown;
    let wake: (error?: unknown) => void = () => {};
    const fail = (error: unknown): void => {
      failure ??= error;
      wake(error);
    };
    this.waiting.add(fail);
    this.raw
      .query({ sql, rowsAsArray: true, typeCast: false })
      .on('error', fail)
      .on('end', () => {
        isWhole = true;
        wake();
      })
      .on('result', (result) => {
        const row = result as unknown as RawRow;
        page.push(row);
        for (const value of row) bytes += VALUE_BYTES + (value?.length ?? 0);
        if (bytes < PAGE_BYTES) return;
        this.raw.pause();
        wake();
      });
    try {
      while (!isWhole || page.length > 0) {
        if (!failure && !isWhole && bytes < PAGE_BYTES)
          await this.call((done) => {
            wake = (error) => done(error, undefined);
          });
        if (failure) break;
        const full = page;
        page = [];
        bytes = 0;
        this.raw.resume();
        yield full;
      }
      if (failure) throw new DatabaseError(failure, this.address);
    } finally {
      this.waiting.delete(fail);
      if (!isWhole) this.destroy();
    }
  }

  /** Says goodbye, so that the server logs no aborted connection. */
  close(): void {
    if (this.isOpen) this.raw.end(() => {});
    this.isOpen = false;
  }

  destroy(cause: unknown = networkError('PROTOCOL_CONNECTION_LOST')): void {
    this.isOpen = false;
    this.raw.destroy();
    for (const fail of this.waiting) fail(cause);
  }

  private call(start: (done: (error: unknown, result: unknown) => void) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const finish = (error: unknown, result?: unknown): void => {
        clearTimeout(timer);
        this.waiting.delete(finish);
        if (error) reject(new DatabaseError(error, this.address));
        else resolve(result);
      };
      const timer = setTimeout(() => this.destroy(networkError('ETIMEDOUT')), this.address.patienceMs + SILENCE_MS);
      this.waiting.add(finish);
      if (this.isOpen) start(finish);
      else this.destroy();
    });
  }
}
