import { pipeline } from 'node:stream/promises';
import { Router } from 'express';
import { BOOKS, type BookKind, bookFileName } from '../exporters/books.js';
import { publicStories, withText } from '../exporters/selection.js';
import type { Database } from '../store/mysql/database.js';
import { redactAllEmails } from '../text/emails.js';
import { readerPage } from './pages/reader.js';
import { idOf, sendNotFound, sendPage } from './send-page.js';

/** Stories to read and to download. */
export function readerRoutes(db: Database): Router {
  const router = Router();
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
