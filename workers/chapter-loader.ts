import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Mention } from '../model/picture.js';
import { type Failure, isFailure } from '../model/problems.js';
import { type OpenedSource, reopenSource } from '../sources/open-source.js';
import { type ChapterReader, chapterReader } from '../sources/read-chapter.js';
import { chapterMentions, PictureReader } from '../sources/read-pictures.js';
import { filesById, type LedgerFile } from '../store/ledger/files.js';
import { recipeMaker } from '../store/ledger/loads.js';
import { PROTOCOL, type Run, readRun } from '../store/ledger/run.js';
import type { Database } from '../store/mysql/database.js';
import { DatabaseError } from '../store/mysql/database-errors.js';
import { type Batch, type BatchResult, commitBatch, type Outcome } from '../store/target/commit-batch.js';
import { FicferryError } from '../support/errors.js';
import { reach } from '../support/named-points.js';
import { Slab } from '../support/slab.js';
import { checkMount } from './check-mount.js';
import { CutRecorder, type ReadOutcome } from './cut-recorder.js';
import { withParsers } from './parser-pool.js';
import { storyPictures } from './story-pictures.js';

/** Where this host has what the run names. Without them, the paths are those that the database remembers. */
export interface Mount {
  archive?: string;
  adapter?: string;
}

export interface LoadReport extends BatchResult {
  first: string | undefined;
  last: string | undefined;
  /** Files that another worker had done, or that were no longer wanted. */
  skipped: number;
}

interface Reading {
  pass: number;
  opened: OpenedSource;
  reader: ChapterReader;
  pictures: PictureReader;
  cuts: CutRecorder;
}

/** Room for the bodies of the largest usual batch. */
const SLAB_BYTES = 14 * 1024 * 1024;
const TURN_MS = 3;

function refuseOtherRelease({ protocol }: Run): void {
  if (protocol === PROTOCOL) return;
  throw new FicferryError(
    `The run was started by ${protocol > PROTOCOL ? 'a newer' : 'an older'} release of ficferry; install the same release on every host, and run migrate again with it.`,
  );
}

function bytesOf(outcomes: Outcome[]): number {
  const pictureSizes = new Map(outcomes.flatMap(({ pictures }) => pictures.map(({ hash, size }) => [hash, size])));
  const sizes = [...outcomes.map(({ result }) => (isFailure(result) ? 0 : result.size)), ...pictureSizes.values()];
  return sizes.reduce((sum, size) => sum + size, 0);
}

