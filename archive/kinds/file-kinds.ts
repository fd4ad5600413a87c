import { posix } from 'node:path';
import { groupBy } from '../../support/collections.js';
import type { Archive } from '../archive.js';
import { otherFiles, walkFiles } from '../walk.js';
import { kindOfFile } from './file-kind.js';
import { type Claim, claimsAmong, isNamedForStatistics, type Looker, statisticsClaim } from './folder-kinds.js';
import { type FileKind, isReadable } from './kind.js';

/** None for a file that cannot be read: whoever loads it will say why. */
export function readStart(archive: Archive, path: string, length: number): Buffer {
  try {
    const file = archive.open(path);
    try {
      return file.readAt(0, Math.min(length, file.size));
    } finally {
      file.close();
    }
  } catch {
    return Buffer.alloc(0);
  }
}

/** Says what each file of an archive is, from its own bytes and from the folders that it lies in. */
export class FileKinds {
  private readonly looker: Looker;
  private readonly claims: Map<string, Claim[]>;
  private readonly statistics = new Map<string, Claim | undefined>();

  constructor(private readonly archive: Archive) {
    this.looker = {
      kindOf: (path) => kindOfFile(path, (length) => readStart(archive, path, length)),
      start: (path, length) => readStart(archive, path, length).toString(),
      has: (path) => archive.kindOf(path) === 'file',
    };
    this.claims = groupBy(claimsAmong(otherFiles(archive), this.looker), ({ folder }) => folder);
  }

  of(path: string): FileKind {
    return this.byFolder(path) ?? this.looker.kindOf(path);
  }

  /** The kind that a folder above the file gives it, if one does. */
  byFolder(path: string): FileKind | undefined {
    for (let folder = posix.dirname(path); ; folder = posix.dirname(folder)) {
      const inner = folder === '.' ? path : path.slice(folder.length + 1);
      const claim = this.claims.get(folder)?.find(({ covers }) => covers(inner)) ?? this.statisticsIn(folder);
      if (claim || folder === posix.dirname(folder)) return claim?.kind;
    }
  }

  private statisticsIn(folder: string): Claim | undefined {
    if (!isNamedForStatistics(folder)) return undefined;
    if (!this.statistics.has(folder))
      this.statistics.set(folder, statisticsClaim(folder, this.archive.list(folder), this.looker));
    return this.statistics.get(folder);
  }
}

const known = new WeakMap<Archive, FileKinds>();

export function fileKinds(archive: Archive): FileKinds {
  if (!known.has(archive)) known.set(archive, new FileKinds(archive));
  return known.get(archive) as FileKinds;
}

/** The pages and text files of an archive: all that may be a story, or an index of stories. */
export function* readableFiles(archive: Archive): Generator<{ path: string; kind: FileKind }> {
  const kinds = fileKinds(archive);
  for (const path of walkFiles(archive)) {
    const kind = kinds.of(path);
    if (isReadable(kind)) yield { path, kind };
  }
}
