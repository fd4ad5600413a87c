import { createRequire } from 'node:module';
import type { Redis } from 'ioredis';
import type { RedisAddress } from '../servers/addresses.js';
import { describeError, errorCode, FicferryError } from '../support/errors.js';

const require = createRequire(import.meta.url);
const FIRST_CONTACT_MS = 2000;
const LONGEST_PAUSE_MS = 500;
const PASSING_REPLIES = /^(?:LOADING|BUSY|TRYAGAIN|UNBLOCKED)\b|Connection is closed/;

/** A Redis connection that reconnects for ever, with a bound on how long anyone waits for it. */
export class RedisLink {
  readonly client: Redis;
  private hasAnswered: boolean;
  private lastError: unknown;
  private readonly waiters = new Set<(error: Error) => void>();

  /** A server that has never answered any process is more likely a typing mistake than an outage. */
  constructor(
    private readonly address: RedisAddress,
    { hasAnswered = false } = {},
  ) {
    this.hasAnswered = hasAnswered;
    const { host, port, socketPath, user, password, db, tls } = address;
    const ioredis: typeof import('ioredis') = require('ioredis');
    this.client = new ioredis.Redis({
      ...(socketPath ? { path: socketPath } : { host, port }),
      username: user,
      password,
      db,
      tls,
      maxRetriesPerRequest: null,
      disconnectTimeout: 100,
      retryStrategy: (attempt: number) => Math.min(attempt * 50, LONGEST_PAUSE_MS),
    });
    this.client.on('error', (error) => {
      this.lastError = error;
    });
    this.client.on('ready', () => {
      this.hasAnswered = true;
      this.lastError = undefined;
    });
  }

  /** Runs commands, and turns silence or a refusal into an error for the operator. */
  async call<Result>(commands: () => Promise<Result>, patienceMs = this.address.patienceMs): Promise<Result> {
    let giveUp: (error: Error) => void = () => {};
    let isOver = false;
    const givenUp = new Promise<never>((_, reject) => {
      giveUp = reject;
    });
    const limit = (): number =>
      Math.min(patienceMs, this.hasAnswered || !this.lastError ? patienceMs : FIRST_CONTACT_MS);
    const started = Date.now();
    const timer = setInterval(() => Date.now() - started >= limit() && giveUp(this.explain(this.lastError)), 100);
    const persist = (): Promise<Result> =>
      commands().catch(async (error: unknown) => {
        if (isOver || !PASSING_REPLIES.test(describeError(error))) throw this.explain(error);
        await new Promise((resolve) => setTimeout(resolve, 100));
        return persist();
      });
    this.waiters.add(giveUp);
    try {
      return await Promise.race([persist(), givenUp]);
    } finally {
      isOver = true;
      clearInterval(timer);
      this.waiters.delete(giveUp);
    }
  }

  close(): void {
    for (const giveUp of this.waiters) giveUp(new DOMException('The connection was closed.', 'AbortError'));
    this.client.disconnect();
  }

  private explain(error: unknown): FicferryError {
    const reason = errorCode(error) || (error ? describeError(error) : 'no reply');
    const where = `Redis at ${this.address.label}`;
    if (/WRONGPASS|NOAUTH|\bAUTH\b/.test(reason))
      return new FicferryError(`${where} refused the login; check the password in the --redis URL.`);
    if (/CERT|SSL|TLS|SIGNATURE/.test(reason))
      return new FicferryError(`${where} could not be reached over TLS (${reason}); check ssl-ca in the --redis URL.`);
    if (/\b(?:OOM|MISCONF|READONLY|NOPERM)\b/.test(reason)) {
      return new FicferryError(
        `${where} refuses to store jobs (${reason}); mend that, then run the same command again.`,
      );
    }
    return new FicferryError(
      `${where} is not answering (${reason}); see that it is running, then run the same command again.`,
    );
  }
}
