import { posix } from 'node:path';
import type { Archive } from './archive.js';

const PAGE_NAME = /\.(?:s?html?|txt)$/i;

/** Finds the pages on disk that no index record names. Files are told apart by where they really are. */
export class UnlistedPages {
  private readonly visited = new Set<string>();

  constructor(private readonly archive: Archive) {}

  noteListed(path: string): void {
    this.isFirstVisit(path);
  }

  *find(folder = '.'): Generator<string> {
    for (const name of this.archive.list(folder)) {
      const path = posix.join(folder, name);
      const kind = this.archive.kindOf(path);
      if (kind === 'folder' && this.isFirstVisit(path)) yield* this.find(path);
      else if (kind === 'file' && PAGE_NAME.test(name) && this.isFirstVisit(path)) yield path;
    }
  }

  private isFirstVisit(path: string): boolean {
    const place = this.archive.resolve(path);
    const before = this.visited.size;
    return place !== undefined && this.visited.add(place).size > before;
  }
}
