import {
  closeSync,
  constants,
  createReadStream,
  existsSync,
  openSync,
  readSync,
  realpathSync,
  type Stats,
} from 'node:fs';
import { basename, dirname, join, posix, resolve, sep } from 'node:path';
import type { FileState } from '../model/chapter.js';
import { type Failure, isFailure } from '../model/problems.js';
import { FicferryError } from '../support/errors.js';
import type { Allocate } from '../support/slab.js';
import { fileFailure, type Located, Locator } from './locate.js';
import { FolderNames } from './names/folder-names.js';
import { gunzipped } from './packed/gunzip.js';
import { HEAD_BYTES, packedKind } from './packed/packed-kind.js';

/** Read-only access to the archive's folder, and to nothing outside it. Paths are relative to the root, with `/`. */
export interface Archive {
  /** The absolute path of the folder on this host. */
  root: string;
  /** The folder's name when it was first migrated. */
  name: string;
  /** Undefined for what is missing, unreadable or outside the archive. */
  kindOf(path: string): 'file' | 'folder' | undefined;
  /** The same for all paths that lead to one file. */
  resolve(path: string): string | undefined;
  /** The names in a folder, sorted. Empty if there is no such folder. */
  list(folder: string): string[];
  /** A whole file. It throws if the file cannot be read. */
  read(path: string): Buffer;
  /** A file in pieces, uncompressed if it is a gzip file. */
  stream(path: string): AsyncIterable<Buffer>;
  /** A file for reading at any offset. The caller closes it. */
  open(path: string): OpenFile;
}

export interface OpenFile {
  size: number;
  /** Up to `length` bytes; fewer at the end of the file. */
  readAt(start: number, length: number, allocate?: Allocate): Buffer;
  close(): void;
}

/** What ficferry itself needs beyond what a source gets. */
export interface ArchiveFiles extends Archive {
  inspect(path: string): FileState | Failure;
  /** A file over `limit` bytes is refused from its size, unread. */
  readFile(path: string, limit: number, allocate?: Allocate): (FileState & { bytes: Buffer }) | Failure;
  forget(): void;
  /** A folder's files and folders, sorted. Quicker than asking for the kind of each name. */
  entries(folder: string): FolderEntry[];
  /** The same, with devices and links that lead nowhere too, which have no kind. */
  allEntries(folder: string): (FolderEntry | { name: string; kind?: undefined })[];
  /** The first bytes of a file; none if it cannot be read. */
  head(path: string): Buffer;
}

export interface FolderEntry {
  name: string;
  kind: 'file' | 'folder';
  isLink?: boolean;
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

function readStart(located: Located, length: number, allocate?: Allocate): Buffer {
  const file = openLocated(located);
  try {
    return file.readAt(0, Math.min(length, file.size), allocate);
  } finally {
    file.close();
  }
}

export function openFolder(root: string): ArchiveFiles {
  const realRoot = realpathSync.native(root, 'buffer');
  const names = new FolderNames(realRoot);
  const locator = new Locator(realRoot, names);

  function locateFile(path: string): Located | Failure {
    const found = locator.locate(path);
    if (isFailure(found) || found.stats.isFile()) return found;
    return { failure: 'unreadable', message: 'This is a folder or a device, not a file.' };
  }

  function requireFile(path: string): Located {
    const found = locateFile(path);
    if (isFailure(found))
      throw new FicferryError(
        `Cannot read ${path} in ${root} (${found.failure}); run the command again, or give another copy of the backup.`,
      );
    return found;
  }

  const archive: ArchiveFiles = {
    root,
    name: basename(root),
    resolve(path) {
      const found = locator.locate(path);
      return isFailure(found) ? undefined : found.realPath.toString('latin1');
    },

    forget: () => locator.forget(),
    open: (path) => openLocated(requireFile(path)),
    read: (path) => readStart(requireFile(path), Number.POSITIVE_INFINITY),
    kindOf(path) {
      const found = locator.locate(path);
      if (isFailure(found)) return undefined;
      return found.stats.isDirectory() ? 'folder' : found.stats.isFile() ? 'file' : undefined;
    },
    list(path) {
      const found = locator.locate(path);
      if (isFailure(found) || !found.stats.isDirectory()) return [];
      return names
        .list(found)
        .map(({ name }) => name)
        .sort();
    },
    entries: (path) => archive.allEntries(path).filter((entry) => entry.kind !== undefined),
    allEntries(path) {
      const found = locator.locate(path);
      if (isFailure(found) || !found.stats.isDirectory()) return [];
      const entries = names.list(found).map(({ name, onDisk }): FolderEntry | { name: string } => {
        if (onDisk.isFile() || onDisk.isDirectory()) return { name, kind: onDisk.isFile() ? 'file' : 'folder' };
        const kind = archive.kindOf(posix.join(path, name));
        return kind ? { name, kind, isLink: true } : { name };
      });
      return entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    },
    head(path) {
      const found = locateFile(path);
      try {
        return isFailure(found) ? Buffer.alloc(0) : readStart(found, HEAD_BYTES);
      } catch {
        return Buffer.alloc(0);
      }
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
        return { bytes: readStart(found, limit, allocate), ...stateOf(found.stats) };
      } catch (error) {
        return fileFailure(error);
      }
    },
    stream(path) {
      const { realPath } = requireFile(path);
      return packedKind(archive.head(path)) === 'gzip'
        ? gunzipped(realPath)
        : createReadStream(realPath, { highWaterMark: STREAM_CHUNK_BYTES });
    },
  };
  return archive;
}

/** Whether writing at a path, which need not exist yet, would write into the archive. */
export function isInsideArchive(folder: string, path: string): boolean {
  const real = (at: string): string =>
    existsSync(at) ? realpathSync.native(at) : join(real(dirname(at)), basename(at));
  return `${real(resolve(path))}${sep}`.startsWith(`${real(resolve(folder))}${sep}`);
}
