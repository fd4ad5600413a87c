import { createRequire } from 'node:module';
import { setTimeout as delay } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import type { Addresses } from '../servers/open-servers.js';
import { shortHash } from '../support/short-hash.js';
import { AGGREGATION_QUEUE, CHAPTERS_QUEUE, type ChapterJob, type NewJob, newJobId } from './jobs.js';
import { type LinkOptions, RedisLink } from './redis-link.js';

/** Loaded on first use: a command with nothing to queue should not pay for it. */
export const bullmq = (): typeof import('bullmq') => createRequire(import.meta.url)('bullmq');

/** Enough finished jobs for Bull Board to show, and few enough to keep Redis small. */
const KEPT_JOBS = 200;
const MARK_MS = 5000;

/** Books time at the run's rate and returns the milliseconds until the booking ends, by Redis's own clock. */
const BOOK_TIME = `local time = redis.call('TIME')
local now = time[1] * 1000 + time[2] / 1000
local free = math.max(now, tonumber(redis.call('GET', KEYS[1])) or 0) + ARGV[1]
redis.call('SET', KEYS[1], string.format('%.3f', free), 'PX', math.ceil(free - now) + 1000)
return math.ceil(free - now)`;

/** One run's queues. Their keys have a prefix of their own, so that many runs can share a Redis. */
export class Queues {
  readonly link: RedisLink;
  readonly prefix: string;
  readonly chapters: Queue<ChapterJob>;
  readonly aggregation: Queue;

  constructor({ database, redis }: Addresses, queueId: string, linkOptions: LinkOptions = {}) {
    this.link = new RedisLink(redis, linkOptions);
    // The name is part of it because a copy of a database has the original's id.
    const run = `${queueId}-${shortHash(database.name).slice(0, 8)}`;
    // The braces keep a run's keys on one node. Elsewhere the keys stay where every release has put them.
    this.prefix = redis.isCluster ? `ficferry-{${run}}` : `ficferry-${run}`;
    const options = {
      connection: this.link.client,
      prefix: this.prefix,
      // BullMQ's own check prints to the console; the ledger makes an evicted job harmless anyway.
      skipVersionCheck: true,
      skipWaitingForReady: true,
      defaultJobOptions: { removeOnComplete: KEPT_JOBS, removeOnFail: KEPT_JOBS, stackTraceLimit: 0 },
      streams: { events: { maxLen: KEPT_JOBS } },
    };
    const { Queue } = bullmq();
    this.chapters = new Queue<ChapterJob>(CHAPTERS_QUEUE, options).on('error', () => {});
    this.aggregation = new Queue(AGGREGATION_QUEUE, options).on('error', () => {});
  }

  async ping(patienceMs?: number): Promise<void> {
    await this.link.call(() => this.link.client.ping(), patienceMs);
  }

  /** Fails, after the patience, on a Redis that answers but takes no writes. */
  async checkWritable(): Promise<void> {
    await this.mark('writable');
  }

  /** Tells every host, for the next few seconds, that slow work is going on which the ledger does not show. */
  async excuseDelay(): Promise<void> {
    await this.mark('excused');
  }

  async isDelayExcused(): Promise<boolean> {
    return (await this.link.call(() => this.link.client.exists(`${this.prefix}:excused`))) === 1;
  }

  private async mark(name: string): Promise<void> {
    await this.link.call(() => this.link.client.set(`${this.prefix}:${name}`, '1', 'PX', MARK_MS));
  }

  /** The name of a job that some worker has taken, if there is one. */
  async activeJobName(): Promise<string | undefined> {
    const active = await this.link.call(() =>
      Promise.all([this.chapters.getActive(0, 0), this.aggregation.getActive(0, 0)]),
    );
    return active.flat()[0]?.name;
  }

  async addChapterJobs(jobs: NewJob[]): Promise<void> {
    if (jobs.length > 0) await this.link.call(() => this.chapters.addBulk(jobs));
  }

  async addAggregationJob(): Promise<void> {
    await this.link.call(() =>
      this.aggregation.add('merge and publish the changed stories', {}, { jobId: newJobId() }),
    );
  }

  async dropWaitingJobs(): Promise<void> {
    await this.link.call(() => this.chapters.drain());
  }

  async isIdle(queue: 'chapters' | 'aggregation'): Promise<boolean> {
    return (await this.link.call(() => this[queue].getJobCountByTypes('waiting', 'active'))) === 0;
  }

  /** Runs work unless another process is at it. The turn lapses by itself, since doing it twice is only wasteful. */
  async takeTurn(name: string, work: () => Promise<void>): Promise<void> {
    const { client } = this.link;
    const key = `${this.prefix}:turn-${name}`;
    if (!(await this.link.call(() => client.set(key, '1', 'PX', 3000, 'NX')))) return;
    await work();
    await this.link.call(() => client.del(key));
  }

  /** Waits until `bytes` more keep all hosts together within `maxRate` megabytes a second. */
  async throttle(bytes: number, maxRate: number, signal: AbortSignal): Promise<void> {
    const wait = await this.link.call(() =>
      this.link.client.eval(BOOK_TIME, 1, `${this.prefix}:rate`, bytes / maxRate / 1000),
    );
    await delay(Number(wait), 0, { signal });
  }

  close(): void {
    this.link.close();
  }
}
