import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, fstatSync, mkdirSync, openSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { FicferryError } from '../support/errors.js';
import { MARIADB_ENVIRONMENT, mariadbOptions } from './mariadb-settings.js';
import type { Places } from './places.js';
import type { Program, ServerKind } from './programs.js';
import { isListening } from './sockets.js';

const POLL_MS = 10;
const DENIAL = /Permission denied|(?:errno|Errcode|error(?: number)?):? 13\b/i;

/** The program may not use the state directory, though its user may: AppArmor and SELinux do that. */
export class ConfinedServer extends FicferryError {}

/** One server run out of the state directory. */
export class PrivateServer {
  private child: ChildProcess | undefined;
  private starting: Promise<void> | undefined;
  private isStopping = false;
  /** Where in the log the latest start begins. */
  private logStart = 0;

  constructor(
    private readonly kind: ServerKind,
    private readonly places: Places,
  ) {}

  /** Resolves once the server takes connections. If it dies later, it is started again. */
  ready(program: Program): Promise<void> {
    this.starting ??= this.start(program).catch((error: unknown) => {
      this.starting = undefined;
      throw error;
    });
    return this.starting;
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    await this.starting?.catch(() => {});
    if (this.child?.kill('SIGTERM')) await once(this.child, 'exit');
  }

  private get pidFile(): string {
    return join(this.places.stateDir, `${this.kind}.pid`);
  }

  private async start(program: Program): Promise<void> {
    const { kind, places } = this;
    await this.stopOrphan();
    if (kind === 'mariadb' && !existsSync(places.data(kind))) await this.createDataFolder(program);
    const child = this.spawn(
      program,
      kind === 'mariadb'
        ? [
            ...mariadbOptions(program, places.data(kind)),
            `--socket=${places.socket(kind)}`,
            `--pid-file=${this.pidFile}`,
          ]
        : // The ledger can refill the queues at any time, so Redis need keep nothing on disk.
          [
            '--port',
            '0',
            '--unixsocket',
            places.socket(kind),
            '--unixsocketperm',
            '700',
            '--save',
            '',
            '--maxmemory-policy',
            'noeviction',
            '--pidfile',
            this.pidFile,
          ],
    );
    while (!(await isListening(places.socket(kind)))) {
      if (child.exitCode !== null || child.signalCode !== null) throw this.failure(program);
      await delay(POLL_MS);
    }
    this.child = child;
    child.once('exit', () => {
      this.child = undefined;
      this.starting = undefined;
      // If this fails, the commands that wait for the server report it.
      if (!this.isStopping) this.ready(program).catch(() => {});
    });
  }

  private spawn(program: Program, args: string[]): ChildProcess {
    const log = openSync(this.places.log(this.kind), 'a');
    this.logStart = fstatSync(log).size;
    // Newer Redis exits if the user's locale is not installed, and the log is searched for English words.
    const env = { ...(this.kind === 'mariadb' && MARIADB_ENVIRONMENT), ...process.env, ...program.env, LC_ALL: 'C' };
    const child = spawn(program.path, args, {
      argv0: program.name,
      cwd: this.places.stateDir,
      env,
      stdio: ['ignore', log, log],
    });
    closeSync(log);
    return child.on('error', () => {});
  }

  /** Made under another name, by a server of its own: files that have never been shut down cannot survive a crash. */
  private async createDataFolder(program: Program): Promise<void> {
    const data = this.places.data(this.kind);
    const partial = `${data}-partial`;
    rmSync(partial, { recursive: true, force: true });
    mkdirSync(partial, { mode: 0o700 });
    const options = [...mariadbOptions(program, partial), '--innodb-buffer-pool-size=32M', '--bootstrap'];
    const [status] = await once(this.spawn(program, options), 'exit');
    if (status !== 0) throw this.failure(program);
    renameSync(partial, data);
  }

  /** A server outlives a supervisor that was killed. While it answers on our socket, the pid that it wrote is its own. */
  private async stopOrphan(): Promise<void> {
    const socket = this.places.socket(this.kind);
    if (!(await isListening(socket)) || !existsSync(this.pidFile)) return;
    const pid = Number(readFileSync(this.pidFile, 'utf8'));
    if (!(pid > 1)) return;
    try {
      process.kill(pid, 'SIGTERM');
      // Both servers remove the file as the last step of a shutdown.
      while (existsSync(this.pidFile) && process.kill(pid, 0)) await delay(POLL_MS);
    } catch {
      // It is gone already.
    }
  }

  private failure(program: Program): FicferryError {
    const log = this.places.log(this.kind);
    const said = readFileSync(log).subarray(this.logStart).toString();
    // A confined server may not write to its log either.
    if (this.kind === 'mariadb' && (said === '' || DENIAL.test(said)))
      return new ConfinedServer(
        `${program.path} was denied the use of ${this.places.stateDir}; see that all of that folder is yours and that AppArmor or SELinux allows it, or give --database.`,
      );
    const cure = /No space left|error 28\b|Errcode: 28\b/i.test(said)
      ? 'the disk is full, so free some space'
      : `the cause is at the end of ${log}`;
    return new FicferryError(`The private ${program.name} did not start; ${cure}.`);
  }
}
