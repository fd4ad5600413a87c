import { crc32 } from 'node:zlib';
import type { Archive } from './archive.js';
import { foldName } from './locate.js';
import { allFiles } from './walk.js';

/** Finds the files on disk that no index record names. Each listed file costs one number. */
export class UnlistedFiles {
  private readonly listed = new Set<number>();
  /** For each folder, the checksum of where it really is. */
  private readonly places = new Map<string, number>();
  private folder = { path: '', place: 0 };

  constructor(private readonly archive: Archive) {}

  noteListed(path: string): void {
    this.listed.add(this.identify(path));
  }

  *find(): Generator<string> {
    for (const path of allFiles(this.archive)) if (!this.listed.has(this.identify(path))) yield path;
  }

  /** By where its folder really is, and by its name however that is spelt. */
  private identify(path: string): number {
    const slash = path.lastIndexOf('/');
    const folder = slash < 0 ? '.' : path.slice(0, slash);
    if (folder !== this.folder.path) {
      if (!this.places.has(folder)) this.places.set(folder, crc32(`${this.archive.resolve(folder) ?? ''}/`) | 0);
      this.folder = { path: folder, place: (this.places.get(folder) as number) >>> 0 };
    }
    return crc32(foldName(path.slice(slash + 1)), this.folder.place) | 0;
  }
}
