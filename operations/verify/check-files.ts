import type { Identified } from '../../model/entries.js';
import { isFailure } from '../../model/problems.js';
import type { IndexedRecord } from '../../producers/id-book.js';
import type { PictureReader } from '../../sources/read-pictures.js';
import { KEPT_EARLIER_COPY, readFacts, storedFacts } from '../../store/ledger/loads.js';
import { problemsOfFiles } from '../../store/ledger/problems.js';
import type { Session } from '../../store/mysql/connection.js';
import { rowBytes } from '../../store/mysql/write-rows.js';
import { chapterRowSets, contentRow, type PlacedChapter } from '../../store/target/chapter-rows.js';
import { objectionTo } from '../../store/target/commit-batch.js';
import type { Digest } from '../../workers/parser-process.js';
import { checkPictures } from './check-pictures.js';
import { chapterSubject, type Difference, type Findings } from './findings.js';

export interface FileTally {
  /** Loaded, and compared field by field. */
  compared: number;
  /** Failed, and failing still for the recorded reason. */
  failed: number;
  /** Rows kept from a file that has since broken or left the index, so there is nothing to compare them with. */
  kept: number;
}

type Parsed = IndexedRecord & Identified<'chapter'> & { digest: Digest };

/** Compares freshly parsed files with their rows. The server hashes the stored bodies; no hash in the ledger is used. */
export async function checkFiles(
  session: Session,
  files: Parsed[],
  findings: Findings,
  tally: FileTally,
  pictures: PictureReader,
): Promise<void> {
  const ids = files.map(({ id }) => id);
  const facts = await readFacts(session, ids);
  const failures = (await problemsOfFiles(session, ids)).filter(({ severity }) => severity === 'failure');
  const recordedCodes = new Map(failures.map(({ ownerId, code }) => [ownerId, code]));
  const comparable: (PlacedChapter & { read: Exclude<Digest, { failure: string }> })[] = [];

  for (const { id, entry, stored, digest } of files) {
    const differ = (code: Difference['code'], message: string): void =>
      findings.add({ path: entry.path, code, message }, { kind: 'chapter', id });
    const isOverPacket =
      !isFailure(digest) &&
      rowBytes(contentRow({ id, entry }, { ...digest, body: '' })) + digest.bodyBytes > session.packetLimit;
    const failure = isFailure(digest)
      ? digest.failure
      : isOverPacket
        ? 'too-large'
        : objectionTo(digest, { size: stored?.size ?? null, facts: facts.get(id) })?.failure;
    if (stored?.state === 'failed') {
      if (failure && failure === recordedCodes.get(id)) tally.failed++;
      else
        differ(
          'file-changed',
          `It is recorded as ${recordedCodes.get(id)}, but now ${failure ? `fails as ${failure}` : 'reads well'}.`,
        );
    } else if (stored?.state !== 'loaded') differ('not-loaded', 'It is listed, but has neither loaded nor failed.');
    else if (failure || isFailure(digest)) {
      if (stored.recipe === KEPT_EARLIER_COPY) tally.kept++;
      else differ('file-changed', `It was loaded, but now fails as ${failure}, so its rows cannot be checked.`);
    } else {
      const [now, then] = [storedFacts(digest), facts.get(id)].map((value) => JSON.stringify(value));
      if (now !== then) differ('file-changed', `Its header now says ${now}, but its story was merged from ${then}.`);
      comparable.push({
        id,
        entry,
        sortOrder: entry.position,
        reviewThreadId: digest.facts.reviewThreadId,
        read: digest,
      });
    }
  }

  tally.compared += comparable.length;
  const paths = new Map(files.map(({ id, entry }) => [id, entry.path]));
  // The other tables depend on the chapter's place in its story, and are checked with the story.
  const sets = chapterRowSets(comparable).filter(
    ({ table }) => table === 'chapter_versions' || table === 'chapter_content',
  );
  await findings.compare(session, sets, (id) => chapterSubject(id, paths.get(id)));
  await checkPictures(session, comparable, pictures, findings);
}
