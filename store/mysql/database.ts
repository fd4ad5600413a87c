import { setTimeout as delay } from 'node:timers/promises';
import type { DatabaseAddress } from '../../servers/addresses.js';
import { Connection, type Parameter, type Session, type Value } from './connection.js';
import { DatabaseError, isOutage } from './database-errors.js';

export interface DatabaseOptions {
  signal?: AbortSignal;
  onNotice?: (message: string) => void;
  /** Has the server end a transaction that stalls, so that a frozen process cannot hold locks for ever. */
  dropsIdleTransactions?: boolean;
  /** Another process has reached the server, so even a first failure is an outage. */
  hasAnswered?: boolean;
}

/** A server that has never answered is more likely a typing mistake than an outage. */
const FIRST_CONTACT_MS = 2000;
const LONGEST_PAUSE_MS = 1000;
const MOST_IDLE_CONNECTIONS = 6;
const IDLE_TRANSACTION_SECONDS = 8;

async function inTransaction<Result>(session: Session, work: () => Promise<Result>): Promise<Result> {
  await session.query('START TRANSACTION');
  const result = await work();
  await session.query('COMMIT');
  return result;
}

/** A pool that rides out outages. Whatever it is given may run more than once, so it must be safe to repeat. */
export class Database implements Session {
  packetLimit = 0;
  private readonly idle: Connection[] = [];
  private readonly busy = new Set<Connection>();
  private readonly closed = new AbortController();
  private hasAnswered: boolean;

  constructor(
    readonly address: DatabaseAddress,
    private readonly options: DatabaseOptions = {},
  ) {
    this.hasAnswered = options.hasAnswered ?? false;
    options.signal?.addEventListener('abort', () => this.close(), { signal: this.closed.signal });
    if (options.signal?.aborted) this.close();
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
    const connection = await this.rideOut(() => this.take());
    return this.lend(connection, async () => {
      await connection.query('SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY');
      return inTransaction(connection, () => work(connection));
    });
  }

  /** If the work fails, the connection is closed, which ends its transaction and frees its locks. */
  withConnection<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    return this.rideOut(async () => {
      const connection = await this.take();
      return this.lend(connection, () => work(connection));
    });
  }

  close(): void {
    this.closed.abort();
    for (const connection of this.idle.splice(0)) connection.close();
    for (const connection of this.busy) connection.destroy();
  }

  private async lend<Result>(connection: Connection, work: () => Promise<Result>): Promise<Result> {
    this.busy.add(connection);
    try {
      const result = await work();
      if (this.idle.length < MOST_IDLE_CONNECTIONS && !this.closed.signal.aborted) this.idle.push(connection);
      else connection.close();
      return result;
    } catch (error) {
      connection.destroy();
      throw error;
    } finally {
      this.busy.delete(connection);
    }
  }

  private async take(): Promise<Connection> {
    this.closed.signal.throwIfAborted();
    for (let connection = this.idle.pop(); connection; connection = this.idle.pop()) {
      if (connection.isOpen) return connection;
    }
    const connection = await Connection.open(this.address);
    if (this.closed.signal.aborted) connection.close();
    this.hasAnswered = true;
    this.packetLimit = connection.packetLimit;
    if (this.options.dropsIdleTransactions) {
      // MySQL has only the coarser setting, which drops idle connections as well.
      await connection.query(
        `SET SESSION wait_timeout = 30 /*M! , idle_transaction_timeout = ${IDLE_TRANSACTION_SECONDS}, wait_timeout = DEFAULT */`,
      );
    }
    return connection;
  }

  /** Tries again, with back-off, for as long as the patience lasts. */
  async rideOut<Result>(attempt: () => Promise<Result>): Promise<Result> {
    let downSince: number | undefined;
    for (let pause = 20; ; pause = Math.min(2 * pause, LONGEST_PAUSE_MS)) {
      const started = Date.now();
      try {
        return await attempt();
      } catch (error) {
        this.closed.signal.throwIfAborted();
        if (!isOutage(error)) throw error;
        const patience = Math.min(
          this.address.patienceMs,
          this.hasAnswered ? Number.POSITIVE_INFINITY : FIRST_CONTACT_MS,
        );
        // Long work that got somewhere before it failed met a new outage, not the same one.
        if (downSince === undefined || Date.now() - started > patience) downSince = Date.now();
        if (Date.now() - downSince >= patience || (error.reason === 'ETIMEDOUT' && Date.now() - started > patience))
          throw error;
        if (pause === 640 && this.hasAnswered)
          this.options.onNotice?.(`The database is not answering (${error.reason}); trying again.`);
        await delay(pause * (0.5 + Math.random() / 2), 0, { signal: this.closed.signal });
      }
    }
  }
}

export const isUnknownDatabase = (error: unknown): boolean => error instanceof DatabaseError && error.errno === 1049;
