import { existsSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readLeftOut, saveLeftOut } from '../../store/ledger/opt-outs.js';
import type { Session } from '../../store/mysql/connection.js';
import { penNamesWithBios } from '../../store/reading/site-records.js';
import { storiesBy, storyHeads } from '../../store/reading/story-search.js';
import { quoted } from '../../support/quoted.js';
import type { ExportNote } from '../export-note.js';
import type { OptOuts } from './opt-outs.js';

/** Where a folder's earlier exports noted whom they left out, by id alone. */
export interface FolderMemory {
  read(): Promise<string | undefined>;
  write(ids: string): Promise<void>;
}

const NOBODY = '{"stories":[],"authors":[]}';

/** A site's folder has its own records, and so remembers even when the database is a new one. */
export function memoryInFolder(folder: string): FolderMemory {
  const path = join(folder, '.ficferry-left-out');
  return {
    read: async () => (existsSync(path) ? readFileSync(path, 'utf8') : undefined),
    write: async (ids) => (ids === NOBODY ? rmSync(path, { force: true }) : writeFileSync(path, ids)),
  };
}

/** A folder of books holds nothing but books. */
export const memoryInDatabase = (session: Session, folder: string): FolderMemory => ({
  read: () => readLeftOut(session, realpathSync(folder)),
  write: (ids) => saveLeftOut(session, realpathSync(folder), ids),
});

function idsIn(json: string): Record<'stories' | 'authors', number[]> {
  try {
    const { stories, authors } = JSON.parse(json);
    return { stories: stories.filter(Number.isInteger), authors: authors.filter(Number.isInteger) };
  } catch {
    return JSON.parse(NOBODY);
  }
}

/** Names whoever an earlier export left out of the folder and this one has put in, and notes who is out now. */
export async function noteComebacks(
  session: Session,
  memory: FolderMemory,
  { storyIds, penNameIds }: OptOuts,
  written: Set<number>,
): Promise<ExportNote[]> {
  const before = (await memory.read()) ?? NOBODY;
  const earlier = idsIn(before);
  const authors: { id: number; name: string }[] = [];
  for (const author of await penNamesWithBios(session, earlier.authors))
    if (!penNameIds.has(author.id) && (await storiesBy(session, [author.id])).some((id) => written.has(id)))
      authors.push(author);
  const stories = await storyHeads(
    session,
    earlier.stories.filter((id) => written.has(id)),
  );
  const stillOut = (ids: number[], now: Set<number>, back: { id: number }[]): number[] =>
    [...new Set([...ids.filter((id) => !back.some((one) => one.id === id)), ...now])].sort((a, b) => a - b);
  const after = JSON.stringify({
    stories: stillOut(earlier.stories, storyIds, stories),
    authors: stillOut(earlier.authors, penNameIds, authors),
  });
  if (after !== before) await memory.write(after);
  const ending =
    'was left out of this folder before, and is in it now; if that is a slip, add the opt-out and export again.';
  return [
    ...authors.map(({ name }) => ({ code: 'back-in', message: `${quoted(name)} ${ending}` })),
    ...stories.map(({ id, title, author }) => ({
      code: 'back-in',
      storyId: id,
      message: `Story ${id}, ${quoted(title)} by ${author}, ${ending}`,
    })),
  ];
}
