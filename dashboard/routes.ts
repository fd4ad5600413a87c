import { readFileSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { json, type Request, type Response, Router } from 'express';
import { BOOKS, type BookKind, bookFileName } from '../exporters/books.js';
import { problemsCsv } from '../exporters/problems-csv.js';
import { publicStories, withText } from '../exporters/selection.js';
import { STORY_CSS } from '../exporters/story-markup.js';
import { pauseRun } from '../operations/control.js';
import { problemsById } from '../store/ledger/problems.js';
import type { Database } from '../store/mysql/database.js';
import { builtFile } from '../support/built-file.js';
import { redactAllEmails } from '../text/emails.js';
import { excerptFor } from './excerpt.js';
import type { Monitor } from './monitor.js';
import { layout, messagePage, type Page } from './pages/layout.js';
import { overviewPage } from './pages/overview.js';
import { excerptFragment, type PageFilter, problemsPage } from './pages/problems.js';
import { readerPage } from './pages/reader.js';
import { storiesPage } from './pages/stories.js';
import type { Retries } from './retries.js';

/** No view has an author's address, but stories and file excerpts quote them, so every page is masked as well. */
export function sendPage(response: Response, page: Page, status = 200): void {
  response.status(status).send(redactAllEmails(layout(page).text));
}

export const sendNotFound = (response: Response): void =>
  sendPage(response, messagePage('Not found', 'There is no such page or story.'), 404);

const textOf = (value: unknown): string => (typeof value === 'string' ? value.trim().slice(0, 500) : '');
const idOf = (value: unknown): number => (/^\d{1,15}$/.test(String(value)) ? Number(value) : 0);
const filterOf = (given: Request['query']): PageFilter => ({
  search: textOf(given.search),
  code: textOf(given.code),
  house: textOf(given.house),
});

export function assetRoutes(): Router {
  const css = STORY_CSS + readFileSync(builtFile('dashboard/client/dashboard.css'), 'utf8');
  const script = readFileSync(builtFile('dashboard/client/dashboard.js'), 'utf8');
  return Router()
    .get('/assets/dashboard.css', (_, response) => void response.type('css').send(css))
    .get('/assets/dashboard.js', (_, response) => void response.type('js').send(script));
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
  router.get('/r/:storyId{/:chapter}', async ({ params }, response) => {
    const page = await readerPage(db, idOf(params.storyId), params.chapter);
    if (page) sendPage(response, page);
    else sendNotFound(response);
  });
  for (const kind of Object.keys(BOOKS) as BookKind[]) {
    router.get(`/download/:storyId.${kind}`, async ({ params }, response) => {
      const { value: work } = await publicStories(
        db,
        [idOf((params as { storyId?: string }).storyId)],
        redactAllEmails,
      ).next();
      if (!work?.isPublished) return sendNotFound(response);
      await pipeline(
        BOOKS[kind].write(withText(db, work, redactAllEmails)),
        response.attachment(bookFileName(work, kind)).type(BOOKS[kind].mediaType),
      );
    });
  }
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
