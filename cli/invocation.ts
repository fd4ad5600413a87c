import { once } from 'node:events';
import { databaseUrl, type ServerOptions, stateDirOf } from '../servers/open-servers.js';
import { printable, printableJson } from '../text/terminal.js';

export interface SharedFlags {
  database?: string;
  redis?: string;
  stateDir?: string;
  patience?: number;
  json?: boolean;
}

export const EXIT = { ok: 0, couldNotRun: 1, finishedWithFailures: 2, interrupted: 130 };

export const shellWord = (word: string): string =>
  /^[\w./:@=+-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
export const withoutPassword = (text: string): string =>
  text.replace(/(sentinel-password=)[^&]*/g, '$1***').replace(/(:\/\/[^:/@]*:).*@/s, '$1***@');

/** One run of a command: its shared flags, its way to the terminal, and its interruption. */
export class Invocation {
  /** What to say if the operator stops the command. */
  whenInterrupted: string[] = ['Stopped.'];
  /** Replaced while a live bar is showing, so that a notice does not tear it. */
  notice = (message: string): void => console.error(printable(message));

  constructor(
    readonly flags: SharedFlags,
    readonly signal: AbortSignal,
  ) {}

  get serverOptions(): ServerOptions {
    const { database, redis, stateDir, patience } = this.flags;
    return { database, redis, stateDir, patience, signal: this.signal, onNotice: (message) => this.notice(message) };
  }

  /** Progress stays out of the way of JSON. */
  get progressStream(): NodeJS.WriteStream {
    return this.flags.json ? process.stderr : process.stdout;
  }

  get usesPrivateDatabase(): boolean {
    return databaseUrl(this.flags) === undefined;
  }

  get dataLocation(): string {
    const url = databaseUrl(this.flags);
    return url ? withoutPassword(url) : `${stateDirOf(this.flags)} (a private MariaDB)`;
  }

  /** A command line to show the operator, with the flags that lead to the same migration. */
  command(...words: string[]): string {
    const { database, redis, stateDir } = this.flags;
    const places = { '--database': database, '--redis': redis, '--state-dir': stateDir };
    const flags = Object.entries(places).flatMap(([flag, value]) => (value ? [flag, withoutPassword(value)] : []));
    return [process.env.FICFERRY_COMMAND ?? 'ficferry', ...[...words, ...flags].map(shellWord)].join(' ');
  }

  /** Every line for a person goes through here or `notice`, so no control character reaches a terminal. */
  say(...lines: string[]): void {
    process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
  }

  /** Prints the value with --json, and the lines without. */
  answer(value: unknown, lines: () => string[]): void {
    if (this.flags.json) process.stdout.write(`${printableJson(value)}\n`);
    else for (const line of lines()) this.say(line);
  }

  /** For long output that is already safe: waits while the reader is behind. */
  async write(text: string): Promise<void> {
    if (!process.stdout.write(text)) await once(process.stdout, 'drain', { signal: this.signal });
  }
}
