import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { errorCode, FicferryError } from '../support/errors.js';
import { shortHash } from '../support/short-hash.js';
import { explained, makeFolder } from './output.js';

const UNFINISHED = 'EXPORT-UNFINISHED.txt';
const UNFINISHED_TEXT = `An export to this folder is under way, or was cut short. Do not upload or share the folder:
it may lack stories, and may still have some that are now withdrawn. This file goes when an export finishes.
`;
const CLAIM = /^\.ficferry-writing-([\w-]{8})-(\d+)-\w+$/;
const HEARTBEAT_MS = 5000;
/** A process on another host cannot be asked whether it lives, so its claim lapses when it is no longer touched. */
const LAPSE_MS = 60_000;

const thisHost = (): string => shortHash(hostname()).slice(0, 8);

/** When a process began, where the system says: its number alone may since have gone to another. */
function birthOf(pid: number): string {
  try {
    const [state, ...fields] = readFileSync(`/proc/${pid}/stat`, 'latin1')
      .replace(/^.*\) /s, '')
      .split(' ');
    return state === 'Z' ? 'ended' : (fields[18] ?? '');
  } catch {
    return '';
  }
}

function isLive(path: string, host: string, pid: number): boolean {
  try {
    if (host !== thisHost()) return Date.now() - statSync(path).mtimeMs < LAPSE_MS;
    process.kill(pid, 0);
    return ['', birthOf(pid)].includes(readFileSync(path, 'utf8'));
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}

/** One export's hold on a folder. Each writes a claim and then looks for others, so two can never both go on. */
export class FolderLock implements Disposable {
  private readonly name = `.ficferry-writing-${thisHost()}-${process.pid}-${randomBytes(4).toString('hex')}`;
  private readonly isNewFolder: boolean;
  private readonly heartbeat = setInterval(() => this.touch(), HEARTBEAT_MS).unref();
  private hasBegun = false;

  private constructor(private readonly folder: string) {
    this.isNewFolder = !existsSync(folder);
  }

  static take(folder: string): FolderLock {
    const lock = new FolderLock(folder);
    try {
      lock.claim();
      return lock;
    } catch (error) {
      lock[Symbol.dispose]();
      throw explained(error, folder);
    }
  }

  /** Marks the folder as unfinished, before the first of its files changes. */
  begin(): void {
    this.hasBegun = true;
    writeFileSync(join(this.folder, UNFINISHED), UNFINISHED_TEXT, { flush: true });
  }

  finish(): void {
    rmSync(join(this.folder, UNFINISHED), { force: true });
  }

  [Symbol.dispose](): void {
    clearInterval(this.heartbeat);
    try {
      rmSync(join(this.folder, this.name));
      if (this.isNewFolder && !this.hasBegun) rmdirSync(this.folder);
    } catch {
      // The claim was never written, or another export has the folder.
    }
  }

  private claim(): void {
    makeFolder(this.folder);
    writeFileSync(join(this.folder, this.name), birthOf(process.pid));
    for (const name of readdirSync(this.folder)) {
      const [, host, pid] = CLAIM.exec(name) ?? [];
      if (!host || name === this.name) continue;
      if (isLive(join(this.folder, name), host, Number(pid)))
        throw new FicferryError(
          `Another export is writing ${this.folder} (process ${pid}${host === thisHost() ? '' : ' of another host'}); wait for it to end, or give --out another folder.`,
        );
      rmSync(join(this.folder, name), { force: true });
    }
  }

  private touch(): void {
    try {
      utimesSync(join(this.folder, this.name), new Date(), new Date());
    } catch {
      // If the folder is gone, the export's own writing will say so.
    }
  }
}
