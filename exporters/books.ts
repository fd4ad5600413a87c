import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode, FicferryError } from '../support/errors.js';
import { epubBook } from './epub-book.js';
import { htmlBook } from './html-book.js';
import { type ExportJob, type ExportNote, type ExportResult, writeWhole } from './output.js';
import { chosenStoryIds, excludedStoryIds, redactorFor, type SelectionOptions, type Work, works } from './selection.js';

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
  const excluded = await excludedStoryIds(connection, options.exclude);
  const ids = (await chosenStoryIds(connection, options)).filter((id) => !excluded.has(id));
  try {
    mkdirSync(out, { recursive: true });
  } catch (error) {
    throw new FicferryError(
      `The folder ${out} cannot be made (${errorCode(error)}); give --out a folder that you can write to.`,
    );
  }
  let count = 0;
  for await (const work of works(connection, ids, await redactorFor(connection, options))) {
    await writeWhole(join(out, bookFileName(work, kind)), BOOKS[kind].write(work), signal);
    onProgress(++count, ids.length);
  }
  return { count, notes: leftovers(out, kind, excluded) };
}
