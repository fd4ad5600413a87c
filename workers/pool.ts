import type { Addresses } from '../servers/open-servers.js';
import { FicferryError } from '../support/errors.js';
import { WatchedProcess } from '../support/watched-process.js';
import type { Mount } from './chapter-loader.js';
import type { PoolMessage, WorkerEvent } from './messages.js';

export interface PoolOptions {
  mount?: Mount;
  onEvent?: (event: WorkerEvent, pid: number | undefined) => void;
}

/** In a row, for each worker, with no job finished in between. */
const MOST_DEATHS = 10;
const KILL_AFTER_MS = 2500;
const RESPAWN_MS = 100;
/** Every worker meets the same outage, and one notice of it is enough. */
const RECENT_MS = 8000;
/** Otherwise glibc gives each statement's packet back to the kernel, and the next one faults its pages in again. */
const KEEP_FREED_MEMORY = { MALLOC_MMAP_THRESHOLD_: String(4 << 20), MALLOC_TRIM_THRESHOLD_: String(32 << 20) };

/**
 * Keeps a number of the queue's workers running: one that dies or hangs is replaced. Unlike a ProcessPool it hands out
 * no tasks, since workers take their jobs from Redis.
 */
export class WorkerPool implements AsyncDisposable {
  /** How many batches have committed something. */
  jobsDone = 0;
  private readonly children = new Set<WatchedProcess<PoolMessage, WorkerEvent>>();
  private startMessage: PoolMessage | undefined;
  private failure: Error | undefined;
  private stopping: Promise<unknown> | undefined;
  private deaths = 0;
  private share: number | undefined;
  private readonly lastSaid = new Map<'trouble' | 'notice', { message: string; at: number }>();
  private hasNews = false;
  private wake: () => void = () => {};

  constructor(
    public size: number,
    private readonly options: PoolOptions,
  ) {}

  /** Starts the processes, which take a moment to load, without giving them work. */
  warmUp(): void {
    while (this.children.size < this.size && !this.stopping && !this.failure) this.spawn();
  }

  /** Keeps to what an account's limit on connections allows. To be called before `start`. */
  fit({ workers, share }: { workers: number; share: number }): void {
    this.size = workers;
    this.share = share;
    for (const child of [...this.children].slice(workers)) {
      this.children.delete(child);
      child.kill();
    }
  }

  /** What the workers' queues have been complaining of, if anything. */
  get recentTrouble(): string | undefined {
    return this.recent('trouble');
  }

  start({ database, redis }: Addresses): void {
    if (this.startMessage) return;
    this.startMessage = {
      type: 'start',
      addresses: { database, redis },
      mount: this.options.mount ?? {},
      share: this.share,
    };
    for (const child of this.children) child.send(this.startMessage);
    this.warmUp();
  }

  throwIfFailed(): void {
    if (this.failure) throw this.failure;
  }

  /** Resolves when a worker has finished a job or given up, or after `mostMs`. */
  async nextNews(mostMs: number): Promise<void> {
    if (!this.hasNews) {
      let timer: NodeJS.Timeout | undefined;
      await new Promise<void>((resolve) => {
        this.wake = resolve;
        timer = setTimeout(resolve, mostMs);
      });
      clearTimeout(timer);
    }
    this.hasNews = false;
  }

  async stop(): Promise<void> {
    this.stopping ??= Promise.all(
      [...this.children].map((child) => {
        const timer = setTimeout(() => child.kill(), KILL_AFTER_MS);
        child.send({ type: 'stop' });
        return child.ended.finally(() => clearTimeout(timer));
      }),
    );
    await this.stopping;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop();
  }

  private recent(kind: 'trouble' | 'notice'): string | undefined {
    const said = this.lastSaid.get(kind);
    return said && Date.now() - said.at < RECENT_MS ? said.message : undefined;
  }

  private hear(event: WorkerEvent, pid: number | undefined): void {
    if (event.event === 'alive' || (event.event === 'notice' && event.message === this.recent('notice'))) return;
    if (event.event === 'trouble' || event.event === 'notice')
      this.lastSaid.set(event.event, { message: event.message, at: Date.now() });
    if (event.event === 'trouble') return;
    if (event.event === 'fatal') this.failure ??= new FicferryError(event.message);
    if (event.event === 'batch' || event.event === 'aggregated') this.deaths = 0;
    if (event.event === 'batch' && event.loaded + event.failed > 0) this.jobsDone++;
    this.options.onEvent?.(event, pid);
    this.announce();
  }

  private announce(): void {
    this.hasNews = true;
    this.wake();
  }

  private spawn(): void {
    const onEvent = (event: WorkerEvent): void => {
      child.expectMessage();
      this.hear(event, child.pid);
    };
    const child = new WatchedProcess<PoolMessage, WorkerEvent>('workers/worker-process.js', onEvent, {
      env: { ...KEEP_FREED_MEMORY, ...process.env },
    });
    this.children.add(child);
    child.expectMessage();
    if (this.startMessage) child.send(this.startMessage);
    void child.ended.then((cause) => {
      if (!this.children.delete(child) || this.stopping || this.failure) return;
      if (++this.deaths > MOST_DEATHS * this.size) {
        this.failure = new FicferryError(
          `Worker processes keep dying (${cause}); check this host's memory, or try fewer --workers.`,
        );
        this.announce();
        return;
      }
      this.options.onEvent?.(
        { event: 'notice', message: `A worker ended (${cause}); another takes over its files.` },
        child.pid,
      );
      setTimeout(() => this.warmUp(), RESPAWN_MS);
    });
  }
}
