import { readdirSync } from 'node:fs';
import type { Session } from '../../store/mysql/connection.js';
import type { StoryDetails } from '../../store/reading/story-details.js';
import { linkResolver, type ResolveLink } from '../old-links/resolver.js';
import { readOptOuts } from '../opt-outs.js';
import type { ExportJob, ExportNote, ExportResult } from '../output.js';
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

export interface BookSetup extends ThreadSetup {
  kind: BookKind;
}

/** Nothing in the folder is ever deleted, so a book from before its author opted out is pointed out. */
function leftovers(folder: string, kind: BookKind, excluded: Set<number>): ExportNote[] {
  return readdirSync(folder).flatMap((name) => {
    const storyId = Number.parseInt(name, 10);
    if (!excluded.has(storyId) || !name.startsWith(`${storyId}-`) || !name.endsWith(`.${kind}`)) return [];
    return {
      code: 'excluded-but-present',
      storyId,
      message: `${name} is from an earlier export and is now excluded; delete it.`,
    };
  });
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
  // All the chapters of a story can be by people who opted out.
  const unwritten = new Set([...optOuts.storyIds, ...ids]);
  async function* pages(): AsyncGenerator<StoryDetails[]> {
    for await (const stories of readableStories(connection, ids, redact, optOuts)) {
      for (const story of stories) {
        tally.add(story);
        unwritten.delete(story.id);
      }
      yield stories;
    }
  }
  await writeInThreads(job, {
    script: 'exporters/books/book-thread.js',
    setup: { out, redaction, kind } satisfies BookSetup,
    pages: pages(),
    total: ids.length,
    needsPictureBytes: true,
    findLink: bookLinks(connection, kind, new Set(ids), (id) => readableStories(connection, [id], redact, optOuts)),
    workers: options.workers,
  });
  return tally.result([...optOuts.notes, ...leftovers(out, kind, unwritten)]);
}
