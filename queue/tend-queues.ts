import { pendingFilePages } from '../store/ledger/files.js';
import { type Outstanding, readRun } from '../store/ledger/run.js';
import type { Database } from '../store/mysql/database.js';
import { Batcher } from './jobs.js';
import type { Queues } from './queues.js';

async function queuePendingFiles(db: Database, queues: Queues): Promise<void> {
  const batcher = new Batcher((await readRun(db)).maxRate);
  for await (const page of pendingFilePages(db)) {
    await queues.addChapterJobs(batcher.add(page.map(({ id, entry, size }) => ({ id, path: entry.path, size }))));
  }
  await queues.addChapterJobs(batcher.flush());
}

/**
 * Makes the queues follow the ledger: an empty queue is never taken for success, only for a reason to ask the ledger
 * what is left. Every worker and every waiting command does this, so a run needs no particular process to finish.
 */
export async function tendQueues(db: Database, queues: Queues, left: Outstanding): Promise<void> {
  if (!left.isPlanned || !(left.hasPendingFiles || left.hasDirtyRecords)) return;
  const queue = left.hasPendingFiles ? 'chapters' : 'aggregation';
  if (!(await queues.isIdle(queue))) return;
  await queues.takeTurn(queue, async () => {
    if (!(await queues.isIdle(queue))) return;
    if (queue === 'chapters') await queuePendingFiles(db, queues);
    else await queues.addAggregationJob();
  });
}
