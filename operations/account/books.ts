import { FATES, type Fate } from '../../model/fates.js';
import type { Account, LeftBehind } from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { Claims } from './claims.js';
import { CutTally } from './cut-tally.js';
import { type InventoryEntry, inventoryOf, isPassedOverPage } from './inventory.js';
import { PictureAccount } from './picture-account.js';

const UNSHOWN_PICTURES = 'pictures that no chapter shows';

/** All that is known of one reading of an archive, whether it came from the ledger or from a dry run. */
export class Books {
  readonly claims: Claims;
  readonly pictures: PictureAccount;
  readonly cuts = new CutTally();

  constructor(readonly opened: OpenedSource) {
    this.claims = new Claims(opened);
    this.pictures = new PictureAccount(this.claims);
  }

  /** Adds the files' fates to the source's account. Counts that could still change are left out until `isFinished`. */
  async account({ read, leftBehind: told }: Account, { isFinished } = { isFinished: true }): Promise<Account> {
    const fates = Object.fromEntries(FATES.map((fate) => [fate, 0])) as Record<Fate, number>;
    const left = new Map<string, number>();
    let total = 0;
    for await (const entry of inventoryOf(this.claims)) {
      fates[entry.fate]++;
      total++;
      const what = this.leftBehindAs(entry, read.storiesFolder);
      if (what && (isFinished || what !== UNSHOWN_PICTURES)) left.set(what, (left.get(what) ?? 0) + 1);
    }
    const { skipped, lackingParts } = this.opened.backup;
    const leftBehind: LeftBehind[] = [
      ...[...left].map(([what, count]) => ({ what, count })).sort((a, b) => (a.what < b.what ? -1 : 1)),
      ...told,
      { what: 'packed entries that lead outside the backup, or are not files', count: skipped.length },
      {
        what: 'parts of a split download that were not given; give the folder that holds them all',
        count: lackingParts,
      },
      ...(isFinished ? this.pictures.lacks() : []),
    ].filter(({ count }) => count > 0);
    return { read, leftBehind, ...(isFinished && { inventory: { total, fates }, cuts: this.cuts.counts() }) };
  }

  private leftBehindAs(entry: InventoryEntry, storiesFolder: string | null): string | undefined {
    const { fate, kind, inArchive } = entry;
    const isSite = Boolean(this.opened.source.isLastResort);
    if (kind?.plural) return kind.plural;
    if (kind?.role === 'picture') return inArchive === undefined ? undefined : UNSHOWN_PICTURES;
    if (kind?.role === 'packed') return 'packed files that were not opened';
    // Outside the stories folder, pages are mostly the old software's own.
    const mayBeStory =
      !storiesFolder || storiesFolder === '.' || inArchive?.toLowerCase().startsWith(`${storiesFolder.toLowerCase()}/`);
    if (fate !== 'index' && mayBeStory && isPassedOverPage(entry, isSite))
      return isSite ? 'pages that were not taken for stories' : 'story files that no index names';
    return fate === 'unread' && !entry.isOutOfReach ? 'other text that was not read' : undefined;
  }
}
