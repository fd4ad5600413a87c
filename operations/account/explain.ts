import { posix } from 'node:path';
import type { Cut } from '../../model/chapter.js';
import type { Fate } from '../../model/fates.js';
import { isFailure, type Warning } from '../../model/problems.js';
import type { Reasoning } from '../../model/reasoning.js';
import type { IndexRecord } from '../../model/records.js';
import { correctionLayer } from '../../producers/corrections/corrected-index.js';
import { type OpenedSource, reopenSource } from '../../sources/open-source.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { readRun } from '../../store/ledger/run.js';
import { FicferryError } from '../../support/errors.js';
import { quoted } from '../../support/quoted.js';
import { openArchive } from '../open-archive.js';
import { StoryNames } from '../story-names.js';
import type { Claims } from './claims.js';
import { type FreshReading, freshBooks } from './fresh-books.js';
import { type InventoryEntry, inventoryOf } from './inventory.js';
import type { ListingOptions } from './listings.js';

export interface Explanation extends Reasoning {
  path: string;
  fate: Fate;
  reason: string;
  /**
   * Where the file is a chapter, once the operator's corrections are applied. The steps and values are from before
   * them.
   */
  chapters: { story: string | null; author: string | null; position: number | undefined; title: string | undefined }[];
  warnings: Warning[];
  cuts: Cut[];
}

type Records = AsyncIterable<IndexRecord> | undefined;

/** Accepts a path from the archive's folder, as warnings give it, or from the backup's top, as the inventory does. */
function pathInArchive(typed: string, { archive }: OpenedSource): string {
  const path = posix.normalize(typed);
  const root = `${archive.layout.root}/`;
  return path.startsWith(root) && archive.kindOf(path) !== 'file' ? path.slice(root.length) : path;
}

async function entryOf(path: string, typed: string, claims: Claims): Promise<InventoryEntry | undefined> {
  let fromTop: InventoryEntry | undefined;
  for await (const entry of inventoryOf(claims)) {
    if (entry.inArchive === path) return entry;
    if (entry.path === posix.normalize(typed)) fromTop = entry;
  }
  return fromTop;
}

async function explainIn(
  opened: OpenedSource,
  records: Records,
  typed: string,
  { workers, signal, onFiles }: ListingOptions,
): Promise<Explanation> {
  const path = pathInArchive(typed, opened);
  const names = new StoryNames();
  const found: Pick<Explanation, 'chapters' | 'warnings' | 'cuts'> = { chapters: [], warnings: [], cuts: [] };
  let failure: Pick<Explanation, 'fate' | 'reason'> | undefined;
  let done = 0;
  const onChunk: FreshReading['onChunk'] = (chunk, files) => {
    names.note(chunk.records);
    for (const { code, message } of chunk.problems.filter((problem) => problem.path === path))
      found.warnings.push({ code, message });
    for (const { entry, digest } of files.filter(({ entry }) => entry.path === path)) {
      const { story, author } = names.of(entry.storyId);
      found.chapters.push({ story, author, position: entry.position, title: entry.title });
      if (isFailure(digest)) failure = { fate: 'failed', reason: digest.message };
      else {
        found.warnings.push(...digest.warnings);
        found.cuts = digest.cuts ?? [];
      }
    }
    done += files.length;
    onFiles?.(done);
  };
  const { books } = await freshBooks(opened, { records, workers, signal, only: 'claims', onChunk });
  // A chapter whose file is missing is in no inventory.
  const outcome = (await entryOf(path, typed, books.claims)) ?? failure;
  if (!outcome)
    throw new FicferryError(`The backup has no file ${quoted(typed)}; the inventory command lists all that it has.`);
  const reasoning = (await opened.source.explain?.(path, { ...opened, signal })) ?? { steps: [], values: {} };
  return { path, fate: outcome.fate, reason: outcome.reason, ...reasoning, ...found };
}

/** Reads the archive afresh: the one given, or else the database's, with its settings and corrections. */
export async function explain(path: string, options: ListingOptions): Promise<Explanation> {
  if (options.archive !== undefined)
    return explainIn(await openArchive(options.archive, options), undefined, path, options);
  return withLedger(options, {}, async ({ db }) => {
    const opened = { ...(await reopenSource((await readRun(db)).spec, options)), workers: options.workers };
    const { records } = await correctionLayer(opened, db, { signal: options.signal });
    return explainIn(opened, records, path, options);
  });
}
