import { posix } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Archive } from './archive.js';
import { foldName } from './locate.js';
import { walkFiles } from './walk.js';

/** Finds the files on disk that no index record names. Each listed file costs one number. */
export class UnlistedFiles {
  private readonly listed = new Set<number>();
  private folder = { path: '', place: '' };

  constructor(private readonly archive: Archive) {}

  noteListed(path: string): void {
    this.listed.add(this.identify(path));
  }

  *find(): Generator<string> {
    for (const path of walkFiles(this.archive)) if (!this.listed.has(this.identify(path))) yield path;
  }

  /** By where its folder really is, and by its name however that is spelt. */
  private identify(path: string): number {
    const folder = posix.dirname(path);
    if (folder !== this.folder.path) this.folder = { path: folder, place: this.archive.resolve(folder) ?? '' };
    return crc32(`${this.folder.place}/${foldName(posix.basename(path))}`) | 0;
  }
}
