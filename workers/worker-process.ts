// A worker process. The pool starts it early and tells it where the servers are once there is work.

import { bullmq } from '../queue/queues.js';
import { describeError } from '../support/errors.js';
import { keepHeapLean } from '../support/lean-heap.js';
import type { PoolMessage, WorkerEvent } from './messages.js';
import { serveQueues } from './serve-queues.js';

const HEARTBEAT_MS = 2000;
/** A worker keeps so little that, with less room than this, it would run a full collection for every other batch. */
const HEAP_GROWTH_PERCENT = 150;
const stop = new AbortController();
let isServing = false;

const tell = (event: WorkerEvent, sent: () => void = () => {}): void => void process.send?.(event, sent);

function end(): void {
  if (!isServing) process.exit(0);
  stop.abort();
}

// Ctrl-C reaches the whole process group; the pool then asks each worker to stop.
process
  .on('SIGINT', () => {})
  .on('SIGTERM', end)
  .on('disconnect', end);
process.on('message', (message: PoolMessage) => {
  if (message.type === 'stop') return end();
  isServing = true;
  // A worker that is still waiting for a server has nothing to finish.
  stop.signal.addEventListener('abort', () => setTimeout(() => process.exit(0), HEARTBEAT_MS));
  serveQueues(message, stop.signal, tell).then(
    () => process.exit(0),
    (error: unknown) => tell({ event: 'fatal', message: describeError(error) }, () => process.exit(1)),
  );
});
setInterval(() => tell({ event: 'alive' }), HEARTBEAT_MS);
keepHeapLean(HEAP_GROWTH_PERCENT);
bullmq();
