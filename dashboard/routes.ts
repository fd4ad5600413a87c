import { readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { json, type Request, Router } from 'express';
import { problemsCsv } from '../exporters/problems-csv.js';
import { withStoryCss } from '../exporters/stories/story-css.js';
import { pauseRun } from '../operations/control.js';
import { problemsById } from '../store/ledger/problems.js';
import type { Database } from '../store/mysql/database.js';
import { builtFile } from '../support/built-file.js';
import { redactAllEmails } from '../text/emails.js';
import { excerptFor } from './excerpt.js';
import type { Monitor } from './monitor.js';
import { overviewPage } from './pages/overview.js';
import { excerptFragment, type PageFilter, problemsPage } from './pages/problems.js';
import { storiesPage } from './pages/stories.js';
import type { Retries } from './retries.js';
import { idOf, sendPage } from './send-page.js';

const textOf = (value: unknown): string => (typeof value === 'string' ? value.trim().slice(0, 500) : '');
const filterOf = (given: Request['query']): PageFilter => ({
  search: textOf(given.search),
  code: textOf(given.code),
  group: textOf(given.group),
  house: textOf(given.house),
});

export function assetRoutes(): Router {
  const css = withStoryCss('dashboard/client/dashboard.css', 'dashboard/client/reader.css');
  const router = Router().get('/assets/dashboard.css', (_, response) => void response.type('css').send(css));
  for (const name of ['dashboard', 'page', 'corrections']) {
    const script = readFileSync(builtFile(`dashboard/client/${name}.js`), 'utf8');
    router.get(`/assets/${name}.js`, (_, response) => void response.type('js').send(script));
  }
  return router;
}

export function pageRoutes(db: Database, monitor: Monitor): Router {
  const router = Router();
  router.get('/', async (_, response) => sendPage(response, await overviewPage(db, await monitor.read())));
  for (const severity of ['failure', 'warning'] as const) {
    router.get(`/${severity}s`, async ({ query }, response) =>
      sendPage(response, await problemsPage(db, severity, filterOf(query), textOf(query.page))),
    );
    router.get(`/${severity}s.csv`, async ({ query }, response) => {
      const mask = async function* (lines: AsyncIterable<string>) {
        for await (const text of lines) yield redactAllEmails(text);
      };
      await pipeline(problemsCsv(db, severity, filterOf(query)), mask, response.attachment(`${severity}s.csv`));
    });
  }
  router.get('/problems/:id/excerpt', async ({ params }, response) => {
    const [problem] = await problemsById(db, [idOf(params.id)]);
    const excerpt = problem
      ? await excerptFor(db, problem)
      : { absence: 'This list is out of date; load the page again.' };
    response.send(redactAllEmails(excerptFragment(excerpt).text));
  });
  router.get('/stories', async ({ query }, response) =>
    sendPage(response, await storiesPage(db, textOf(query.search), textOf(query.page))),
  );
  return router;
}

export function apiRoutes(db: Database, monitor: Monitor, retries: Retries): Router {
  const router = Router().use(json());
  for (const action of ['pause', 'resume']) {
    router.post(`/${action}`, async (_, response) => {
      const status = await pauseRun(db, action === 'pause');
      monitor.forget();
      response.json(status);
    });
  }
  router.post('/retries', async ({ body = {} }, response) => {
    const chosen = Array.isArray(body.ids) ? await problemsById(db, body.ids.map(idOf)) : undefined;
    const paths = chosen?.filter(({ severity }) => severity === 'failure').map(({ path }) => path);
    if (paths?.length === 0)
      return void response.status(409).json({ error: 'Those failures are no longer listed; load the page again.' });
    response.status(202).json({ id: retries.start(paths ? { paths } : filterOf(body)) });
  });
  router.get('/retries/:id', async ({ params }, response) => {
    const view = await retries.view(db, idOf(params.id));
    if (view?.isDone) monitor.forget();
    response.status(view ? 200 : 404).json(view ?? { error: 'There is no such retry.' });
  });
  return router;
}
