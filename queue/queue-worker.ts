import { setTimeout as delay } from 'node:timers/promises';
import type { Job, Worker } from 'bullmq';
import { bullmq, type Queues } from './queues.js';

const RETRY_MS = 200;
/** A dead worker's job comes back within the lock's time and two checks. It may stall any number of times. */
const STALLING = {
  lockDuration: 5000,
  lockRenewTime: 1000,
  stalledInterval: 1000,
  maxStalledCount: 1_000_000,
  runRetryDelay: RETRY_MS,
};

export function startQueueWorker<Data>(
  { link, prefix }: Queues,
  { queue, concurrency }: { queue: string; concurrency: number },
  work: (job: Job<Data>) => Promise<object>,
): Worker<Data> {
  // When Redis refuses to hand out a job, BullMQ asks again at once, as fast as it can.
  class PatientWorker extends bullmq().Worker<Data> {
    protected override async moveToActive(token: string, name?: string): Promise<Job<Data>> {
      try {
        return await super.moveToActive(token, name);
      } catch (error) {
        await delay(RETRY_MS);
        throw error;
      }
    }
  }
  return new PatientWorker(queue, work, {
    connection: link.client,
    prefix,
    concurrency,
    skipVersionCheck: true,
    ...STALLING,
  });
}
