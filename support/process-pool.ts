import { type ChildProcess, fork } from 'node:child_process';
import { builtFile } from './built-file.js';
import { describeError, FicferryError } from './errors.js';
import { keepHeapLean } from './lean-heap.js';

type Reply<Result> = { result: Result } | { error: string };

export interface PoolSetup {
  /** The built script, which calls `serveTasks`. */
  script: string;
  /** What each process is told once, before its first task. */
  setup: unknown;
  size: number;
  signal?: AbortSignal | undefined;
}

/** How many finished results may wait for an earlier one, for each process. */
const AHEAD = 4;

function ask<Result>(child: ChildProcess, task: unknown): Promise<Result> {
  return new Promise((resolve, reject) => {
    const onEnd = (): void =>
      reject(new FicferryError('A helper process ended early; check this host’s memory, or try fewer --workers.'));
    child.once('disconnect', onEnd).once('message', (reply: Reply<Result>) => {
      child.off('disconnect', onEnd);
      if ('error' in reply) reject(new FicferryError(reply.error));
      else resolve(reply.result);
    });
    child.send({ task }, (error) => error && onEnd());
  });
}

/** Runs tasks in several processes, and yields their results in the order of the tasks. */
export async function* inProcesses<Task, Result>(
  { script, setup, size, signal }: PoolSetup,
  tasks: Task[],
): AsyncGenerator<Result> {
  const children = Array.from({ length: Math.min(size, tasks.length) }, () =>
    fork(builtFile(script), { execArgv: [], serialization: 'advanced', stdio: ['ignore', 'ignore', 'ignore', 'ipc'] }),
  );
  const stop = (): void => {
    for (const child of children) child.kill();
  };
  const idle = [...children];
  const results = new Map<number, Promise<Result>>();
  let next = 0;
  const dealTasks = (): void => {
    while (next < tasks.length && results.size < AHEAD * size && idle.length > 0) {
      const child = idle.pop() as ChildProcess;
      const result = ask<Result>(child, tasks[next]);
      results.set(next++, result);
      result.then(
        () => {
          idle.push(child);
          dealTasks();
        },
        () => {},
      );
    }
  };
  signal?.addEventListener('abort', stop);
  try {
    for (const child of children) child.on('error', () => {}).send({ setup }, () => {});
    for (let at = 0; at < tasks.length; at++) {
      signal?.throwIfAborted();
      dealTasks();
      yield await (results.get(at) as Promise<Result>);
      results.delete(at);
    }
  } finally {
    next = tasks.length;
    signal?.removeEventListener('abort', stop);
    stop();
  }
}

/** The other end of `inProcesses`. `prepare` is given the setup, and returns what does a task. */
export function serveTasks<Setup, Task, Result>(
  prepare: (setup: Setup) => Promise<(task: Task) => Result | Promise<Result>>,
): void {
  let ready: ReturnType<typeof prepare>;
  keepHeapLean();
  process.on('SIGINT', () => {}).on('disconnect', () => process.exit(0));
  process.on('message', async (message: { setup: Setup } | { task: Task }) => {
    if ('setup' in message) {
      ready = prepare(message.setup);
      ready.catch(() => {});
      return;
    }
    const reply: Reply<Result> = await ready
      .then(async (run) => ({ result: await run(message.task) }))
      .catch((error: unknown) => ({ error: describeError(error) }));
    process.send?.(reply);
  });
}
