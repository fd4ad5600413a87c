/**
 * The one pool of processes, for work on files that nobody has vetted. Tasks travel in batches, since most are over
 * sooner than a message arrives. When a batch kills or hangs its process, its tasks are tried again one by one, so a
 * task may run more than once and only the guilty one fails.
 */
import { inPieces } from './collections.js';
import { describeError, FicferryError } from './errors.js';
import { keepHeapLean } from './lean-heap.js';
import { type ProcessOptions, WatchedProcess } from './watched-process.js';

export interface ProcessPlan extends ProcessOptions {
  /** The built script, which calls `serveTasks`. */
  script: string;
  /** What each process is told once, before its first task. */
  setup: unknown;
  /** The most processes. Each is started when it is first needed. */
  size: number;
  batchSize: number;
  /** How long a batch may take before it counts as hung. By default a minute. */
  stuckMs?: number;
  signal?: AbortSignal | undefined;
}

export interface TaskFailure {
  /** `crashed` is a task that killed or hung its process. */
  failure: 'threw' | 'crashed';
  message: string;
}

export type TaskOutcome<Task, Result> = { task: Task } & ({ result: Result } | TaskFailure);

type Request<Setup, Task> = { setup: Setup } | { tasks: Task[] };
type Attempt<Result> = { result: Result } | TaskFailure;
/** One attempt for each task, or one for the setup. */
type Reply<Result> = Attempt<Result>[];

/** A process can also be killed from outside, for want of memory, so one death proves nothing. */
const DEATHS_TO_BLAME = 3;
/** How many batches may be done or begun ahead of the one that is awaited, for each process. */
const BATCHES_AHEAD = 4;

/** A place in the pool: one process at a time, replaced when it dies. */
class Lane<Task, Result> {
  private process: WatchedProcess<Request<unknown, Task>, Reply<Result>> | undefined;
  private onReply: (reply?: Reply<Result>) => void = () => {};
  private isClosed = false;

  constructor(private readonly plan: ProcessPlan) {}

  async run(tasks: Task[]): Promise<Attempt<Result>[]> {
    for (let deaths = 0; deaths < (tasks.length > 1 ? 1 : DEATHS_TO_BLAME); deaths++) {
      if (!this.process || this.process.hasEnded) await this.start();
      const reply = await this.ask({ tasks }, this.plan.stuckMs);
      if (reply) return reply;
    }
    if (tasks.length === 1)
      return [{ failure: 'crashed', message: `Reading this file crashed or hung a process ${DEATHS_TO_BLAME} times.` }];
    const attempts: Attempt<Result>[] = [];
    for (const task of tasks) attempts.push(...(await this.run([task])));
    return attempts;
  }

  close(): void {
    this.isClosed = true;
    this.process?.kill();
  }

  /** No task is to blame for a process that cannot start, so that stops the whole work. */
  private async start(): Promise<void> {
    const { script, setup, env, serialization = 'advanced' } = this.plan;
    for (let deaths = 0; deaths < DEATHS_TO_BLAME; deaths++) {
      this.throwIfClosed();
      // A reply can arrive after its sender's death, and must not be taken for the next process's.
      const onReply = (reply: Reply<Result>): void => {
        if (!started.hasEnded) this.onReply(reply);
      };
      const started = new WatchedProcess(script, onReply, { env, serialization });
      void started.ended.then(() => this.onReply());
      this.process = started;
      const [prepared] = (await this.ask({ setup })) ?? [];
      if (prepared && 'failure' in prepared) {
        started.kill();
        await started.ended;
        throw new FicferryError(prepared.message);
      }
      if (prepared) return;
    }
    throw new FicferryError(
      `A helper process could not start (${await this.process?.ended}); check this host’s memory, or try fewer --workers.`,
    );
  }

  /** Undefined if the process died first. */
  private async ask(request: Request<unknown, Task>, withinMs?: number): Promise<Reply<Result> | undefined> {
    this.throwIfClosed();
    const reply = await new Promise<Reply<Result> | undefined>((resolve) => {
      this.onReply = resolve;
      this.process?.send(request);
      this.process?.expectMessage(withinMs);
    });
    this.throwIfClosed();
    return reply;
  }

  private throwIfClosed(): void {
    this.plan.signal?.throwIfAborted();
    if (this.isClosed) throw new DOMException('The pool was closed.', 'AbortError');
  }
}

export class ProcessPool<Task, Result> implements Disposable {
  private readonly lanes: Lane<Task, Result>[];
  private readonly idle: Lane<Task, Result>[];
  private readonly waiting: ((lane: Lane<Task, Result>) => void)[] = [];

  constructor(private readonly plan: ProcessPlan) {
    this.lanes = Array.from({ length: Math.max(1, plan.size) }, () => new Lane(plan));
    this.idle = [...this.lanes];
    plan.signal?.addEventListener('abort', this.close);
  }

  /** Yields an outcome for each task, in order. It throws only if it is stopped or no process can be set up. */
  async *run(tasks: Task[]): AsyncGenerator<TaskOutcome<Task, Result>> {
    const begun: Promise<TaskOutcome<Task, Result>[]>[] = [];
    for (const batch of inPieces(tasks, this.plan.batchSize)) {
      const outcomes = this.runBatch(batch);
      // A rejection is met when this batch's turn comes, or never if an earlier one ends the run.
      outcomes.catch(() => {});
      if (begun.push(outcomes) >= BATCHES_AHEAD * this.lanes.length) yield* (await begun.shift()) ?? [];
    }
    while (begun.length > 0) yield* (await begun.shift()) ?? [];
  }

  [Symbol.dispose](): void {
    this.close();
  }

  private readonly close = (): void => {
    this.plan.signal?.removeEventListener('abort', this.close);
    for (const lane of this.lanes) lane.close();
  };

  private async runBatch(tasks: Task[]): Promise<TaskOutcome<Task, Result>[]> {
    const lane = this.idle.pop() ?? (await new Promise<Lane<Task, Result>>((resolve) => this.waiting.push(resolve)));
    try {
      return (await lane.run(tasks)).map((attempt, at) => ({ task: tasks[at] as Task, ...attempt }));
    } finally {
      const next = this.waiting.shift();
      if (next) next(lane);
      else this.idle.push(lane);
    }
  }
}

async function attempt<Result>(work: () => Result | Promise<Result>): Promise<Attempt<Result>> {
  try {
    return { result: await work() };
  } catch (error) {
    return { failure: 'threw', message: describeError(error) };
  }
}

/** The other end of a ProcessPool. `prepare` is given the setup, and returns what does one task. */
export function serveTasks<Setup, Task, Result>(
  prepare: (setup: Setup) => Promise<(task: Task) => Result | Promise<Result>>,
): void {
  let run: (task: Task) => Result | Promise<Result>;
  const setUp = async (setup: Setup): Promise<void> => {
    run = await prepare(setup);
  };
  keepHeapLean();
  // Ctrl-C reaches the whole process group, and the parent decides when its helpers end.
  process.on('SIGINT', () => {}).on('disconnect', () => process.exit(0));
  process.on('message', async (request: Request<Setup, Task>) => {
    const reply: Reply<unknown> = [];
    if ('tasks' in request) for (const task of request.tasks) reply.push(await attempt(() => run(task)));
    else reply.push(await attempt(() => setUp(request.setup)));
    process.send?.(reply);
  });
}
