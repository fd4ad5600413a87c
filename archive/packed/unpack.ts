import { spawn, spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import { once } from 'node:events';
import {
  closeSync,
  createReadStream,
  existsSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { builtFile } from '../../support/built-file.js';
import { cacheFolder } from '../../support/cache-folder.js';
import { describeError, errorCode, FicferryError } from '../../support/errors.js';
import { grouped } from '../../text/terminal.js';
import type { UnpackLimits } from './allowance.js';
import { Allowance, noRoom } from './allowance.js';
import { bunzip } from './bunzip.js';
import { EntryWriter } from './entry-writer.js';
import { gunzippedHead, HEAD_BYTES, packedKind } from './packed-kind.js';

export interface UnpackOptions {
  limits: UnpackLimits;
  signal?: AbortSignal | undefined;
  onNotice?: ((message: string) => void) | undefined;
}

export interface Unpacked {
  folder: string;
  /** How many entries were not written. */
  skipped: number;
}

const PROGRESS_MS = 3000;
const CHUNK_BYTES = 1024 * 1024;

export const unpackingCache = (): string => join(cacheFolder(), 'unpacked');

export function readFileHead(path: string): Buffer {
  const descriptor = openSync(path, 'r');
  const head = Buffer.alloc(HEAD_BYTES);
  try {
    return head.subarray(0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

async function* bunzipped(path: string): AsyncGenerator<Buffer> {
  const child = spawn(process.execPath, [builtFile('archive/packed/bunzip-process.js'), path], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const closed = once(child, 'close');
  try {
    yield* child.stdout;
    if ((await closed)[0] !== 0) throw new Error('bzip2 data is wrong');
  } finally {
    child.kill();
  }
}

/** What a file starts with, once its gzip or bzip2 is taken off. */
export function innerHead(path: string, head: Buffer): Buffer {
  const kind = packedKind(head);
  if (kind !== 'bzip2') return kind === 'gzip' ? gunzippedHead(head) : head;
  let inner = Buffer.alloc(0);
  try {
    bunzip(
      path,
      (chunk) => {
        inner = Buffer.from(chunk);
        return false;
      },
      HEAD_BYTES,
    );
  } catch {
    // Unpacking it will say what is wrong.
  }
  return inner;
}

async function extractInto(path: string, name: string, writer: EntryWriter): Promise<void> {
  const head = readFileHead(path);
  const kind = packedKind(head);
  if (kind === 'zip') return (await import('./unzip.js')).unzip(path, name, writer);
  const bytes = (): AsyncIterable<Buffer> => {
    if (kind === 'bzip2') return bunzipped(path);
    const file = createReadStream(path, { highWaterMark: CHUNK_BYTES });
    return kind === 'gzip' ? pipeline(file, createGunzip({ chunkSize: CHUNK_BYTES }), () => {}) : file;
  };
  if (packedKind(innerHead(path, head)) === 'tar') return (await import('./untar.js')).untar(bytes(), writer);
  return writer.file(basename(name).replace(/(?<=.)\.(?:gz|bz2?)$/i, ''), bytes);
}

/** Clears what dead processes left half unpacked, and the copies of this file's earlier versions. */
function clearStale(cache: string, ofPath: string, current: string): void {
  const isAlive = (pid: number): boolean => {
    try {
      return process.kill(pid, 0);
    } catch (error) {
      return errorCode(error) === 'EPERM';
    }
  };
  for (const name of readdirSync(cache)) {
    const pid = /\.partial-(\d+)-/.exec(name)?.[1];
    if (pid ? !isAlive(Number(pid)) : name.startsWith(ofPath) && name !== current)
      rmSync(join(cache, name), { recursive: true, force: true });
  }
}

async function unpackAnew(
  path: string,
  name: string,
  place: string,
  { limits, signal, onNotice }: UnpackOptions,
): Promise<void> {
  const partial = mkdtempSync(`${place}.partial-${process.pid}-`);
  const allowance = new Allowance(name, statSync(path).size, limits, dirname(place));
  let toldAt = Date.now();
  const writer = new EntryWriter(join(partial, 'files'), allowance, () => {
    signal?.throwIfAborted();
    if (Date.now() - toldAt < PROGRESS_MS) return;
    toldAt = Date.now();
    onNotice?.(`${grouped(Math.round(allowance.bytes / 1e6))} MB of ${name} unpacked.`);
  });
  onNotice?.(`Unpacking ${name} into ${dirname(place)}; this happens once.`);
  try {
    mkdirSync(writer.folder);
    await extractInto(path, name, writer);
    writer.finish();
    writeFileSync(join(partial, 'skipped'), String(writer.skipped));
    // The final name promises that all is there, even after a power cut.
    spawnSync('sync', process.platform === 'linux' ? ['-f', partial] : []);
    renameSync(partial, place);
  } catch (error) {
    signal?.throwIfAborted();
    if (existsSync(place)) return;
    if (error instanceof FicferryError) throw error;
    if (/^(?:ENOSPC|EDQUOT)$/.test(errorCode(error))) throw noRoom(name, dirname(place));
    throw new FicferryError(
      `${name} is damaged or cut short (${describeError(error)}); get another copy, or unpack what is left of it and give that folder.`,
    );
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}

/** The folder in the cache that holds a packed file's entries. It is unpacked unless it has been already. */
export async function unpack(path: string, name: string, options: UnpackOptions): Promise<Unpacked> {
  const cache = unpackingCache();
  const { size, mtimeMs, ctimeMs } = statSync(path);
  const ofPath = hash('sha256', realpathSync(path)).slice(0, 16);
  const current = `${ofPath}-${hash('sha256', `${size} ${mtimeMs} ${ctimeMs}`).slice(0, 8)}`;
  const place = join(cache, current);
  if (!existsSync(place)) {
    try {
      // Private, because dumps hold passwords.
      mkdirSync(cache, { recursive: true, mode: 0o700 });
      clearStale(cache, ofPath, current);
    } catch (error) {
      throw new FicferryError(
        `${name} cannot be unpacked into ${cache} (${errorCode(error)}); set XDG_CACHE_HOME to a folder that you can write to.`,
      );
    }
    await unpackAnew(path, name, place, options);
  }
  return { folder: join(place, 'files'), skipped: Number(readFileSync(join(place, 'skipped'), 'utf8')) };
}
