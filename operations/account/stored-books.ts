import type { OpenedSource } from '../../sources/open-source.js';
import { cutSetsInUse } from '../../store/ledger/cuts.js';
import { readFates } from '../../store/ledger/fates.js';
import { everyFilePages } from '../../store/ledger/files.js';
import { type ProblemFilter, problemPages, type Severity } from '../../store/ledger/problems.js';
import { entryPages, heldBackStories } from '../../store/ledger/records.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { chaptersWithPictures } from '../../store/target/picture-rows.js';
import { Books } from './books.js';
import type { CutTally } from './cut-tally.js';

export async function addStoredCuts(session: Session, tally: CutTally): Promise<void> {
  for await (const { cuts, path, pages } of cutSetsInUse(session)) tally.add(cuts, path, pages);
  if (tally.isEmpty) return;
  for await (const page of entryPages(session, 'comment', 1000))
    for (const { entry } of page) tally.dropStored(entry.body);
}

async function messagesByFile(
  session: Session,
  severity: Severity,
  filter: ProblemFilter,
): Promise<Map<number, string>> {
  const messages = new Map<number, string>();
  for await (const page of problemPages(session, severity, filter))
    for (const { stage, ownerId, message } of page) if (stage === 'page') messages.set(ownerId, message);
  return messages;
}

/**
 * The claims on a backup's files, as the ledger has them. The cuts are added apart, since not every caller needs them.
 */
export async function storedBooks(session: Session, opened: OpenedSource): Promise<Books> {
  const books = new Books(opened);
  const heldBack = await heldBackStories(session);
  const failures = await messagesByFile(session, 'failure', {});
  const kept = await messagesByFile(session, 'warning', { code: 'kept-earlier-copy' });
  for await (const page of everyFilePages(session))
    for (const { id, entry, state, isListed } of page)
      if (state !== 'dropped' || entry.isSkipped)
        books.claims.noteChapter(entry, {
          storyId: entry.storyId,
          heldBack: heldBack.get(entry.storyId),
          failure: state === 'failed' ? failures.get(id) : undefined,
          isPending: state === 'pending',
          kept: isListed ? kept.get(id) : 'The index no longer lists it; the text that was loaded earlier is kept.',
        });
  books.claims.noteIndexes((await readRun(session)).account?.read.indexes ?? []);
  books.claims.noteFates(await readFates(session));
  for await (const { path, pictures } of chaptersWithPictures(session)) books.pictures.note(path, pictures);
  return books;
}
