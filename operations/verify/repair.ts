import type { Identified, Kind } from '../../model/entries.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { type Dirt, markDirty } from '../../store/ledger/dirty.js';
import type { Ledger } from '../../store/ledger/open-ledger.js';
import { readEntries } from '../../store/ledger/records.js';
import { lockRun, readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { insertMissingRows } from '../../store/mysql/write-rows.js';
import { parentRowSets } from '../../store/target/parent-rows.js';
import { Coordinator, localPool, type RunOptions, workerCount } from '../coordinator.js';
import type { Remedy } from './findings.js';

const idsOf = (remedies: Remedy[], kind: Kind): number[] =>
  [...new Set(remedies.flatMap((remedy) => (remedy.kind === kind ? remedy.id : [])))].sort((a, b) => a - b);

/** Parents that were deleted must be back before a worker can write their chapters. */
async function restoreParents(session: Session, remedies: Remedy[]): Promise<void> {
  const read = <Of extends Kind>(kind: Of): Promise<Identified<Of>[]> =>
    readEntries(session, kind, idsOf(remedies, kind));
  const sets = parentRowSets([...(await read('author')), ...(await read('story')), ...(await read('series'))]);
  for (const { table, rows } of sets) await insertMissingRows(session, table, rows);
}

/** Loads the differing files and aggregates the differing records again. It deletes no story and no chapter. */
export async function repair(
  ledger: Ledger,
  opened: OpenedSource,
  remedies: Remedy[],
  options: RunOptions,
): Promise<void> {
  const { db } = ledger;
  const { isPlanned } = await readRun(db);
  await db.transaction((session) => restoreParents(session, remedies));
  await using pool = localPool(workerCount(options.workers), options);
  await using coordinator = await Coordinator.join(ledger, pool, options);
  if (!isPlanned || remedies.some(({ kind }) => kind === 'index')) await coordinator.replan(opened);
  await coordinator.requeue(idsOf(remedies, 'chapter'));
  const dirt = remedies.filter(
    (remedy): remedy is Remedy & Dirt => remedy.kind !== 'index' && remedy.kind !== 'chapter',
  );
  await db.transaction(async (session) => {
    await lockRun(session);
    await markDirty(session, dirt);
  });
  await coordinator.waitUntilFinished();
}
