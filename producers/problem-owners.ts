import { crc32 } from 'node:zlib';
import type { NewProblem } from '../store/ledger/problems.js';
import type { IndexedRecord } from './id-book.js';

/**
 * Finds the story that a problem of the index is about, by its path or old address. Only their checksums are kept, to
 * save memory.
 */
export class ProblemOwners {
  private readonly storyIds = new Map<number, number>();
  private waiting: NewProblem[] = [];

  /**
   * Returns the previous chunk's problems, each with its story. Problems wait one chunk, since a source may warn of a
   * record before it gives the record.
   */
  assign(records: IndexedRecord[], problems: NewProblem[], { isLast }: { isLast: boolean }): NewProblem[] {
    for (const { id, entry } of records) {
      if (entry.kind === 'story' && entry.url) this.storyIds.set(crc32(entry.url) | 0, id);
      if (entry.kind === 'chapter') this.storyIds.set(crc32(entry.path) | 0, entry.storyId);
    }
    const owned = (problem: NewProblem): NewProblem => ({
      ...problem,
      ownerId: this.storyIds.get(crc32(problem.url) | 0) ?? this.storyIds.get(crc32(problem.path) | 0) ?? 0,
    });
    const ready = [...this.waiting, ...(isLast ? problems : [])].map(owned);
    this.waiting = isLast ? [] : problems;
    return ready;
  }
}
