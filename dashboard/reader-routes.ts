import { pipeline } from 'node:stream/promises';
import { Router } from 'express';
import { BOOK_KINDS, BOOKS, type BookKind, bookFileName } from '../exporters/books/book-kinds.js';
import { linkResolver, type ResolveLink } from '../exporters/old-links/resolver.js';
import { bytesRedactor, readableStories } from '../exporters/selection.js';
import { type FindLink, newPlaceOf } from '../exporters/stories/story-links.js';
import { type Book, pictureName, storyParts } from '../exporters/stories/story-parts.js';
import type { Database } from '../store/mysql/database.js';
import { pictureBytes, picturesOf } from '../store/reading/pictures.js';
import type { StoryDetails } from '../store/reading/story-details.js';
import { redactAllEmails } from '../text/emails.js';
import { readerPage } from './pages/reader.js';
import { idOf, sendNotFound, sendPage } from './send-page.js';

const OLD_ADDRESSES_KEPT_MS = 60_000;

/** The old addresses take a while to read in a large archive, and change while it is migrated. */
function recentLinks(db: Database): () => Promise<FindLink> {
  let recent: { at: number; resolver: Promise<ResolveLink> } | undefined;
  return async () => {
    if (!recent || Date.now() - recent.at > OLD_ADDRESSES_KEPT_MS)
      recent = { at: Date.now(), resolver: linkResolver(db) };
    const resolve = await recent.resolver.catch((error: unknown) => {
      recent = undefined;
      throw error;
    });
    return (address, fromChapterId) => {
      const to = resolve(address, fromChapterId);
      return to && newPlaceOf(to);
    };
  };
}

async function* bookBytes(db: Database, story: StoryDetails, kind: BookKind, find: FindLink): AsyncGenerator<Buffer> {
  const redact = bytesRedactor('all');
  let book: Book | undefined;
  for await (const part of storyParts(db, [story], { needsPictureBytes: true })) {
    if ('story' in part) {
      book = BOOKS[kind].open(part, (address, chapterId) => {
        const found = find(address, chapterId);
        // The numbers may be a minute old, and a book must not link to a chapter that it lacks.
        return found?.storyId === story.id && (found.ordinal ?? 1) > story.chapters.length ? null : found;
      });
      yield* book.start();
    } else yield* book?.add({ ...part, text: redact(part.text) }) ?? [];
  }
  yield* book?.finish() ?? [];
}

/** Stories to read and to download, and their pictures. */
export function readerRoutes(db: Database): Router {
  const router = Router();
  const links = recentLinks(db);
  router.get('/r/:storyId{/:chapter}', async ({ params }, response) => {
    const page = await readerPage(db, idOf(params.storyId), params.chapter, links);
    if (page) sendPage(response, page);
    else sendNotFound(response);
  });
  router.get('/pictures/:chapterId/:name', async ({ params }, response) => {
    const picture = (await picturesOf(db, [idOf(params.chapterId)])).find((one) => pictureName(one) === params.name);
    const bytes = picture && (await pictureBytes(db, picture.hash));
    if (picture && bytes) response.type(picture.mediaType).send(bytes);
    else sendNotFound(response);
  });
  for (const kind of BOOK_KINDS) {
    router.get(`/download/:storyId.${kind}`, async ({ params }, response) => {
      const ids = [idOf((params as { storyId?: string }).storyId)];
      const [story] = (await readableStories(db, ids, redactAllEmails).next()).value ?? [];
      if (!story) return sendNotFound(response);
      await pipeline(
        bookBytes(db, story, kind, await links()),
        response.attachment(bookFileName(story, kind)).type(BOOKS[kind].mediaType),
      );
    });
  }
  return router;
}
