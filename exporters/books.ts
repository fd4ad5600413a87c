import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, FicferryError } from '../support/errors.js';
import { epubBook } from './epub-book.js';
import { htmlBook } from './html-book.js';
import { readOptOuts } from './opt-outs.js';
import { type ExportJob, type ExportNote, type ExportResult, writeWhole } from './output.js';
import {
  chosenStoryIds,
  publicStories,
  readRedaction,
  redactor,
  type SelectionOptions,
  type Work,
  WorkTally,
  withText,
} from './selection.js';

export const BOOKS = {
  html: { write: htmlBook, mediaType: 'text/html; charset=utf-8' },
  epub: { write: epubBook, mediaType: 'application/epub+zip' },
};

export type BookKind = keyof typeof BOOKS;

/** Lower-case ASCII, so it is the same on every file system. The id makes it unique and never a device's name. */
export function bookFileName({ id, title }: Pick<Work, 'id' | 'title'>, kind: BookKind): string {
  const words = title
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '')
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? ['story'];
  return `${id}-${words.join('-').slice(0, 60).replace(/-$/, '')}.${kind}`;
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

export async function exportBooks(
  { connection, out, signal, onProgress }: ExportJob,
  kind: BookKind,
  options: SelectionOptions,
): Promise<ExportResult> {
  const optOuts = await readOptOuts(connection, options.exclude);
  const ids = (await chosenStoryIds(connection, options)).filter((id) => !optOuts.storyIds.has(id));
  try {
    mkdirSync(out, { recursive: true });
  } catch (error) {
    throw new FicferryError(
      `The folder ${out} cannot be made (${errorCode(error)}); give --out a folder that you can write to.`,
    );
  }
  const tally = new WorkTally();
  const redact = redactor(await readRedaction(connection, options));
  for await (const story of publicStories(connection, ids, redact, optOuts)) {
    await writeWhole(
      join(out, bookFileName(story, kind)),
      BOOKS[kind].write(withText(connection, story, redact)),
      signal,
    );
    tally.add(story);
    onProgress(tally.count, ids.length);
  }
  return tally.result([...optOuts.notes, ...leftovers(out, kind, optOuts.storyIds)]);
}
