import { Batcher } from '../queue/jobs.js';
import type { Queues } from '../queue/queues.js';
import { filesById, requeueFiles } from '../store/ledger/files.js';
import { beginPass } from '../store/ledger/run.js';
import type { Database } from '../store/mysql/database.js';
import type { Plan } from './plan.js';

const PAGE = 2000;

/** Makes files pending and enqueues them. `queues` is called only if there are any. */
export async function requeue(db: Database, queues: () => Queues, fileIds: number[]): Promise<Plan> {
  const pages = Array.from({ length: Math.ceil(fileIds.length / PAGE) }, (_, at) =>
    fileIds.slice(at * PAGE, (at + 1) * PAGE),
  );
  // With Redis down, the files are better left failed than pending.
  if (fileIds.length > 0) await queues().ping();
  const { pass, maxRate } = await db.transaction(async (session) => {
    const run = await beginPass(session);
    for (const ids of pages) await requeueFiles(session, ids);
    return run;
  });
  const batcher = new Batcher(maxRate);
  for (const ids of pages) {
    const files = (await filesById(db, ids)).map(({ id, entry, size }) => ({ id, path: entry.path, size }));
    // Ahead of a long run's backlog, since someone is waiting to see the outcome.
    await queues().addChapterJobs(
      [...batcher.add(files), ...batcher.flush()].map((job) => ({
        ...job,
        opts: { ...job.opts, lifo: fileIds.length <= PAGE },
      })),
    );
  }
  return { pass, badRecords: 0 };
}
