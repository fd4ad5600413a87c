import { type ChildProcess, fork } from 'node:child_process';
import type { Addresses } from '../servers/open-servers.js';
import { builtFile } from '../support/built-file.js';
import { FicferryError } from '../support/errors.js';
import type { Mount } from './chapter-loader.js';
import { STUCK_MS } from './isolated-parser.js';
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

/** Keeps a number of worker processes running: one that dies or hangs is replaced. */
export class WorkerPool implements AsyncDisposable {
  /** How many batches have committed something. */
  jobsDone = 0;
  private readonly children = new Set<ChildProcess>();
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
      child.kill('SIGKILL');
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
    for (const child of this.children) child.send(this.startMessage, () => {});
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
        const timer = setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS);
        child.send({ type: 'stop' } satisfies PoolMessage, () => {});
        return new Promise((resolve) => child.once('exit', resolve)).finally(() => clearTimeout(timer));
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
    // Its output is dropped: a crash would print a stack trace, and an adapter might print anything.
    const child = fork(builtFile('workers/worker-process.js'), {
      execArgv: [],
      env: { ...KEEP_FREED_MEMORY, ...process.env },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.children.add(child);
    const watchdog = setTimeout(() => child.kill('SIGKILL'), STUCK_MS);
    if (this.startMessage) child.send(this.startMessage, () => {});
    child.on('message', (event: WorkerEvent) => {
      watchdog.refresh();
      this.hear(event, child.pid);
    });
    const replace = (cause: string): void => {
      clearTimeout(watchdog);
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
    };
    child
      .on('exit', (status, signal) => replace(signal ?? `status ${status}`))
      .on('error', (error) => replace(error.message));
  }
}
