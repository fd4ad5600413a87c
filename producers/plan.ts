import { type Identified, ofKind } from '../model/entries.js';
import type { Account } from '../model/records.js';
import { Batcher, type NewJob } from '../queue/jobs.js';
import type { OpenedSource } from '../sources/open-source.js';
import { saveCorrections } from '../store/ledger/corrections.js';
import { markAllDirty, markDirty } from '../store/ledger/dirty.js';
import { countListedFiles, filesNotMet, unlistFiles, withdrawFiles } from '../store/ledger/files.js';
import { addProblems, clearIndexProblems, clearProblems, countProblems } from '../store/ledger/problems.js';
import { entryPages } from '../store/ledger/records.js';
import { beginPlanning, endPlanning, lockRun } from '../store/ledger/run.js';
import type { Session } from '../store/mysql/connection.js';
import type { Database } from '../store/mysql/database.js';
import { withLock } from '../store/mysql/locks.js';
import { syncRows } from '../store/mysql/row-sets.js';
import { dropChapters } from '../store/target/drop-chapters.js';
import { settingsRowSets } from '../store/target/lookup-values.js';
import { FicferryError } from '../support/errors.js';
import type { IdSet } from '../support/id-set.js';
import { reach } from '../support/named-points.js';
import { plural } from '../text/terminal.js';
import { Accountant } from './accountant.js';
import { type Amend, correctionLayer } from './corrections/corrected-index.js';
import { type IndexedRecord, ledgerBook } from './id-book.js';
import { planChunk } from './plan-chunk.js';
import { IndexReader } from './read-index.js';
import { indexFingerprint, recordedChunks } from './unchanged-index.js';

export interface PlanOptions {
  maxRate: number | null;
  isDetached: boolean;
  /** For retry and repair: the index is read even if it looks unchanged, and failed files are left as they are. */
  isTargeted: boolean;
  amend?: Amend;
  signal: AbortSignal | undefined;
  enqueue(jobs: NewJob[]): Promise<void>;
}

export interface Plan {
  pass: number;
  badRecords: number;
  /** Absent where no index was read. */
  account?: Account;
}

/** Long enough for the server to notice that a killed producer's connection is gone. */
const LOCK_WAIT_SECONDS = 3;

const anotherArchive = (reason: string): FicferryError =>
  new FicferryError(
    `This database holds another archive (${reason}); give this one its own --database or --state-dir.`,
  );

/** Keys such as row numbers recur from site to site, so one that is not a path counts only if the date agrees too. */
function isRecordedFile({ entry, json, stored }: IndexedRecord & Identified<'chapter'>): boolean {
  if (stored?.isListed !== 1) return false;
  return (
    json === stored.entry ||
    entry.key.toLowerCase() === entry.path.toLowerCase() ||
    [null, entry.published].includes(JSON.parse(stored.entry).published ?? null)
  );
}

async function noteUnlistedFiles(session: Session, seen: IdSet): Promise<void> {
  for await (const page of filesNotMet(session, seen)) {
    // What a correction brought in goes when the correction does.
    const undone = page.filter(({ entry }) => entry.isBroughtIn);
    await withdrawFiles(session, undone);
    await dropChapters(
      session,
      undone.map(({ id }) => id),
    );
    await markDirty(
      session,
      page.map(({ entry }) => ({ kind: 'story', id: entry.storyId })),
    );
    const files = page.filter(({ entry }) => !entry.isBroughtIn);
    if (files.length === 0) continue;
    const ids = files.map(({ id }) => id);
    await unlistFiles(session, files);
    await clearProblems(session, ['page'], ids);
    await addProblems(
      session,
      files.map(({ id, entry: { path, url = '' }, houseCode, loadedSize }) => ({
        severity: 'warning',
        stage: 'listing',
        ownerId: id,
        houseCode,
        path,
        url,
        code: 'left-index',
        message: `The index no longer lists this file; ${loadedSize === null ? 'it had never loaded' : 'its chapter was kept'}.`,
      })),
    );
  }
}

