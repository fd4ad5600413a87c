import { setTimeout as delay } from 'node:timers/promises';
import type { DatabaseAddress } from '../../servers/addresses.js';
import type { Connection, Parameter, Session, Value } from './connection.js';
import { ConnectionPool, type PoolSettings } from './connection-pool.js';
import { DatabaseError, isOutage } from './database-errors.js';

export interface DatabaseOptions extends PoolSettings {
  signal?: AbortSignal;
  onNotice?: (message: string) => void;
  /** Another process has reached the server, so even a first failure is an outage. */
  hasAnswered?: boolean;
}

/** A server that has never answered is more likely a typing mistake than an outage. */
const FIRST_CONTACT_MS = 2000;
const LONGEST_PAUSE_MS = 1000;
const NOTICE_AFTER_MS = 600;

async function inTransaction<Result>(session: Session, work: () => Promise<Result>): Promise<Result> {
  await session.query('START TRANSACTION');
  const result = await work();
  await session.query('COMMIT');
  return result;
}

/** A pool that rides out outages. Whatever it is given may run more than once, so it must be safe to repeat. */
export class Database implements Session {
  private readonly closed = new AbortController();
  private readonly pool: ConnectionPool;

  constructor(
    readonly address: DatabaseAddress,
    private readonly options: DatabaseOptions = {},
  ) {
    this.pool = new ConnectionPool(address, options, this.closed.signal);
    options.signal?.addEventListener('abort', () => this.close(), { signal: this.closed.signal });
    if (options.signal?.aborted) this.close();
  }

  get packetLimit(): number {
    return this.pool.packetLimit;
  }

  /** How many connections the account may have at once, as of the last one opened. */
  get accountLimit(): number {
    return this.pool.accountLimit;
  }

  /** Whether work is waiting because the account has no connection left. */
  get isStarved(): boolean {
    return this.pool.isStarved;
  }

  query<Row = never>(sql: string, parameters?: Parameter[]): Promise<Row[]> {
    return this.withConnection((connection) => connection.query<Row>(sql, parameters));
  }

  execute(sql: string, values: Value[]): Promise<void> {
    return this.withConnection((connection) => connection.execute(sql, values));
  }

  transaction<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.withConnection((connection) => inTransaction(connection, () => work(connection)));
  }

  /** Reads that all see the database at one moment. They are not repeated after an outage. */
  async snapshot<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const connection = await this.rideOut(() => this.pool.take());
    return this.lend(connection, async () => {
      await connection.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
      return inTransaction(connection, () => work(connection));
    });
  }

  /** If the work fails, the connection is closed, which ends its transaction and frees its locks. */
  withConnection<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    return this.rideOut(async () => {
      const connection = await this.pool.take();
      return this.lend(connection, () => work(connection));
    });
  }

  close(): void {
    this.closed.abort();
  }

  private async lend<Result>(connection: Connection, work: () => Promise<Result>): Promise<Result> {
    try {
      return await work();
    } catch (error) {
      connection.destroy();
      throw error;
    } finally {
      this.pool.give(connection);
    }
  }

  /** Tries again, with back-off, for as long as the patience lasts. */
  async rideOut<Result>(attempt: () => Promise<Result>): Promise<Result> {
    let downSince: number | undefined;
    let hasNoticed = false;
    for (let pause = 20; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      const started = Date.now();
      try {
        return await attempt();
      } catch (error) {
        this.closed.signal.throwIfAborted();
        if (!isOutage(error)) throw error;
        const hasAnswered = this.options.hasAnswered || this.pool.hasAnswered;
        const patience = Math.min(this.address.patienceMs, hasAnswered ? Number.POSITIVE_INFINITY : FIRST_CONTACT_MS);
        const wasLong = Date.now() - started > patience;
        if (wasLong && error.isTimeout) throw error;
        // Long work that got somewhere before it failed met a new outage, not the same one.
        if (downSince === undefined || wasLong) downSince = Date.now();
        if (Date.now() - downSince >= patience) throw error;
        if (hasAnswered && !hasNoticed && (error.isTimeout || Date.now() - downSince >= NOTICE_AFTER_MS)) {
          hasNoticed = true;
          this.options.onNotice?.(`The database ${error.fault}; trying again.`);
        }
        await delay(pause * (0.5 + Math.random() / 2), 0, { signal: this.closed.signal });
      }
    }
  }
}

export const isUnknownDatabase = (error: unknown): boolean => error instanceof DatabaseError && error.errno === 1049;
