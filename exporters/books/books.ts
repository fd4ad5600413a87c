import type { Session } from '../../store/mysql/connection.js';
import type { StoryDetails } from '../../store/reading/story-details.js';
import { linkResolver, type ResolveLink } from '../old-links/resolver.js';
import { readOptOuts } from '../opt-outs/opt-outs.js';
import type { ExportJob, ExportResult } from '../output.js';
import { makeFolder } from '../output.js';
import {
  chosenStoryIds,
  readableStories,
  readRedaction,
  redactor,
  type SelectionOptions,
  WorkTally,
} from '../selection.js';
import { type Found, newPlaceOf } from '../stories/story-links.js';
import { type ThreadOptions, type ThreadSetup, writeInThreads } from '../stories/story-threads.js';
import type { BookKind } from './book-kinds.js';
import { bookFileName } from './book-kinds.js';
import { anchorOf } from './html-book.js';
import { oldBookNotes } from './old-books.js';

export interface BookSetup extends ThreadSetup {
  kind: BookKind;
}

/** A link leads to an HTML book in the same folder. An EPUB may not point at another file, so it keeps the old address. */
function bookLinks(
  session: Session,
  kind: BookKind,
  exported: Set<number>,
  read: (id: number) => AsyncGenerator<StoryDetails[]>,
): (address: string, fromChapterId: number) => Promise<Found> {
  // Most stories have no links, so the old addresses are read only when one is met.
  let resolver: Promise<ResolveLink> | undefined;
  const fileNames = new Map<number, string | undefined>();
  return async (address, fromChapterId) => {
    resolver ??= linkResolver(session);
    const to = (await resolver)(address, fromChapterId);
    const place = to && newPlaceOf(to);
    if (place?.storyId === undefined) return place && null;
    if (!exported.has(place.storyId)) return null;
    if (!fileNames.has(place.storyId)) {
      const [story] = (await read(place.storyId).next()).value ?? [];
      fileNames.set(place.storyId, story && bookFileName(story, kind));
    }
    const name = fileNames.get(place.storyId);
    if (name === undefined) return null;
    return kind === 'html' ? { ...place, fromBook: name + anchorOf(place) } : place;
  };
}

export async function exportBooks(
  job: ExportJob,
  kind: BookKind,
  options: SelectionOptions & ThreadOptions,
): Promise<ExportResult> {
  const { connection, out } = job;
  const optOuts = await readOptOuts(connection, options.exclude);
  const ids = (await chosenStoryIds(connection, options)).filter((id) => !optOuts.storyIds.has(id));
  makeFolder(out);
  const tally = new WorkTally();
  const redaction = await readRedaction(connection, options);
  const redact = redactor(redaction);
  const written = new Set<string>();
  async function* pages(): AsyncGenerator<StoryDetails[]> {
    for await (const stories of readableStories(connection, ids, redact, optOuts)) {
      for (const story of stories) {
        tally.add(story);
        written.add(bookFileName(story, kind));
      }
      yield stories;
    }
  }
  job.beforeWriting?.();
  await writeInThreads(job, {
    script: 'exporters/books/book-thread.js',
    setup: { out, redaction, kind } satisfies BookSetup,
    pages: pages(),
    total: ids.length,
    needsPictureBytes: true,
    findLink: bookLinks(connection, kind, new Set(ids), (id) => readableStories(connection, [id], redact, optOuts)),
    workers: options.workers,
  });
  return tally.result(optOuts, await oldBookNotes(connection, out, written, optOuts));
}
