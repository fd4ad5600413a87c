import { pinOptOuts } from '../exporters/opt-outs/opt-outs.js';
import type { Corrections } from '../model/corrections.js';
import { type Identified, ofKind } from '../model/entries.js';
import type { Account } from '../model/records.js';
import { Batcher, type NewJob } from '../queue/jobs.js';
import type { OpenedSource } from '../sources/open-source.js';
import { readCorrections, saveCorrections } from '../store/ledger/corrections.js';
import { markAllDirty, markDirty } from '../store/ledger/dirty.js';
import { replaceFates } from '../store/ledger/fates.js';
import { countListedFiles } from '../store/ledger/files.js';
import { clearIndexProblems, countProblems } from '../store/ledger/problems.js';
import { beginPlanning, endPlanning, lockRun, readRun } from '../store/ledger/run.js';
import type { Session } from '../store/mysql/connection.js';
import type { Database } from '../store/mysql/database.js';
import { withLock } from '../store/mysql/locks.js';
import { syncRows } from '../store/mysql/row-sets.js';
import { storiesBeingWithdrawn, type Withdrawn } from '../store/reading/withdrawn-stories.js';
import { settingsRowSets } from '../store/target/lookup-values.js';
import { FicferryError } from '../support/errors.js';
import { reach } from '../support/named-points.js';
import { plural } from '../text/terminal.js';
import { Accountant } from './accountant.js';
import { type Amend, correctionLayer } from './corrections/corrected-index.js';
import { type IndexedRecord, ledgerBook } from './id-book.js';
import { followTexts } from './identity/follow-texts.js';
import { hasOnlyAdditions } from './identity/only-additions.js';
import { type Outline, outlineIndex } from './identity/outlines.js';
import { planChunk } from './plan-chunk.js';
import { IndexReader } from './read-index.js';
import { SourceIndex } from './source-index.js';
import { hasChangedFiles, indexFingerprint, readerFingerprint, recordedChunks } from './unchanged-index.js';
import { noteUnlisted } from './unlisted.js';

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
  withdrawn?: Withdrawn[];
}

interface Outlook {
  corrections: Corrections;
  fingerprint: string | null;
  readsIndex: boolean;
  /** The works that the index lists. Undefined where the index is not read, or where no recorded text can have moved. */
  listed: Outline | undefined;
}

/** Long enough for the server to notice that a killed producer's connection is gone. */
const LOCK_WAIT_SECONDS = 3;

const anotherArchive = (reason: string): FicferryError =>
  new FicferryError(
    `This database holds another archive (${reason}); give this one its own --database or --state-dir.`,
  );

/**
 * Whether the ledger already has this chapter, as evidence that this is the same archive. Keys such as row numbers
 * recur from site to site, so a key that is not a path counts only if the chapter's date agrees too.
 */
function isRecordedFile({ entry, json, stored }: IndexedRecord & Identified<'chapter'>): boolean {
  if (stored?.isListed !== 1) return false;
  return (
    json === stored.entry ||
    entry.key.toLowerCase() === entry.path.toLowerCase() ||
    [null, entry.published].includes(JSON.parse(stored.entry).published ?? null)
  );
}

/** What can be learnt before the transaction begins, which must not stand idle while a site is surveyed. */
async function lookAhead(session: Session, index: SourceIndex, { amend, isTargeted }: PlanOptions): Promise<Outlook> {
  const { opened } = index;
  const run = await readRun(session);
  if (run.spec.format !== opened.spec.format && (await countListedFiles(session)) > 0)
    throw anotherArchive(`of the format ${run.spec.format}`);
  const corrections = await readCorrections(session);
  const fingerprint = corrections.isEmpty && !amend ? await indexFingerprint(index) : null;
  const readsIndex =
    isTargeted ||
    fingerprint === null ||
    fingerprint !== run.indexFingerprint ||
    (await hasChangedFiles(session, opened));
  const mayHaveMoved = async (): Promise<boolean> =>
    run.pass > 0 && !(corrections.isEmpty && (await hasOnlyAdditions(session, index)));
  const needsOutline = readsIndex && (opened.source.isLastResort || (await mayHaveMoved()));
  return {
    corrections,
    fingerprint,
    readsIndex,
    listed: needsOutline ? await outlineIndex(index, corrections) : undefined,
  };
}

async function planUnderLock(session: Session, opened: OpenedSource, options: PlanOptions): Promise<Plan> {
  const index = new SourceIndex(opened, options.signal);
  const { corrections, fingerprint, readsIndex, listed } = await lookAhead(session, index, options);
  await session.query('START TRANSACTION');
  const earlier = await lockRun(session);
  const recorded = await countListedFiles(session);
  await pinOptOuts(session);
  const readBy = readerFingerprint(opened);
  const isReadAnew = readBy !== earlier.readBy;
  const passedOver =
    listed && earlier.pass > 0 ? await followTexts(session, opened, listed, { corrections, isReadAnew }) : [];
  // A page that has left the index but not the archive is hidden only if ficferry has decided that it is no story: by a
  // new release, new settings, or the site reader. A line lost from the old site's own index is no such decision.
  const dropped = isReadAnew || opened.source.isLastResort ? passedOver : undefined;
  const layer = await correctionLayer(opened, session, { ...options, index });
  await beginPlanning(session, opened.spec, options.maxRate);
  await syncRows(session, settingsRowSets(opened.settings));
  if (JSON.stringify(earlier.spec.overrides) !== JSON.stringify(opened.spec.overrides))
    await markAllDirty(session, 'story');
  await markDirty(session, earlier.pass === 0 ? [{ kind: 'site', id: 0 }] : []);
  await saveCorrections(session, layer.earlier, layer.corrections);
  if (readsIndex) await clearIndexProblems(session);

  const reader = readsIndex ? new IndexReader(opened, await ledgerBook(session), options.signal) : undefined;
  const accountant = new Accountant(opened);
  if (!reader) accountant.recall(earlier.account);
  const batcher = new Batcher(options.maxRate);
  const jobs: NewJob[] = [];
  let stillListed = dropped?.filter(({ isUnchanged }) => isUnchanged).length ?? 0;
  // Pages that corrections brought in say nothing of which archive this is.
  const expected = recorded - layer.earlier.list('chapter').filter(({ field }) => field === 'path').length;

  // Nothing is committed until half the recorded files have been met, so the wrong archive changes nothing. After
  // that each chunk commits, and workers load it while the rest is read.
  for await (const chunk of reader?.chunks(layer.records ?? index.records()) ?? recordedChunks(session)) {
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
  if (reader && earlier.pass > 0)
    await noteUnlisted(session, reader.seen, dropped && new Set(dropped.map(({ chapter }) => chapter.id)));
  const [bad] = await countProblems(session, 'failure', { code: 'bad-record' });
  const account = accountant.account();
  if (reader) await replaceFates(session, accountant.fates);
  const withdrawn = earlier.pass > 0 ? await storiesBeingWithdrawn(session) : [];
  await endPlanning(session, { isDetached: options.isDetached, indexFingerprint: fingerprint, account, readBy });
  await session.query('COMMIT');
  return { pass: earlier.pass + 1, badRecords: bad?.count ?? 0, account, withdrawn };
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
