import type { Kind } from '../../model/entries.js';
import { plan } from '../../producers/plan.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { type Dirt, markDirty } from '../../store/ledger/dirty.js';
import type { Ledger } from '../../store/ledger/open-ledger.js';
import { readEntries } from '../../store/ledger/records.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { insertMissingRows } from '../../store/mysql/write-rows.js';
import { seriesRowSets } from '../../store/target/community-rows.js';
import { authorRowSets, unmergedStoryRowSets } from '../../store/target/story-rows.js';
import { Coordinator, type RunOptions, withPool, workerCount } from '../coordinator.js';
import { requeue } from '../retry.js';
import type { Remedy } from './findings.js';

const idsOf = (remedies: Remedy[], kind: Kind): number[] =>
  [...new Set(remedies.flatMap((remedy) => (remedy.kind === kind ? remedy.id : [])))].sort((a, b) => a - b);

/** Parents that were deleted must be back before a worker can write their chapters. */
async function restoreParents(session: Session, remedies: Remedy[]): Promise<void> {
  const sets = [
    ...authorRowSets(await readEntries(session, 'author', idsOf(remedies, 'author'))),
    ...unmergedStoryRowSets(await readEntries(session, 'story', idsOf(remedies, 'story'))),
    ...seriesRowSets(await readEntries(session, 'series', idsOf(remedies, 'series'))),
  ];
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
  const { queueId, maxRate, isPlanned } = await readRun(db);
  await db.transaction((session) => restoreParents(session, remedies));
  await withPool(workerCount(options.workers), options, (pool) =>
    Coordinator.run({ ledger, queueId, pool, options, waits: true }, async (coordinator) => {
      if (!isPlanned || remedies.some(({ kind }) => kind === 'index')) {
        await plan(db, opened, {
          maxRate,
          isDetached: false,
          isTargeted: true,
          signal: options.signal,
          enqueue: coordinator.planQueue(),
        });
      }
      const dirt = remedies.filter((remedy): remedy is Remedy & Dirt => remedy.kind !== 'index');
      const pass = await requeue(ledger, coordinator, idsOf(remedies, 'chapter'));
      await db.transaction(async (session) => {
        await readRun(session, true);
        await markDirty(
          session,
          dirt.filter(({ kind }) => kind !== 'chapter'),
        );
      });
      return { pass, badRecords: 0 };
    }),
  );
}
