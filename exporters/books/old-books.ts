import { readdirSync } from 'node:fs';
import { readPastPlaces } from '../../store/ledger/past-places.js';
import type { Session } from '../../store/mysql/connection.js';
import { chaptersIn, homesOf } from '../../store/reading/chapter-homes.js';
import { publishedStoryIds, storiesBy, storyHeads } from '../../store/reading/story-search.js';
import type { ExportNote } from '../export-note.js';
import type { OptOuts } from '../opt-outs/opt-outs.js';

const BOOK_NAME = /^(\d{1,9})-.*\.(?:html|epub)$/;

/** Of these stories, those that have, or once had, text that is now kept from the public. */
async function withWithdrawnText(session: Session, ids: number[], optOuts: OptOuts): Promise<Set<number>> {
  const shown = new Set((await publishedStoryIds(session)).filter((id) => !optOuts.storyIds.has(id)));
  for (const id of await storiesBy(session, [...optOuts.penNameIds])) shown.delete(id);
  const asked = new Set(ids);
  const past = (await readPastPlaces(session)).filter(({ storyId }) => asked.has(storyId));
  const chapters = await chaptersIn(session, ids);
  const found = new Set<number>();
  for (const id of ids) {
    const gone = past.flatMap(({ storyId, chapterId }) => (storyId === id ? chapterId : []));
    const all = [...(chapters.get(id) ?? []), ...(gone.length > 0 ? await homesOf(session, gone) : [])];
    if (all.length === 0 || all.some(({ storyId, isTakenOut }) => isTakenOut || !shown.has(storyId))) found.add(id);
  }
  return found;
}

/**
 * Nothing in the folder is ever deleted, so the books that this export did not write again are pointed out: those
 * that may hold what has been withdrawn, and those that a new title has left behind. `written` are the new files' names.
 */
export async function oldBookNotes(
  session: Session,
  folder: string,
  written: Set<string>,
  optOuts: OptOuts,
): Promise<ExportNote[]> {
  const books = readdirSync(folder).flatMap((name) => {
    const [, id] = BOOK_NAME.exec(name) ?? [];
    return id && !written.has(name) ? { name, storyId: Number(id) } : [];
  });
  if (books.length === 0) return [];
  const known = await storyHeads(
    session,
    books.map(({ storyId }) => storyId),
  );
  const withdrawn = await withWithdrawnText(
    session,
    known.map(({ id }) => id),
    optOuts,
  );
  const withoutTitle = (name: string): string => name.replace(/-.*\./, '.');
  const newNames = new Map([...written].map((name) => [withoutTitle(name), name]));
  return books.flatMap(({ name, storyId }) => {
    const newName = newNames.get(withoutTitle(name));
    if (withdrawn.has(storyId))
      return {
        code: 'excluded-but-present',
        storyId,
        message: `${name} is from an earlier export, and may hold text that is now excluded, skipped or held back; delete it.`,
      };
    return newName
      ? { code: 'old-book', storyId, message: `${name} is an earlier copy of ${newName}; delete it.` }
      : [];
  });
}
