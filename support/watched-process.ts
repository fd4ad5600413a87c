import { type ChildProcess, type ForkOptions, fork } from 'node:child_process';
import { builtFile } from './built-file.js';

/** Reading takes well under a second a megabyte, so a process silent for this long is stuck. */
export const STUCK_MS = 60_000;

export type ProcessOptions = Pick<ForkOptions, 'env' | 'serialization'>;

/** A child process that is killed if it stays silent when a message is expected of it. */
export class WatchedProcess<Sent extends object, Heard> {
  /** Resolves with the cause, such as `SIGKILL` or `status 1`. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private watchdog: NodeJS.Timeout | undefined;
  private isOver = false;

  /** `script` is a path inside dist/. */
  constructor(script: string, onMessage: (message: Heard) => void, options: ProcessOptions) {
    // Its output is dropped: a crash would print a stack trace, and an adapter might print anything.
    this.child = fork(builtFile(script), { ...options, execArgv: [], stdio: ['ignore', 'ignore', 'ignore', 'ipc'] });
    this.ended = new Promise((resolve) => {
      const end = (cause: string): void => {
        this.isOver = true;
        clearTimeout(this.watchdog);
        resolve(cause);
      };
      this.child
        .on('exit', (status, signal) => end(signal ?? `status ${status}`))
        .on('error', (error) => end(error.message))
        .on('message', (message) => {
          clearTimeout(this.watchdog);
          onMessage(message as Heard);
        });
    });
  }

  get pid(): number | undefined {
    return this.child.pid;
  }

  get hasEnded(): boolean {
    return this.isOver;
  }

  /** A message to a process that has died is lost; `ended` tells of the death. */
  send(message: Sent): void {
    this.child.send(message, () => {});
  }

  expectMessage(withinMs = STUCK_MS): void {
    clearTimeout(this.watchdog);
    if (!this.isOver) this.watchdog = setTimeout(() => this.kill(), withinMs);
  }

  kill(): void {
    this.child.kill('SIGKILL');
  }
}
