import { type ErrorRequestHandler, json, Router } from 'express';
import { z } from 'zod';
import { withoutMade } from '../model/corrections.js';
import { COLUMNS } from '../operations/catalog/columns.js';
import type { CatalogReport } from '../operations/catalog/edits/edit.js';
import { correct, type Edits, undoCorrections } from '../operations/correct.js';
import { problemsById } from '../store/ledger/problems.js';
import { readEntries } from '../store/ledger/records.js';
import type { Database } from '../store/mysql/database.js';
import { redactAllEmails } from '../text/emails.js';
import { plural } from '../text/terminal.js';
import type { CorrectionJobs } from './correction-jobs.js';
import { encodingPreviews } from './encoding-previews.js';
import type { Monitor } from './monitor.js';
import { encodingChoices, LARGEST_UPLOAD } from './pages/correction-controls.js';
import { correctionsPage } from './pages/corrections.js';
import { editStoryPage } from './pages/edit-story.js';
import { idOf, sendNotFound, sendPage } from './send-page.js';

/** An upload comes in base64, beside the cells. */
const LARGEST_BODY = 1.5 * LARGEST_UPLOAD;

const REQUEST = z.union([
  z.strictObject({ undo: z.array(z.string()).min(1) }),
  z.strictObject({
    rows: z
      .array(
        z.strictObject({ chapter: z.int().min(1), cells: z.partialRecord(z.enum(COLUMNS), z.string().trim().min(1)) }),
      )
      .min(1),
    upload: z.string().optional(),
  }),
]);

const refusal = (status: number, message: string): Error => Object.assign(new Error(message), { status });
const tooLarge = (): Error =>
  refusal(413, `The file is over the limit of ${LARGEST_UPLOAD / 2 ** 20} MB for an upload.`);
const explainSize: ErrorRequestHandler = (error, _request, _response, next) =>
  next(error?.status === 413 ? tooLarge() : error);

/** The page knows chapters and stories by their ids, and corrections know them by their keys. */
async function editsOf(db: Database, request: Extract<z.infer<typeof REQUEST>, { rows: unknown }>): Promise<Edits> {
  const upload = request.upload === undefined ? undefined : Buffer.from(request.upload, 'base64');
  if (upload && upload.length > LARGEST_UPLOAD) throw tooLarge();
  const chapters = await readEntries(
    db,
    'chapter',
    request.rows.map(({ chapter }) => chapter),
  );
  const stories = await readEntries(
    db,
    'story',
    request.rows.flatMap(({ cells }) => idOf(cells.story) || []),
  );
  const rows = request.rows.map(({ chapter, cells }) => {
    const entry = chapters.find(({ id }) => id === chapter)?.entry;
    const story = stories.find(({ id }) => id === idOf(cells.story))?.entry;
    if (!entry) throw refusal(404, `There is no chapter ${chapter}; load the page again.`);
    if (idOf(cells.story) && !story)
      throw refusal(404, `There is no story ${cells.story}; to start a new one, give a word.`);
    return { key: entry.key, path: entry.path, cells: story ? { ...cells, story: withoutMade(story.key) } : cells };
  });
  return { rows, upload };
}

const inWords = ({ changes, notApplied }: CatalogReport): string =>
  [
    changes.length > 0 ? `Saved ${plural(changes.length, 'change')}.` : 'Nothing was changed.',
    ...notApplied.map(({ message }) => message),
  ].join(' ');

export function correctionRoutes(db: Database, monitor: Monitor, jobs: CorrectionJobs): Router {
  const router = Router();
  router.get('/corrections', async ({ query }, response) =>
    sendPage(response, await correctionsPage(db, String(query.page))),
  );
  router.get('/stories/:id/edit', async ({ params }, response) => {
    const page = await editStoryPage(db, idOf(params.id));
    if (page) sendPage(response, page);
    else sendNotFound(response);
  });
  router.get('/problems/:id/encodings', async ({ params }, response) => {
    const [problem] = await problemsById(db, [idOf(params.id)]);
    const chapterId = problem?.stage === 'page' ? problem.ownerId : 0;
    response.send(redactAllEmails(encodingChoices(chapterId, await encodingPreviews(db, chapterId)).text));
  });
  router.use('/api/corrections', json({ limit: LARGEST_BODY }), explainSize);
  router.post('/api/corrections', async ({ body }, response) => {
    const { data: request } = REQUEST.safeParse(body);
    if (!request) throw refusal(400, 'That is not a correction; load the page again.');
    if ('undo' in request) {
      const id = jobs.start((options) => undoCorrections(options, request.undo).then(() => 'Undone.'));
      return void response.status(202).json({ id });
    }
    const edits = await editsOf(db, request);
    response.status(202).json({ id: jobs.start((options) => correct(options, edits).then(inWords)) });
  });
  router.get('/api/corrections/:id', ({ params }, response) => {
    const view = jobs.view(idOf(params.id));
    if (view?.isDone) monitor.forget();
    response.status(view ? 200 : 404).json(view ?? { error: 'There is no such correction.' });
  });
  return router;
}
