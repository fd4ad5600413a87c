import { join } from 'node:path';
import { isDocumentName, isPageName, isPictureName } from '../archive/file-names.js';
import { UnlistedFiles } from '../archive/unlisted-files.js';
import { ofKind } from '../model/entries.js';
import type { Account, LeftBehind } from '../model/records.js';
import type { OpenedSource } from '../sources/open-source.js';
import { UNSHOWN_PICTURES } from './picture-account.js';
import type { IndexChunk } from './read-index.js';

/** Keeps account of what a reading of the archive takes, so that it can say what is left behind. */
export class Accountant {
  private readonly files: UnlistedFiles;
  private told: Pick<Account['read'], 'indexes' | 'storiesFolder'> = { indexes: [], storiesFolder: null };
  private readonly leftBehind: LeftBehind[] = [];

  constructor(private readonly opened: OpenedSource) {
    this.files = new UnlistedFiles(opened.archive);
  }

  /**
   * Takes the index's files and the stories folder from the last run, for an unchanged index, which is not read again.
   */
  recall(earlier: Account | null): void {
    if (earlier) this.told = { indexes: earlier.read.indexes, storiesFolder: earlier.read.storiesFolder };
  }

  note({ records, notes }: IndexChunk): void {
    for (const { entry } of ofKind(records, 'chapter')) this.files.noteListed(entry.slice?.file ?? entry.path);
    for (const note of notes) {
      if (note.kind === 'left-behind') this.leftBehind.push({ what: note.what, count: note.count });
      else if (note.kind === 'read') this.told = { indexes: note.indexes, storiesFolder: note.storiesFolder ?? null };
    }
  }

  /** The files that no record names, leaving out the index's own files. */
  *unlisted(): Generator<string> {
    for (const path of this.told.indexes) this.files.noteListed(path);
    yield* this.files.find();
  }

  account(): Account {
    const { spec, archive, leftBehind = [] } = this.opened;
    const { storiesFolder } = this.told;
    const counts = { pages: 0, documents: 0, pictures: 0 };
    for (const path of this.unlisted()) {
      // Outside the stories folder, pages are the old software's own.
      const mayBeStory =
        !storiesFolder || storiesFolder === '.' || path.toLowerCase().startsWith(`${storiesFolder.toLowerCase()}/`);
      if (isPictureName(path)) counts.pictures++;
      else if (isDocumentName(path)) counts.documents++;
      else if (mayBeStory && isPageName(path)) counts.pages++;
    }
    const all = [
      {
        what: this.opened.source.isLastResort
          ? 'pages that were not taken for stories'
          : 'story files that no index names',
        count: counts.pages,
      },
      { what: 'Word, PDF and like documents that no index names', count: counts.documents },
      { what: UNSHOWN_PICTURES, count: counts.pictures },
      ...this.leftBehind,
      ...leftBehind,
    ];
    return {
      read: { format: spec.format, root: join(spec.folder, archive.layout.root), ...this.told },
      leftBehind: all.filter(({ count }) => count > 0),
    };
  }
}