/** Loads batches of files for one worker process. */
export class ChapterLoader {
  private reading: Reading | undefined;
  private readonly spareSlabs: Slab[] = [];
  /** Batches read in the order that they came, one at a time, while earlier ones are being written. */
  private turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly db: Database,
    private readonly mount: Mount,
  ) {}

  /** Opens the archive as the run's latest pass wants it read. */
  async open(run: Run): Promise<Reading> {
    if (this.reading && this.reading.pass >= run.pass) return this.reading;
    refuseOtherRelease(run);
    const { folder, overrides } = run.spec;
    const adapter = overrides.adapter && (this.mount.adapter ?? overrides.adapter);
    const opened = await reopenSource({
      ...run.spec,
      folder: this.mount.archive ?? folder,
      overrides: { ...overrides, adapter },
    });
    if (this.mount.archive) await checkMount(this.db, opened.archive);
    await this.reading?.reader.close();
    this.reading = {
      pass: run.pass,
      opened,
      reader: chapterReader(opened),
      pictures: new PictureReader(opened, this.db.packetLimit),
      cuts: new CutRecorder(this.db),
    };
    return this.reading;
  }

  /** `isSuspect` is for a batch whose last worker died. `beforeWriting` is told how many bytes are about to go. */
  async load(
    ids: number[],
    isSuspect: boolean,
    beforeWriting: (bytes: number, run: Run) => Promise<void>,
  ): Promise<LoadReport> {
    // The run is read after the files, so that its settings are never older than their generation.
    const claim = filesById(this.db, ids).then(async (all) => {
      const files = all.filter(({ state }) => state === 'pending');
      const [run, ofStories] = await Promise.all([readRun(this.db), storyPictures(this.db, files)]);
      return { files, run, ofStories };
    });
    claim.catch(() => {});
    const slab = this.spareSlabs.pop() ?? new Slab(SLAB_BYTES);
    const read = this.turn.then(async () => {
      const { run, ...claimed } = await claim;
      const reading = await this.open(run);
      return { run, reading, outcomes: await this.read(claimed, reading, isSuspect, slab) };
    });
    this.turn = read.catch(() => {});
    const { run, reading, outcomes: unrecorded } = await read;
    const outcomes = await reading.cuts.record(unrecorded);
    await beforeWriting(bytesOf(outcomes), run);
    const { loaded, failed } = await this.commit(outcomes, {
      pass: run.pass,
      readContent: (picture) => reading.pictures.content(picture),
    });
    slab.reset();
    this.spareSlabs.push(slab);
    return {
      first: outcomes[0]?.file.entry.path,
      last: outcomes.at(-1)?.file.entry.path,
      loaded,
      failed,
      skipped: ids.length - loaded - failed,
    };
  }

  private async read(
    { files, ofStories }: { files: LedgerFile[]; ofStories: Map<number, Mention[]> },
    { opened, reader, pictures }: Reading,
    isSuspect: boolean,
    slab: Slab,
  ): Promise<ReadOutcome[]> {
    opened.archive.forget();
    const crashes = isSuspect && files.length > 0 ? await findCrashes(files, opened) : undefined;
    const recipeOf = recipeMaker(opened.settings);
    const outcomes: ReadOutcome[] = [];
    let turnBegan = performance.now();
    for (const [at, file] of files.entries()) {
      // The other batch's statements, and the job's lock, must not wait for a whole batch to be read.
      if (performance.now() - turnBegan > TURN_MS) turnBegan = await nextTurn().then(() => performance.now());
      const result = crashes?.[at] ?? (await reader.read(file.entry, slab.allocate));
      outcomes.push({
        file,
        recipe: recipeOf(file.entry),
        result,
        pictures: isFailure(result)
          ? []
          : pictures.find(file.entry, chapterMentions(result), ofStories.get(file.entry.storyId)),
      });
    }
    // A file that the producer saw and we cannot may mean that the whole archive has been unmounted.
    const hasVanished = ({ file, result }: ReadOutcome): boolean =>
      file.size !== null && isFailure(result) && /missing-file|unreadable/.test(result.failure);
    if (outcomes.some(hasVanished)) await checkMount(this.db, opened.archive);
    return outcomes;
  }

  private async commit(outcomes: Outcome[], batch: Batch): Promise<BatchResult> {
    if (outcomes.length === 0) return { loaded: 0, failed: 0 };
    try {
      reach('before-transaction');
      const result = await this.db.transaction((session) => commitBatch(session, outcomes, batch));
      reach('after-commit');
      return result;
    } catch (error) {
      const [only] = outcomes;
      if (
        !(error instanceof DatabaseError && error.isBadValue) ||
        !only ||
        (outcomes.length === 1 && isFailure(only.result))
      )
        throw error;
      // The server refused a value: find the file that has it, and load the rest.
      const refusal: Failure = {
        failure: 'unreadable',
        message: `The database refused a value of this chapter: ${error.reason}`,
      };
      if (outcomes.length === 1) return this.commit([{ ...only, result: refusal }], batch);
      const total = { loaded: 0, failed: 0 };
      for (const outcome of outcomes) {
        const { loaded, failed } = await this.commit([outcome], batch);
        total.loaded += loaded;
        total.failed += failed;
      }
      return total;
    }
  }
}

/** Tries the files in a process that can be lost, so that a file is blamed only for deaths that it alone caused. */
async function findCrashes(files: LedgerFile[], { spec }: OpenedSource): Promise<(Failure | undefined)[]> {
  const parsed = await withParsers(spec, { workers: 1, hashesBodies: false }, (parseAll) => parseAll(files));
  return parsed.map(({ digest }) => (isFailure(digest) && digest.failure === 'crashed' ? digest : undefined));
}
