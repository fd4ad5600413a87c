import { isUtf8 } from 'node:buffer';
import { lstatSync, realpathSync, type Stats, statSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { type Failure, isFailure } from '../model/problems.js';
import { errorCode } from '../support/errors.js';
import { fromWindows1252 } from '../text/encoding/windows-1252.js';

export interface Located {
  /** Bytes, because names on old disks are often not UTF-8. No part of it is a symbolic link. */
  realPath: Buffer;
  stats: Stats;
}

/** How the names in paths answer to the names on the disk. */
export interface Names {
  /** Whether an entry that the disk gives for a name is surely the one of that name. */
  canAskDisk(folder: Located): boolean;
  /** The names on the disk of the entries that a name may mean. */
  find(folder: Located, name: string): Buffer[];
}

const SEPARATOR = Buffer.from(sep);
/** An empty or dotted step, or a separator of Windows. */
const UNTIDY = /(?:^|\/)[./]|(?:^|\/)$|\\/;
const MOST_REMEMBERED_FOLDERS = 2000;
const MISSING: Failure = {
  failure: 'missing-file',
  message: 'The index lists this file, but it is not in the archive.',
};
const OUTSIDE: Failure = {
  failure: 'outside-archive',
  message: 'The path, or a symbolic link on it, leads outside the archive, so it was not read.',
};

export const decodeName = (name: Buffer): string =>
  isUtf8(name) ? name.toString() : fromWindows1252(name.toString('latin1'));

/** What a name keeps through Windows, macOS, FTP and mirroring tools. */
export const foldName = (name: string): string => name.replaceAll('%20', ' ').normalize('NFC').toLowerCase();

export function fileFailure(error: unknown): Failure {
  const code = errorCode(error);
  if (['ENOENT', 'ENOTDIR', 'ENAMETOOLONG', 'ERR_INVALID_ARG_VALUE'].includes(code)) return MISSING;
  return { failure: 'unreadable', message: `The file cannot be read (${code || 'unknown error'}).` };
}

/** Finds paths under a root, a step at a time, so that neither `..` nor a symbolic link can lead out of it. */
export class Locator {
  private root: Located;
  private readonly inside: Buffer;
  private readonly folders = new Map<string, Located | Failure>();

  constructor(
    realPath: Buffer,
    private readonly names: Names,
  ) {
    this.root = { realPath, stats: statSync(realPath) };
    this.inside = Buffer.concat([realPath, SEPARATOR]);
  }

  /** Drops what is remembered of the folders, so that a long-lived process sees changes. */
  forget(): void {
    this.folders.clear();
    this.root = { ...this.root };
  }

  locate(path: string): Located | Failure {
    if (path.length > 4096) return MISSING;
    const normal = UNTIDY.test(path) ? posix.normalize(path.replaceAll(sep, '/')).replace(/(?<=.)\/$/, '') : path;
    if (normal === '..' || normal.startsWith('../') || normal.startsWith('/')) return OUTSIDE;
    if (this.folders.size > MOST_REMEMBERED_FOLDERS) this.forget();
    return this.walk(normal);
  }

  private walk(path: string): Located | Failure {
    if (path === '.') return this.root;
    const slash = path.lastIndexOf('/');
    const folderPath = slash < 0 ? '.' : path.slice(0, slash);
    const folder = this.folders.get(folderPath) ?? this.walk(folderPath);
    this.folders.set(folderPath, folder);
    if (isFailure(folder)) return folder;
    const name = path.slice(slash + 1);
    try {
      const exact = this.names.canAskDisk(folder) ? this.child(folder, Buffer.from(name)) : undefined;
      return exact ?? this.childSpeltOtherwise(folder, name);
    } catch (error) {
      return fileFailure(error);
    }
  }

  private child(folder: Located, name: Buffer): Located | Failure | undefined {
    const path = Buffer.concat([folder.realPath, SEPARATOR, name]);
    const stats = lstatSync(path, { throwIfNoEntry: false });
    if (!stats?.isSymbolicLink()) return stats && { realPath: path, stats };
    const realPath = realpathSync.native(path, 'buffer');
    const isInside = realPath.equals(this.root.realPath) || realPath.indexOf(this.inside) === 0;
    return isInside ? { realPath, stats: statSync(realPath) } : OUTSIDE;
  }

  private childSpeltOtherwise(folder: Located, name: string): Located | Failure {
    const [match, ...others] = this.names.find(folder, name);
    if (others.length > 0) {
      const message = 'No file has this exact name, and several differ from it only in letter case.';
      return { failure: 'missing-file', message };
    }
    return (match && this.child(folder, match)) ?? MISSING;
  }
}
