import { spawnSync } from 'node:child_process';
import { hash } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  type PathLike,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cacheFolder } from '../../support/cache-folder.js';
import { sum } from '../../support/collections.js';
import { describeError, errorCode, FicferryError } from '../../support/errors.js';
import { grouped } from '../../text/terminal.js';
import { Allowance, noRoom, type UnpackLimits } from './allowance.js';
import { entriesOf } from './entries.js';
import { EntryWriter, type SkippedEntry } from './entry-writer.js';
import { packedKind, readFileHead } from './packed-kind.js';

export interface UnpackOptions {
  limits: UnpackLimits;
  signal?: AbortSignal | undefined;
  onNotice?: ((message: string) => void) | undefined;
}

/** A packed file, or one part of a folder that was split over several. */
export interface Part {
  realPath: PathLike;
  /** What messages call it. */
  name: string;
}

export interface Unpacked {
  folder: string;
  skipped: SkippedEntry[];
}

const PROGRESS_MS = 3000;
/** Raised when unpacking gives another result, so that what an earlier release left in the cache is not used. */
const EDITION = 2;

export const unpackingCache = (): string => join(cacheFolder(), 'unpacked');

/** Its name says which files it is of, and then which versions of them. */
export function cachePlace(paths: PathLike[]): string {
  const stamps = paths.map((path) => statSync(path)).map(({ size, mtimeMs, ctimeMs }) => [size, mtimeMs, ctimeMs]);
  const ofPaths = hash('sha256', paths.map((path) => realpathSync.native(path, 'latin1')).join('\0')).slice(0, 16);
  return join(unpackingCache(), `${ofPaths}-${hash('sha256', `${EDITION} ${stamps}`).slice(0, 8)}`);
}

async function extractInto({ realPath, name }: Part, writer: EntryWriter, allowance: Allowance): Promise<void> {
  if (packedKind(readFileHead(realPath)) === 'zip') {
    const { bytes, entries } = await (await import('./zip-entries.js')).surveyZip(realPath, name);
    allowance.expect(bytes, entries);
  }
  for await (const entry of entriesOf(realPath, name, allowance)) await writer.write(entry);
}

/** Clears what dead processes left half unpacked, and the copies of this file's earlier versions. */
function clearStale(cache: string, current: string): void {
  const [ofPaths = ''] = current.split('-');
  const isAlive = (pid: number): boolean => {
    try {
      return process.kill(pid, 0);
    } catch (error) {
      return errorCode(error) === 'EPERM';
    }
  };
  for (const name of readdirSync(cache)) {
    const pid = /\.partial-(\d+)-/.exec(name)?.[1];
    if (pid ? !isAlive(Number(pid)) : name.startsWith(ofPaths) && !name.startsWith(current))
      rmSync(join(cache, name), { recursive: true, force: true });
  }
}

async function unpackAnew(parts: Part[], place: string, { limits, signal, onNotice }: UnpackOptions): Promise<void> {
  const partial = mkdtempSync(`${place}.partial-${process.pid}-`);
  let name = parts.map((part) => part.name).join(' and ');
  const packedBytes = sum(parts, ({ realPath }) => statSync(realPath).size);
  const allowance = new Allowance(name, packedBytes, limits, dirname(place));
  let toldAt = Date.now();
  const writer = new EntryWriter(join(partial, 'files'), allowance, () => {
    signal?.throwIfAborted();
    if (Date.now() - toldAt < PROGRESS_MS) return;
    toldAt = Date.now();
    onNotice?.(`${grouped(Math.round(allowance.bytes / 1e6))} MB of ${name} unpacked.`);
  });
  onNotice?.(`Unpacking ${name} into ${dirname(place)}; this happens once.`);
  try {
    mkdirSync(join(partial, 'files'));
    for (const part of parts) {
      name = part.name;
      await extractInto(part, writer, allowance);
    }
    writer.finish();
    writeFileSync(join(partial, 'skipped'), JSON.stringify(writer.skipped));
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
export async function unpack(parts: Part[], options: UnpackOptions): Promise<Unpacked> {
  const cache = unpackingCache();
  const place = cachePlace(parts.map(({ realPath }) => realPath));
  if (!existsSync(place)) {
    try {
      // Private, because dumps hold passwords.
      mkdirSync(cache, { recursive: true, mode: 0o700 });
      clearStale(cache, basename(place));
    } catch (error) {
      throw new FicferryError(
        `${parts[0]?.name} cannot be unpacked into ${cache} (${errorCode(error)}); set XDG_CACHE_HOME to a folder that you can write to.`,
      );
    }
    await unpackAnew(parts, place, options);
  }
  return { folder: join(place, 'files'), skipped: JSON.parse(readFileSync(join(place, 'skipped'), 'utf8')) };
}
