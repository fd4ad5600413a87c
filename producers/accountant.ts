import { join } from 'node:path';
import type { Account, FateRecord, LeftBehind } from '../model/records.js';
import type { OpenedSource } from '../sources/open-source.js';
import type { IndexChunk } from './read-index.js';

/** Gathers what a source says of its own reading: the files that it chose, passed over or left behind. */
export class Accountant {
  readonly fates: FateRecord[] = [];
  private told: Pick<Account['read'], 'indexes' | 'storiesFolder'> = { indexes: [], storiesFolder: null };
  private readonly leftBehind: LeftBehind[] = [];

  constructor(private readonly opened: OpenedSource) {}

  /** For an index that has not changed, and so is not read again. */
  recall(earlier: Account | null): void {
    if (earlier) this.told = { indexes: earlier.read.indexes, storiesFolder: earlier.read.storiesFolder };
  }

  note({ notes }: Pick<IndexChunk, 'notes'>): void {
    for (const note of notes) {
      if (note.kind === 'fate') this.fates.push(note);
      else if (note.kind === 'left-behind') this.leftBehind.push({ what: note.what, count: note.count });
      else this.told = { indexes: note.indexes, storiesFolder: note.storiesFolder ?? null };
    }
  }

  /** The source's part of the account. The files' part comes from the inventory, once they have been tried. */
  account(): Account {
    const { spec, archive } = this.opened;
    return {
      read: { format: spec.format, root: join(spec.folder, archive.layout.root), ...this.told },
      leftBehind: this.leftBehind.filter(({ count }) => count > 0),
    };
  }
}