async function noteUnlistedRecords(session: Session, kind: 'series' | 'comment', seen: IdSet): Promise<void> {
  let count = 0;
  for await (const page of entryPages(session, kind, 2000)) count += page.filter(({ id }) => !seen.has(id)).length;
  if (count === 0) return;
  const message = `The index no longer lists ${plural(count, kind, kind === 'series' ? kind : undefined)}; the rows were kept.`;
  await addProblems(session, [
    { severity: 'warning', stage: 'index', ownerId: 0, houseCode: '', path: '', url: '', code: 'left-index', message },
  ]);
}

async function planUnderLock(session: Session, opened: OpenedSource, options: PlanOptions): Promise<Plan> {
  const layer = await correctionLayer(opened, session, options);
  await session.query('START TRANSACTION');
  const earlier = await lockRun(session);
  const recorded = await countListedFiles(session);
  if (earlier.spec.format !== opened.spec.format && recorded > 0)
    throw anotherArchive(`of the format ${earlier.spec.format}`);
  await beginPlanning(session, opened.spec, options.maxRate);
  await syncRows(session, settingsRowSets(opened.settings));
  if (JSON.stringify(earlier.spec.overrides) !== JSON.stringify(opened.spec.overrides))
    await markAllDirty(session, 'story');
  await markDirty(session, earlier.pass === 0 ? [{ kind: 'site', id: 0 }] : []);
  await saveCorrections(session, layer.earlier, layer.corrections);
  const fingerprint = layer.records ? null : await indexFingerprint(opened);
  const readsIndex = options.isTargeted || fingerprint === null || fingerprint !== earlier.indexFingerprint;
  if (readsIndex) await clearIndexProblems(session);

  const reader = readsIndex ? new IndexReader(opened, await ledgerBook(session), options.signal) : undefined;
  const accountant = new Accountant(opened);
  if (!reader) accountant.recall(earlier.account);
  const batcher = new Batcher(options.maxRate);
  const jobs: NewJob[] = [];
  let stillListed = 0;
  // Pages that corrections brought in say nothing of which archive this is.
  const expected = recorded - layer.earlier.list('chapter').filter(({ field }) => field === 'path').length;

  // Nothing is committed until half the recorded files have been met, so the wrong archive changes nothing. After
  // that each chunk commits, and workers load it while the rest is read.
  for await (const chunk of reader?.chunks(layer.records) ?? recordedChunks(session)) {
    jobs.push(...batcher.add(await planChunk(session, chunk, opened, options)));
    accountant.note(chunk);
    stillListed += ofKind(chunk.records, 'chapter').filter(isRecordedFile).length;

    if (2 * stillListed < expected) continue;
    await session.query('COMMIT AND CHAIN');
    await options.enqueue(jobs.splice(0));
    reach('mid-enumeration');
  }
  if (2 * stillListed < expected)
    throw anotherArchive(`only ${stillListed} of its ${plural(recorded, 'file')} are listed here`);
  await options.enqueue(batcher.flush());
  if (reader && stillListed < recorded) await noteUnlistedFiles(session, reader.seen.chapter);
  if (reader)
    for (const kind of ['series', 'comment'] as const) await noteUnlistedRecords(session, kind, reader.seen[kind]);
  const [bad] = await countProblems(session, 'failure', { code: 'bad-record' });
  const account = accountant.account();
  await endPlanning(session, { isDetached: options.isDetached, fingerprint, account });
  await session.query('COMMIT');
  return { pass: earlier.pass + 1, badRecords: bad?.count ?? 0, account };
}

/** The producer: reads the index into the ledger and enqueues what is not loaded. After an outage it starts over. */
export async function plan(db: Database, opened: OpenedSource, options: PlanOptions): Promise<Plan> {
  const planned = await withLock(db, 'plan', LOCK_WAIT_SECONDS, (connection) =>
    planUnderLock(connection, opened, options),
  );
  if (!planned)
    throw new FicferryError(
      'Another command is reading this archive into the same database; follow it with status --watch, or try again later.',
    );
  return planned;
}
