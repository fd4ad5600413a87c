import { existingPath } from '../../archive/backup.js';
import { ofKind } from '../../model/entries.js';
import { isFailure } from '../../model/problems.js';
import type { CutCounts } from '../../model/records.js';
import { Accountant } from '../../producers/accountant.js';
import { correctionLayer } from '../../producers/corrections/corrected-index.js';
import { ledgerBook, scratchBook } from '../../producers/id-book.js';
import { type IndexChunk, IndexReader } from '../../producers/read-index.js';
import { type OpenedSource, reopenSource } from '../../sources/open-source.js';
import { PictureReader } from '../../sources/read-pictures.js';
import { countKeptUnlisted, filesNotMet } from '../../store/ledger/files.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { problemPages } from '../../store/ledger/problems.js';
import { isFinished, readOutstanding, readRun } from '../../store/ledger/run.js';
import type { Database } from '../../store/mysql/database.js';
import { houseRowSet } from '../../store/target/lookup-values.js';
import { quoted } from '../../support/quoted.js';
import { checkMount } from '../../workers/check-mount.js';
import { withParsers } from '../../workers/parser-pool.js';
import { CutTally } from '../account/cut-tally.js';
import { addStoredCuts } from '../account/stored-books.js';
import { type RunOptions, workerCount } from '../coordinator.js';
import { checkFiles, type FileTally } from './check-files.js';
import { checkMerged } from './check-merged.js';
import { type Difference, Findings, type Remedy } from './findings.js';
import { type PassedOver, PassedOverCheck } from './passed-over.js';
import { repair } from './repair.js';
import type { Unstored } from './unstored.js';
import { UnstoredCount } from './unstored.js';

export interface VerifyOptions extends RunOptions {
  repair?: boolean;
  /** Where the archive is now, if it has moved. */
  archive?: string;
  onFiles?: (done: number) => void;
}

export interface Verification extends PassedOver {
  files: FileTally;
  /** With `repair`, those that are left after it. */
  differences: Difference[];
  repaired: Difference[];
  unstored: Unstored;
  /** The recorded cuts, which are no differences. */
  cuts: CutCounts;
}

const READ_INDEX: Remedy = { kind: 'index', id: 0 };

function checkRecords(chunk: IndexChunk, recordedBadRecords: Set<string>, findings: Findings, tally: FileTally): void {
  for (const { entry, json, stored } of chunk.records) {
    if (json === stored?.entry) continue;
    const change = stored ? 'has changed in the index since it was migrated' : 'is in the index but was never migrated';
    const path = entry.kind === 'chapter' ? entry.path : '';
    findings.add(
      { path, code: 'not-migrated', message: `The ${entry.kind} ${quoted(entry.key)} ${change}.` },
      READ_INDEX,
    );
  }
  for (const { severity, path, message } of chunk.problems) {
    if (severity !== 'failure') continue;
    if (recordedBadRecords.has(message)) tally.failed++;
    else
      findings.add({ path, code: 'not-migrated', message: `${message} The ledger does not know of this.` }, READ_INDEX);
  }
}

async function compareAll(
  db: Database,
  opened: OpenedSource,
  options: VerifyOptions,
): Promise<Verification & { remedies: Remedy[] }> {
  const { signal } = options;
  const findings = new Findings();
  const tally: FileTally = { compared: 0, failed: 0, kept: await countKeptUnlisted(db) };
  if (!isFinished(await readOutstanding(db))) {
    const message = 'The migration is not finished, so nothing was compared; let it finish, or run migrate again.';
    return {
      files: tally,
      differences: [{ path: '', code: 'not-loaded', message }],
      repaired: [],
      unlisted: [],
      unchecked: [],
      unread: 0,
      cuts: { passages: 0, prose: 0 },
      unstored: { words: 0, files: 0, worst: [] },
      remedies: [READ_INDEX],
    };
  }
  const badRecords = new Set<string>();
  for await (const page of problemPages(db, 'failure', { code: 'bad-record' }))
    for (const { message } of page) badRecords.add(message);
  const book = scratchBook(await ledgerBook(db));
  const reader = new IndexReader(opened, book, signal);
  const { records } = await correctionLayer(opened, db, { signal });
  const pictures = new PictureReader(opened, db.packetLimit);
  const accountant = new Accountant(opened);
  const passedOver = new PassedOverCheck(opened);
  const unstored = new UnstoredCount(findings);

  await withParsers(
    opened.spec,
    { workers: workerCount(options.workers), hashesBodies: true, signal },
    async (parseAll) => {
      let checking = Promise.resolve();
      for await (const chunk of reader.chunks(records)) {
        book.remember(chunk.records);
        checkRecords(chunk, badRecords, findings, tally);
        await findings.compare(db, [houseRowSet(chunk.houses)], () => ({
          path: '',
          name: 'A house',
          remedy: READ_INDEX,
        }));
        const chapters = ofKind(chunk.records, 'chapter');
        accountant.note(chunk);
        passedOver.noteRecords(chunk.records);
        // The server hashes one chunk's bodies while the next is being parsed.
        const [parsed] = await Promise.all([
          parseAll(chapters.filter(({ stored, entry }) => stored && !entry.isSkipped)),
          checking,
        ]);
        for (const { digest } of parsed) if (!isFailure(digest)) passedOver.noteOpenings(digest.openings ?? []);
        await unstored.note(db, parsed);
        checking = checkFiles(db, parsed, findings, tally, pictures).then(() =>
          options.onFiles?.(tally.compared + tally.failed),
        );
        checking.catch(() => {});
      }
      await checking;
    },
  );
  for await (const files of filesNotMet(db, reader.seen.chapter)) {
    for (const { entry } of files) {
      findings.add(
        { path: entry.path, code: 'not-migrated', message: 'It has left the index since it was migrated.' },
        READ_INDEX,
      );
    }
  }
  await checkMerged(db, opened.settings, findings);
  const cuts = new CutTally();
  await addStoredCuts(db, cuts);
  return {
    files: tally,
    ...(await passedOver.report(accountant, findings)),
    differences: findings.differences,
    repaired: [],
    unstored: unstored.total,
    cuts: cuts.counts(),
    remedies: findings.remedies,
  };
}

/** Reads the archive again and compares it with the rows that are really stored. */
export function verify(options: VerifyOptions): Promise<Verification> {
  return withLedger(options, { redis: options.repair }, async (ledger) => {
    const { spec } = await readRun(ledger.db);
    const opened = await reopenSource(
      { ...spec, folder: options.archive ? existingPath(options.archive) : spec.folder },
      options,
    );
    if (options.archive) await checkMount(ledger.db, opened.archive);
    const { remedies, ...found } = await compareAll(ledger.db, opened, options);
    if (!options.repair || remedies.length === 0) return found;
    // The workers learn of the new place from a new plan.
    await repair(ledger, opened, options.archive ? [...remedies, READ_INDEX] : remedies, options);
    const { remedies: _, ...after } = await compareAll(ledger.db, opened, options);
    const left = new Set(after.differences.map((difference) => JSON.stringify(difference)));
    return { ...after, repaired: found.differences.filter((difference) => !left.has(JSON.stringify(difference))) };
  });
}
