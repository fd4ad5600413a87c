import type { DatabaseAddress } from '../../servers/addresses.js';
import { Connection } from './connection.js';
import { commandShare } from './connection-shares.js';
import { DatabaseError } from './database-errors.js';

export interface PoolSettings {
  /** Has the server end a transaction that stalls, so that a frozen process cannot hold locks for ever. */
  dropsIdleTransactions?: boolean;
  /** How many connections to keep to where the account has a limit. By default, a command's share. */
  share?: number;
}

const MOST_IDLE_CONNECTIONS = 6;
const IDLE_TRANSACTION_SECONDS = 8;
/** After this the share is exceeded, since the holder of a connection may be the one who waits for a second. */
const TURN_MS = 1000;
/** Under a limit, an idle connection may be the one that another process is waiting for. */
const LIMITED_IDLE_MS = 1200;
const LEAST_WAIT_MS = 10_000;

/** Lends connections. Where the account has a limit it keeps to its share, and borrowers take turns. */
export class ConnectionPool {
  packetLimit = 0;
  accountLimit = Number.POSITIVE_INFINITY;
  hasAnswered = false;
  /** Whether the server's limit has left it with no connection at all. */
  isStarved = false;
  private readonly idle: { connection: Connection; expiry?: NodeJS.Timeout }[] = [];
  private readonly busy = new Set<Connection>();
  private readonly waiters = new Set<(connection?: Connection) => void>();
  private opening = 0;

  constructor(
    private readonly address: DatabaseAddress,
    private readonly settings: PoolSettings,
    private readonly closed: AbortSignal,
  ) {
    closed.addEventListener('abort', () => {
      for (const { connection } of this.idle.splice(0)) connection.close();
      for (const connection of this.busy) connection.destroy();
      for (const wake of this.waiters) wake();
    });
  }

  async take(): Promise<Connection> {
    const started = Date.now();
    for (let hasWaited = false; ; hasWaited = true) {
      this.closed.throwIfAborted();
      const idle = this.takeIdle();
      if (idle) return idle;
      try {
        if (hasWaited || this.busy.size + this.opening < this.share) return await this.open();
      } catch (error) {
        if (!(error instanceof DatabaseError && error.isAtConnectionLimit)) throw error;
        this.hasAnswered = true;
        if (this.idle.length > 0) continue;
        this.isStarved = this.busy.size === 0;
        if (this.isStarved || Date.now() - started > Math.max(LEAST_WAIT_MS, this.address.patienceMs)) throw error;
      }
      const handed = await this.nextReturned();
      if (handed) return handed;
    }
  }

  /** Takes back a connection, open or not. */
  give(connection: Connection): void {
    const [wake] = this.waiters;
    const isSurplus = this.busy.size + this.idle.length > this.share || this.idle.length >= MOST_IDLE_CONNECTIONS;
    if (isSurplus || this.closed.aborted) connection.close();
    if (wake && connection.isOpen) {
      wake(connection);
      return;
    }
    this.busy.delete(connection);
    if (connection.isOpen) this.keepIdle(connection);
    else if (this.busy.size < this.share) wake?.();
  }

  private get share(): number {
    return Number.isFinite(this.accountLimit)
      ? (this.settings.share ?? commandShare(this.accountLimit))
      : Number.POSITIVE_INFINITY;
  }

  private keepIdle(connection: Connection): void {
    const isLimited = Number.isFinite(this.accountLimit);
    const expiry = isLimited ? setTimeout(() => connection.close(), LIMITED_IDLE_MS).unref() : undefined;
    this.idle.push({ connection, expiry });
  }

  private takeIdle(): Connection | undefined {
    for (let idle = this.idle.pop(); idle; idle = this.idle.pop()) {
      clearTimeout(idle.expiry);
      if (!idle.connection.isOpen) continue;
      this.busy.add(idle.connection);
      return idle.connection;
    }
    return undefined;
  }

  private nextReturned(): Promise<Connection | undefined> {
    return new Promise((resolve) => {
      const wake = (connection?: Connection): void => {
        clearTimeout(timer);
        this.waiters.delete(wake);
        resolve(connection);
      };
      const timer = setTimeout(wake, TURN_MS);
      this.waiters.add(wake);
    });
  }

  private async open(): Promise<Connection> {
    this.opening++;
    const connection = await Connection.open(this.address).finally(() => this.opening--);
    this.busy.add(connection);
    if (this.closed.aborted) connection.close();
    this.hasAnswered = true;
    this.isStarved = false;
    this.packetLimit = connection.packetLimit;
    this.accountLimit = connection.accountLimit;
    if (!this.settings.dropsIdleTransactions) return connection;
    try {
      // MySQL has only the coarser setting, which drops idle connections as well.
      await connection.query(
        `SET SESSION wait_timeout = 30 /*M! , idle_transaction_timeout = ${IDLE_TRANSACTION_SECONDS}, wait_timeout = DEFAULT */`,
      );
      return connection;
    } catch (error) {
      connection.destroy();
      this.give(connection);
      throw error;
    }
  }
}
