import { closeSync, constants, createReadStream, openSync, readdirSync, readSync, type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { FicferryError } from '../errors.js';
import type { Allocate } from '../text/slab.js';
import { decodeName, fileFailure, type Located, Locator } from './locate.js';
import { type Failure, isFailure } from './source.js';

/** Read-only access to the archive's folder, and to nothing outside it. Paths are relative to the root, with `/`. */
export interface Archive {
  /** The absolute path of the folder on this host. */
  root: string;
  kindOf(path: string): 'file' | 'folder' | undefined;
  /** The names in a folder, sorted. Empty if there is no such folder. */
  list(folder: string): string[];
  /** A whole file. It throws if the file cannot be read. */
  read(path: string): Buffer;
  /** A file in pieces, uncompressed if its name ends in `.gz`. */
  stream(path: string): AsyncIterable<Buffer>;
  /** A file for reading at any offset. The caller closes it. */
  open(path: string): OpenFile;
}

export interface FileState {
  size: number;
  /** Differs whenever the file may have been written to. */
  stamp: string;
}

export interface OpenFile {
  size: number;
  /** Up to `length` bytes; fewer at the end of the file. */
  readAt(start: number, length: number, allocate?: Allocate): Buffer;
  close(): void;
}

/** What ficferry itself needs beyond what a source gets. */
export interface ArchiveFiles extends Archive {
  locate(path: string): Located | Failure;
  inspect(path: string): FileState | Failure;
  /** A file over `limit` bytes is refused from its size, unread. */
  readFile(path: string, limit: number, allocate?: Allocate): (FileState & { bytes: Buffer }) | Failure;
  forget(): void;
}

const STREAM_CHUNK_BYTES = 1024 * 1024;
// Should the file be swapped for a link or a pipe after it was looked at, opening neither follows nor hangs.
const READ_FLAGS = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;

const stateOf = (stats: Stats): FileState => ({ size: stats.size, stamp: `${stats.mtimeMs}/${stats.ctimeMs}` });

export function tooLarge(size: number, limit: number): Failure {
  return {
    failure: 'too-large',
    message: `The file has ${size} bytes, over the file limit of ${limit} (limits.fileBytes).`,
  };
}

function openLocated({ realPath, stats }: Located): OpenFile {
  const descriptor = openSync(realPath, READ_FLAGS);
  return {
    size: stats.size,
    readAt(start, length, allocate = Buffer.allocUnsafe) {
      const bytes = allocate(length);
      let filled = 0;
      for (let got = 1; got > 0 && filled < length; filled += got) {
        got = readSync(descriptor, bytes, filled, length - filled, start + filled);
      }
      return filled === length ? bytes : bytes.subarray(0, filled);
    },
    close: () => closeSync(descriptor),
  };
}

function readWhole(located: Located, allocate?: Allocate): Buffer {
  const file = openLocated(located);
  try {
    return file.readAt(0, file.size, allocate);
  } finally {
    file.close();
  }
}

export function openArchive(folder: string): ArchiveFiles {
  const root = resolve(folder);
  if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
    throw new FicferryError(`There is no folder at ${root}; give the folder that holds the archive.`);
  }
  const locator = new Locator(root);

  function locateFile(path: string): Located | Failure {
    const found = locator.locate(path);
    if (isFailure(found) || found.stats.isFile()) return found;
    return { failure: 'unreadable', message: 'This is a folder or a device, not a file.' };
  }

  function requireFile(path: string): Located {
    const found = locateFile(path);
    if (isFailure(found))
      throw new FicferryError(`Cannot read ${path} in ${root} (${found.failure}); restore the file and try again.`);
    return found;
  }

  return {
    root,
    locate: (path) => locator.locate(path),
    forget: () => locator.forget(),
    open: (path) => openLocated(requireFile(path)),
    read: (path) => readWhole(requireFile(path)),
    kindOf(path) {
      const found = locator.locate(path);
      if (isFailure(found)) return undefined;
      return found.stats.isDirectory() ? 'folder' : found.stats.isFile() ? 'file' : undefined;
    },
    list(path) {
      const found = locator.locate(path);
      if (isFailure(found) || !found.stats.isDirectory()) return [];
      return readdirSync(found.realPath, 'buffer').map(decodeName).sort();
    },
    inspect(path) {
      const found = locateFile(path);
      return isFailure(found) ? found : stateOf(found.stats);
    },
    readFile(path, limit, allocate) {
      const found = locateFile(path);
      if (isFailure(found)) return found;
      if (found.stats.size > limit) return tooLarge(found.stats.size, limit);
      try {
        return { bytes: readWhole(found, allocate), ...stateOf(found.stats) };
      } catch (error) {
        return fileFailure(error);
      }
    },
    stream(path) {
      const file = createReadStream(requireFile(path).realPath, { highWaterMark: STREAM_CHUNK_BYTES });
      // An error reaches the reader through the last stream, so the callback has nothing to do.
      return /\.gz$/i.test(path) ? pipeline(file, createGunzip({ chunkSize: STREAM_CHUNK_BYTES }), () => {}) : file;
    },
  };
}
