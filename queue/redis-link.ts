import { setTimeout as delay } from 'node:timers/promises';
import type { RedisAddress } from '../servers/addresses.js';
import { createRedisClient, type RedisClient, refusedDatabase } from '../servers/redis-client.js';
import { FicferryError } from '../support/errors.js';
import { explainRedisError, mayPass } from './redis-errors.js';

export interface LinkOptions {
  /** Another process has reached the server. One that has never answered is more likely a typing mistake than an outage. */
  hasAnswered?: boolean;
  onNotice?: (message: string) => void;
}

const FIRST_CONTACT_MS = 2000;
const NOTICE_AFTER_MS = 1500;
const RETRY_MS = 100;

/** A Redis connection that reconnects for ever, with a bound on how long anyone waits for it. */
export class RedisLink {
  readonly client: RedisClient;
  private hasAnswered = false;
  private hasNoticed = false;
  private lastError: unknown;
  private ending: Error | undefined;
  private readonly waiters = new Set<(error: Error) => void>();

  constructor(
    private readonly address: RedisAddress,
    private readonly options: LinkOptions = {},
  ) {
    this.client = createRedisClient(address);
    this.client.on('error', (error: unknown) => {
      this.lastError = error;
      const refusal = refusedDatabase(address, error);
      if (refusal) this.end(refusal);
    });
    this.client.on('ready', () => {
      this.hasAnswered = true;
      this.lastError = undefined;
    });
  }

  /** Runs commands, again if need be, and turns lasting silence or refusal into an error for the operator. */
  async call<Result>(commands: () => Promise<Result>, patienceMs = this.address.patienceMs): Promise<Result> {
    if (this.ending) throw this.ending;
    let giveUp: (error: Error) => void = () => {};
    let isOver = false;
    let refusal: unknown;
    const givenUp = new Promise<never>((_, reject) => {
      giveUp = reject;
    });
    const started = Date.now();
    const timer = setInterval(() => {
      const waited = Date.now() - started;
      const cause = this.lastError ?? refusal;
      const isKnown = this.hasAnswered || this.options.hasAnswered;
      const limit = isKnown || !this.lastError ? patienceMs : Math.min(patienceMs, FIRST_CONTACT_MS);
      if (waited >= limit) giveUp(this.explain(cause));
      else if (waited >= NOTICE_AFTER_MS && this.hasAnswered && cause) this.notice(cause);
    }, RETRY_MS);
    const persist = async (): Promise<Result> => {
      for (; ; await delay(RETRY_MS)) {
        try {
          const result = await commands();
          if (refusal || Date.now() - started >= NOTICE_AFTER_MS) this.hasNoticed = false;
          return result;
        } catch (error) {
          if (isOver || !mayPass(error)) throw this.ending ?? this.explain(error);
          refusal = error;
        }
      }
    };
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
    this.end(new DOMException('The connection was closed.', 'AbortError'));
  }

  private end(reason: Error): void {
    this.ending ??= reason;
    for (const giveUp of this.waiters) giveUp(this.ending);
    this.client.disconnect();
  }

  private notice(cause: unknown): void {
    if (!this.hasNoticed) this.options.onNotice?.(this.explain(cause).message.replace(/;[^;]*$/, '; trying again.'));
    this.hasNoticed = true;
  }

  private explain(error: unknown): FicferryError {
    return new FicferryError(explainRedisError(this.address, error));
  }
}
