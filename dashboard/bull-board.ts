import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { ExpressAdapter } from '@bull-board/express';
import type { RequestHandler } from 'express';
import type { Queues } from '../queue/queues.js';

const OTHER_HOSTS = /<link[^>]+href="https?:[^>]*>/g;

/** Its own links to elsewhere are hidden in a menu. */
const WAY_BACK = `<a href="/" style="position:fixed;right:1rem;bottom:1rem;z-index:9999;padding:.5rem 1rem;border-radius:.45rem;background:#0b6475;color:#fff;font:600 .95rem system-ui;text-decoration:none">← Back to the dashboard</a>`;

/** Read-only: the ledger decides what is queued, and would undo any change made here. */
export function bullBoard({ chapters, aggregation }: Queues): RequestHandler {
  const serverAdapter = new ExpressAdapter().setBasePath('/queues');
  createBullBoard({
    queues: [
      new BullMQAdapter(chapters, { readOnlyMode: true, description: 'Batches of chapter files' }),
      new BullMQAdapter(aggregation, { readOnlyMode: true, description: 'Merging and publishing stories' }),
    ],
    serverAdapter,
    options: { uiConfig: { boardTitle: 'ficferry queues' } },
  });
  const router: RequestHandler = serverAdapter.getRouter();
  return (request, response, next) => {
    const send = response.send.bind(response);
    // Its page asks another host for a font.
    response.send = (body: unknown) =>
      send(
        typeof body === 'string' && body.startsWith('<!DOCTYPE')
          ? body.replace(OTHER_HOSTS, '').replace('</body>', `${WAY_BACK}$&`)
          : body,
      );
    router(request, response, next);
  };
}
