import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import { Queues } from '../queue/queues.js';
import { openServers, type ServerOptions, type Servers } from '../servers/open-servers.js';
import { findRun } from '../store/ledger/run.js';
import { Database } from '../store/mysql/database.js';
import { openSchema } from '../store/mysql/schema.js';
import { describeError, errorCode, FicferryError } from '../support/errors.js';
import { redactAllEmails } from '../text/emails.js';
import { bullBoard } from './bull-board.js';
import { CorrectionJobs } from './correction-jobs.js';
import { correctionRoutes } from './correction-routes.js';
import { type Access, guard, isLoopback } from './guard.js';
import { metrics, type QueueDepths } from './metrics.js';
import { Monitor } from './monitor.js';
import { messagePage } from './pages/layout.js';
import { readerRoutes } from './reader-routes.js';
import { Retries } from './retries.js';
import { apiRoutes, assetRoutes, pageRoutes } from './routes.js';
import { sendNotFound, sendPage } from './send-page.js';

export interface DashboardOptions extends ServerOptions {
  host?: string;
  port?: number;
  token?: string;
  allowHost?: string[];
  /** A migration is about to begin, so an empty state directory is no mistake. */
  expectsRun?: boolean;
}

export interface Dashboard {
  url: string;
  close(): Promise<void>;
}

const DEFAULT_PORT = 4180;
/** A page says at once that a server is down; it does not wait for it. */
const PAGE_PATIENCE_MS = 1000;
const SHORTEST_TOKEN = 8;

class NoMigrationYet extends Error {}

const sendError: ErrorRequestHandler = (error: unknown, request, response, _next) => {
  if (response.headersSent) return void response.destroy();
  const isEmpty = error instanceof NoMigrationYet;
  const { status = error instanceof FicferryError || isEmpty ? 503 : 500 } = error as { status?: number };
  const message = isEmpty
    ? 'Run ficferry migrate, and this page will follow it.'
    : redactAllEmails(describeError(error));
  response.removeHeader('Content-Disposition');
  if (/\/api\//.test(request.path)) response.status(status).json({ error: message });
  else
    sendPage(
      response.type('html'),
      messagePage(isEmpty ? 'No migration yet' : 'This page cannot be shown', message, status === 503),
      isEmpty && request.path === '/' ? 200 : status,
    );
};

/** The site, and a function that lets go of all it holds. */
function createApp(
  servers: Servers,
  access: Access,
  options: ServerOptions,
): { app: Express; release(): Promise<void> } {
  const db = new Database({ ...servers.database, patienceMs: PAGE_PATIENCE_MS });
  const monitor = new Monitor(db);
  const retries = new Retries(options);
  const corrections = new CorrectionJobs(options);
  let run: { queueId: string; queues: Queues; board: RequestHandler } | undefined;

  async function currentRun(): Promise<NonNullable<typeof run>> {
    const found = (await openSchema(db, { creates: false })) ? await findRun(db) : undefined;
    if (!found) throw new NoMigrationYet();
    if (run?.queueId !== found.queueId) {
      run?.queues.close();
      const queues = new Queues(servers, found.queueId);
      run = { queueId: found.queueId, queues, board: bullBoard(queues) };
    }
    return run;
  }

  async function queueDepths(): Promise<QueueDepths> {
    const { queues } = await currentRun();
    const counts = (queue: 'chapters' | 'aggregation') => queues[queue].getJobCounts('waiting', 'active', 'failed');
    const read = async (): Promise<QueueDepths> => ({
      chapters: await counts('chapters'),
      aggregation: await counts('aggregation'),
    });
    return queues.link.call(read, PAGE_PATIENCE_MS).catch(() => undefined);
  }

  const app = express().disable('x-powered-by').disable('etag');
  app.use(guard(access), assetRoutes());
  app.use('/queues', async (request, response, next) => {
    const { queues, board } = await currentRun();
    await queues.ping(PAGE_PATIENCE_MS);
    board(request, response, next);
  });
  app.use((_request, _response, next) => currentRun().then(() => next(), next));
  app.get('/metrics', async (_, response) => {
    const [{ progress }, depths] = await Promise.all([monitor.read(), queueDepths()]);
    response.type('text/plain; version=0.0.4').send(metrics(progress, depths));
  });
  app.use(pageRoutes(db, monitor), readerRoutes(db));
  app.use(correctionRoutes(db, monitor, corrections));
  app.use('/api', apiRoutes(db, monitor, retries));
  app.use((_, response) => sendNotFound(response));
  app.use(sendError);
  return {
    app,
    async release() {
      monitor.stop();
      await Promise.all([retries.stop(), corrections.stop()]);
      run?.queues.close();
      db.close();
    },
  };
}

export async function startDashboard(options: DashboardOptions): Promise<Dashboard> {
  const {
    host = '127.0.0.1',
    port = DEFAULT_PORT,
    allowHost = [],
    expectsRun = false,
    database,
    redis,
    stateDir,
    patience,
  } = options;
  const token = options.token || process.env.FICFERRY_DASHBOARD_TOKEN || undefined;
  if ((token === undefined && !isLoopback(host)) || (token !== undefined && token.length < SHORTEST_TOKEN)) {
    throw new FicferryError(
      `A dashboard on ${host} needs a token of ${SHORTEST_TOKEN} characters or more; give --token or set FICFERRY_DASHBOARD_TOKEN.`,
    );
  }
  const servers = await openServers(options, { redis: true, creates: expectsRun });
  const { app, release } = createApp(
    servers,
    { host, token, allowedHosts: allowHost },
    { database, redis, stateDir, patience },
  );
  const server = createServer(app);
  const close = async (): Promise<void> => {
    server.close();
    server.closeAllConnections();
    await release();
    await servers.close();
  };
  await once(server.listen(port, host), 'listening').catch(async (error: unknown) => {
    await close();
    throw new FicferryError(
      `The dashboard cannot listen on ${host}:${port} (${errorCode(error)}); give another --port or --host.`,
    );
  });
  const shownHost = /^(?:0\.0\.0\.0|::)$/.test(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host;
  return { url: `http://${shownHost}:${(server.address() as AddressInfo).port}/`, close };
}
