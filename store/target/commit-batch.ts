import type { ReadChapter } from '../../model/chapter.js';
import type { ShownPicture } from '../../model/picture.js';
import { type Failure, isFailure } from '../../model/problems.js';
import { reach } from '../../support/named-points.js';
import type { LedgerFile } from '../ledger/files.js';
import { KEPT_EARLIER_COPY, readFacts, type StoredFacts, storedFacts } from '../ledger/loads.js';
import { addProblems, type NewProblem, type Severity } from '../ledger/problems.js';
import type { Session } from '../mysql/connection.js';
import { insertRows, rowBytes, upsertRows } from '../mysql/write-rows.js';
import { chapterRowSets, contentRow } from './chapter-rows.js';
import { type ReadContent, writePictures } from './picture-rows.js';

export interface Outcome {
  file: LedgerFile;
  recipe: string;
  /** Names its row in ficferry_cuts. Null for a failure. */
  cutsHash: string | null;
  result: ReadChapter | Failure;
  pictures: (ShownPicture & { size: number })[];
}

export interface Batch {
  pass: number;
  readContent: ReadContent;
}

export interface BatchResult {
  loaded: number;
  failed: number;
}

/** Locks the files, and keeps those that are still pending at the generation that was read. */
async function stillOurs(session: Session, outcomes: Outcome[]): Promise<Outcome[]> {
  const rows = await session.query<{ id: number; generation: number }>(
    `SELECT file_id AS id, generation FROM ficferry_files FORCE INDEX (PRIMARY)
     WHERE file_id IN (?) AND state = 'pending' FOR UPDATE`,
    [outcomes.map(({ file }) => file.id)],
  );
  const generations = new Map(rows.map(({ id, generation }) => [id, generation]));
  return outcomes.filter(({ file }) => generations.get(file.id) === file.generation);
}

/** Why a chapter that parsed must not be stored, if there is a reason. */
export function objectionTo(
  read: ReadChapter<unknown>,
  earlier: { size: number | null; facts: StoredFacts | undefined },
): Failure | undefined {
  const doubt = earlier.facts && !earlier.facts.doubt ? storedFacts(read).doubt : undefined;
  if (doubt === 'older-copy') return { failure: 'missing-file', message: 'The chapter’s file is missing.' };
  return doubt && read.size < (earlier.size ?? 0)
    ? { failure: 'no-story-text', message: 'The page has lost its ending.' }
    : undefined;
}

function overPacketLimit(session: Session, file: LedgerFile, read: ReadChapter): Failure | undefined {
  const bytes = rowBytes(contentRow(file, read));
  if (bytes <= session.packetLimit) return undefined;
  const message = `The chapter needs ${bytes} bytes, over the server's packet limit of ${session.packetLimit} (max_allowed_packet).`;
  return { failure: 'too-large', message };
}

async function writeChapters(
  session: Session,
  loaded: (Outcome & { result: ReadChapter })[],
  write: typeof insertRows,
): Promise<void> {
  const chapters = loaded.map(({ file, result }) => ({
    id: file.id,
    entry: file.entry,
    sortOrder: file.entry.position,
    reviewThreadId: result.facts.reviewThreadId,
    read: result,
  }));
  for (const { table, rows } of chapterRowSets(chapters)) await write(session, table, rows);
  const loads = loaded.map(({ file, recipe, cutsHash, result }) => ({
    file_id: file.id,
    recipe,
    size: result.size,
    stamp: result.stamp,
    checksum: result.checksum,
    facts: JSON.stringify(storedFacts(result)),
    cuts_hash: cutsHash,
  }));
  await write(session, 'ficferry_loads', loads);
}

/** Writes a batch's chapters, their facts and their marks in the ledger. The caller makes it one transaction. */
export async function commitBatch(
  session: Session,
  outcomes: Outcome[],
  { pass, readContent }: Batch,
): Promise<BatchResult> {
  const ours = await stillOurs(session, outcomes);
  const reloadedIds = ours.filter(({ file }) => file.loadedSize !== null).map(({ file }) => file.id);
  const earlierFacts = reloadedIds.length > 0 ? await readFacts(session, reloadedIds) : undefined;
  const loaded: (Outcome & { result: ReadChapter })[] = [];
  const keptIds: number[] = [];
  const failedIds: number[] = [];
  const problems: NewProblem[] = [];
  for (const { file, recipe, cutsHash, pictures, result: read } of ours) {
    const report = (severity: Severity, code: string, message: string): void => {
      const { path, url = '' } = file.entry;
      problems.push({ severity, stage: 'page', ownerId: file.id, houseCode: file.houseCode, path, url, code, message });
    };
    const earlier = { size: file.loadedSize, facts: earlierFacts?.get(file.id) };
    const result = isFailure(read)
      ? read
      : (overPacketLimit(session, file, read) ?? objectionTo(read, earlier) ?? read);
    if (!isFailure(result)) {
      loaded.push({ file, recipe, cutsHash, pictures, result });
      for (const { code, message } of result.warnings) report('warning', code, message);
    } else if (file.loadedSize === null) {
      failedIds.push(file.id);
      report('failure', result.failure, result.message);
    } else {
      keptIds.push(file.id);
      report('warning', 'kept-earlier-copy', `${result.message} (${result.failure}) The copy loaded earlier was kept.`);
    }
  }

  await writeChapters(session, loaded, reloadedIds.length > 0 ? upsertRows : insertRows);
  await writePictures(
    session,
    loaded.map(({ file, pictures }) => ({ id: file.id, pictures })),
    {
      reloadedIds: loaded.filter(({ file }) => file.loadedSize !== null).map(({ file }) => file.id),
      readContent,
    },
  );
  reach('mid-transaction');
  const mark = async (state: string, ids: number[]): Promise<void> => {
    if (ids.length > 0)
      await session.query('UPDATE ficferry_files SET state = ?, pass = ? WHERE file_id IN (?)', [state, pass, ids]);
  };
  await mark('loaded', [...loaded.map(({ file }) => file.id), ...keptIds]);
  await mark('failed', failedIds);
  const unsized = loaded.filter(({ file, result }) => file.size !== result.size).map(({ file }) => file.id);
  if (unsized.length > 0) {
    await session.query(
      'UPDATE ficferry_files files JOIN ficferry_loads loads USING (file_id) SET files.size = loads.size WHERE file_id IN (?)',
      [unsized],
    );
  }
  if (keptIds.length > 0)
    await session.query('UPDATE ficferry_loads SET recipe = ? WHERE file_id IN (?)', [KEPT_EARLIER_COPY, keptIds]);
  await addProblems(session, problems);
  return { loaded: loaded.length + keptIds.length, failed: failedIds.length };
}
