import type { Fate } from '../../model/fates.js';
import { reopenSource } from '../../sources/open-source.js';
import { countWithoutCuts } from '../../store/ledger/cuts.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { isFinished, readOutstanding, readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { plural } from '../../text/terminal.js';
import type { RunOptions } from '../coordinator.js';
import { openArchive } from '../open-archive.js';
import type { Books } from './books.js';
import { type CutPassage, CutTally } from './cut-tally.js';
import { type FreshReading, freshBooks } from './fresh-books.js';
import { inventoryOf } from './inventory.js';
import { addStoredCuts, storedBooks } from './stored-books.js';

export interface ListingOptions extends RunOptions {
  /** Without it, the listing is of the database's migration. */
  archive?: string;
  format?: string;
  config?: string;
  onFiles?: (done: number) => void;
}

export interface InventoryRow {
  path: string;
  bytes: number;
  fate: Fate;
  reason: string;
  storyId: number | null;
}

async function booksOfArchive(folder: string, only: FreshReading['only'], options: ListingOptions): Promise<Books> {
  const { workers, signal, onFiles } = options;
  let done = 0;
  const onChunk: FreshReading['onChunk'] = (_, files) => {
    done += files.length;
    onFiles?.(done);
  };
  return (await freshBooks(await openArchive(folder, options), { workers, signal, only, onChunk })).books;
}

async function noticeGaps(session: Session, { onNotice }: ListingOptions): Promise<void> {
  const old = await countWithoutCuts(session);
  if (!isFinished(await readOutstanding(session))) onNotice?.('The migration is not finished, so this may yet change.');
  else if (old > 0)
    onNotice?.(
      `${plural(old, 'page was', 'pages were')} loaded by a release that recorded no cuts and no fates; run migrate to read them again.`,
    );
}

const booksOfLedger = (options: ListingOptions): Promise<Books> =>
  withLedger(options, {}, async ({ db }) => {
    await noticeGaps(db, options);
    const opened = await reopenSource((await readRun(db)).spec, options);
    return db.snapshot((session) => storedBooks(session, opened));
  });

/** Every file of the backup. The archive has been read when this resolves; the rows then come from a walk of it. */
export async function listInventory(options: ListingOptions): Promise<AsyncIterable<InventoryRow>> {
  const { archive, signal } = options;
  const { claims } = await (archive === undefined
    ? booksOfLedger(options)
    : booksOfArchive(archive, 'claims', options));
  return (async function* (): AsyncGenerator<InventoryRow> {
    for await (const { path, bytes, fate, reason, storyId = null } of inventoryOf(claims)) {
      signal?.throwIfAborted();
      yield { path, bytes: bytes(), fate, reason, storyId };
    }
  })();
}

export async function listCuts(options: ListingOptions): Promise<CutPassage[]> {
  if (options.archive !== undefined)
    return (await booksOfArchive(options.archive, 'cuts', options)).cuts.mostWorryingFirst();
  return withLedger(options, {}, async ({ db }) => {
    await noticeGaps(db, options);
    return db.snapshot(async (session) => {
      const tally = new CutTally();
      await addStoredCuts(session, tally);
      return tally.mostWorryingFirst();
    });
  });
}
