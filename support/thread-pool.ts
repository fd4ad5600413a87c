import {
  MessageChannel,
  type MessagePort,
  parentPort,
  receiveMessageOnPort,
  Worker,
  workerData,
} from 'node:worker_threads';
import { builtFile } from './built-file.js';
import { describeError, FicferryError } from './errors.js';

type Reply<Result> = { result: Result } | { error: string };

/** A task's or a result's `block` is handed over, not copied. */
interface Parcel {
  block?: ArrayBuffer;
}

export interface ThreadPlan<Question, Result> {
  /** The built script, which calls `serveThread`. */
  script: string;
  /** What each thread is told once. */
  setup: unknown;
  size: number;
  /** Replies to what a thread asks in the middle of a task. */
  answer(question: Question): unknown;
  onResult(result: Result): void;
}

interface ThreadData<Setup> {
  setup: Setup;
  questions: MessagePort;
  /** Becomes 1 when the answer is on the port. */
  isAnswered: Int32Array;
}

interface Thread {
  worker: Worker;
  questions: MessagePort;
  tasks: number;
}

/** One to work on and one that waits, so that a thread is never idle and memory is bounded. */
const TASKS_A_THREAD = 2;

const handedOver = ({ block }: Parcel): ArrayBuffer[] => (block ? [block] : []);

const attempt = <Result>(work: () => Result | Promise<Result>): Promise<Reply<Result>> =>
  (async () => ({ result: await work() }))().catch((error: unknown) => ({ error: describeError(error) }));

/**
 * The one pool of threads, for work that moves much memory and needs no isolation. Threads are started as they are
 * needed, and each does its own tasks in the order that they were given. It is not a library's pool because a task
 * must be able to follow the last one to the same thread, and to wait for an answer from the main thread.
 */
export class ThreadPool<Task extends Parcel, Question, Result> {
  private readonly threads: Thread[] = [];
  private latest: Thread | undefined;
  private failure: Error | undefined;
  private wake = (): void => {};

  constructor(private readonly plan: ThreadPlan<Question, Result>) {}

  /** Resolves when a thread has room. */
  async give(task: Task, to: 'any' | 'same'): Promise<void> {
    for (;;) {
      if (this.failure) throw this.failure;
      const thread = (to === 'same' && this.latest) || this.leastBusy();
      if (thread.tasks < TASKS_A_THREAD) {
        this.latest = thread;
        thread.tasks++;
        return thread.worker.postMessage(task, handedOver(task));
      }
      await this.change();
    }
  }

  /** Gives every thread a last task, waits for all of them, and ends the threads. */
  async end(lastTask: Task): Promise<void> {
    for (const thread of this.threads) {
      thread.tasks++;
      thread.worker.postMessage(lastTask);
    }
    while (this.threads.some(({ tasks, worker }) => tasks > 0 && worker.threadId >= 0)) await this.change();
    const { failure } = this;
    for (const { questions } of this.threads) questions.close();
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
    if (failure) throw failure;
  }

  private change(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  private leastBusy(): Thread {
    const [thread] = this.threads.toSorted((a, b) => a.tasks - b.tasks);
    return thread && (thread.tasks === 0 || this.threads.length >= this.plan.size) ? thread : this.start();
  }

  private start(): Thread {
    const { script, setup, answer, onResult } = this.plan;
    const { port1: questions, port2 } = new MessageChannel();
    const isAnswered = new Int32Array(new SharedArrayBuffer(4));
    const worker = new Worker(builtFile(script), {
      workerData: { setup, questions: port2, isAnswered } satisfies ThreadData<unknown>,
      transferList: [port2],
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 16 },
    });
    const thread = { worker, questions, tasks: 0 };
    questions.on('message', async (question: Question) => {
      questions.postMessage(await attempt(() => answer(question)));
      Atomics.store(isAnswered, 0, 1);
      Atomics.notify(isAnswered, 0);
    });
    worker.on('message', (reply: Reply<Result>) => {
      thread.tasks--;
      if ('error' in reply) this.failure ??= new FicferryError(reply.error);
      else onResult(reply.result);
      this.wake();
    });
    worker.on('error', (error) => {
      this.failure ??= new FicferryError(
        `A worker ended early (${describeError(error)}); check this host’s memory, or try fewer --workers.`,
      );
    });
    worker.on('exit', () => {
      this.failure ??= new FicferryError('A worker ended early; run the command again.');
      this.wake();
    });
    this.threads.push(thread);
    return thread;
  }
}

/** The other end of a ThreadPool. `prepare` returns what does a task; `ask` blocks until the pool has answered. */
export function serveThread<Setup, Task, Question, Answer, Result extends Parcel>(
  prepare: (setup: Setup, ask: (question: Question) => Answer) => (task: Task) => Promise<Result>,
): void {
  const { setup, questions, isAnswered } = workerData as ThreadData<Setup>;
  const run = prepare(setup, (question) => {
    Atomics.store(isAnswered, 0, 0);
    questions.postMessage(question);
    // The wake-up for one answer can come late, during the wait for the next.
    while (Atomics.load(isAnswered, 0) === 0) Atomics.wait(isAnswered, 0, 0);
    const reply = receiveMessageOnPort(questions)?.message as Reply<Answer>;
    if ('error' in reply) throw new FicferryError(reply.error);
    return reply.result;
  });
  let previous = Promise.resolve();
  parentPort?.on('message', (task: Task) => {
    previous = previous.then(async () => {
      const reply = await attempt(() => run(task));
      parentPort?.postMessage(reply, 'result' in reply ? handedOver(reply.result) : []);
    });
  });
}
