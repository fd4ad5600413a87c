import { Command, CommanderError } from 'commander';
import { version } from '../support/built-file.js';
import { describeError, errorCode } from '../support/errors.js';
import { keepHeapLean } from '../support/lean-heap.js';
import { printable } from '../text/terminal.js';
import { defineCommands } from './define-commands.js';
import { type Act, refuseSecondValues } from './flags.js';
import { EXIT, Invocation, withoutPassword } from './invocation.js';

/** Stopping is safe at any moment, so a tidy stop that takes longer than this is not waited for. */
const STOP_DEADLINE_MS = 4000;

const complain = (lines: string[]): void =>
  void process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));

/** Runs a command line and returns its exit status. This is the one place where an error becomes a message. */
export async function runCommand(args: string[]): Promise<number> {
  keepHeapLean();
  const interruption = new AbortController();
  let invocation: Invocation | undefined;
  let exitStatus = EXIT.ok;
  const sayInterrupted = (): number => {
    complain(invocation?.whenInterrupted ?? []);
    return EXIT.interrupted;
  };
  const interrupt = (): void => {
    interruption.abort();
    setTimeout(() => process.exit(sayInterrupted()), STOP_DEADLINE_MS).unref();
  };
  // A reader such as `head` may leave early, and a migration must outlive it.
  process.stdout.on('error', (error) => errorCode(error) === 'EPIPE' || complain([describeError(error)]));
  process.stderr.on('error', () => {});

  const act: Act = (run) =>
    async function (this: Command) {
      invocation = new Invocation(this.optsWithGlobals(), interruption.signal);
      // Writing a sample never yields to a handler, and needs none.
      if (this.name() !== 'sample') process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
      exitStatus = await run(invocation, this.opts() as Parameters<typeof run>[1], this.args);
    };
  const program = new Command('ficferry')
    .description('Moves a legacy fan-fiction archive into MySQL or MariaDB.')
    .version(version())
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text) => complain(withoutPassword(text).trimEnd().split('\n')) })
    .exitOverride();
  defineCommands(program, act);
  refuseSecondValues(program);

  try {
    await program.parseAsync(args, { from: 'user' });
    return exitStatus;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    if (interruption.signal.aborted) return sayInterrupted();
    if (errorCode(error) === 'EPIPE') return EXIT.ok;
    complain([`ficferry: ${describeError(error)}`]);
    return EXIT.couldNotRun;
  } finally {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
  }
}
