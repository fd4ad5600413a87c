import { createBullBoard } from '@bull-board/api';
import { BullMQAdapter } from '@bull-board/api/bullMQAdapter';
import { ExpressAdapter } from '@bull-board/express';
import type { RequestHandler } from 'express';
import type { Queues } from '../queue/queues.js';

const OTHER_HOSTS = /<link[^>]+href="https?:[^>]*>/g;

/** Read-only: the ledger decides what is queued, and would undo any change made here. */
export function bullBoard({ chapters, aggregation }: Queues): RequestHandler {
  const serverAdapter = new ExpressAdapter().setBasePath('/queues');
  createBullBoard({
    queues: [
      new BullMQAdapter(chapters, { readOnlyMode: true, description: 'Batches of chapter files' }),
      new BullMQAdapter(aggregation, { readOnlyMode: true, description: 'Merging and publishing stories' }),
    ],
    serverAdapter,
    options: { uiConfig: { boardTitle: 'ficferry queues', miscLinks: [{ text: 'Back to the dashboard', url: '/' }] } },
  });
  const router: RequestHandler = serverAdapter.getRouter();
  return (request, response, next) => {
    const send = response.send.bind(response);
    // Its page asks another host for a font.
    response.send = (body: unknown) =>
      send(typeof body === 'string' && body.startsWith('<!DOCTYPE') ? body.replace(OTHER_HOSTS, '') : body);
    router(request, response, next);
  };
}
