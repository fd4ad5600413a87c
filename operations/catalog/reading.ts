import type { ChapterFacts } from '../../model/chapter.js';
import type { Identified } from '../../model/entries.js';
import { isFailure } from '../../model/problems.js';
import type { ChapterRecord } from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { inPieces } from '../../support/collections.js';
import { withParsers } from '../../workers/parser-pool.js';
import type { Digest } from '../../workers/parser-process.js';
import { type RunOptions, workerCount } from '../coordinator.js';

/** What only a chapter's file can tell. */
export interface FileReading {
  encoding: string;
  /** Undefined for a file that fails. */
  facts: ChapterFacts | undefined;
  failure: string | undefined;
  doubts: string[];
}

const FILES_A_WORKER = 200;
const PIECE = 1024;

const nameOf = ({ key, encoding = '', replacement = '' }: ChapterRecord): string =>
  `${key}\n${encoding}\n${replacement}`;

const readingOf = (digest: Digest): FileReading =>
  isFailure(digest)
    ? { encoding: '', facts: undefined, failure: `${digest.failure}: ${digest.message}`, doubts: [] }
    : {
        encoding: digest.encoding ?? '',
        facts: digest.facts,
        failure: undefined,
        doubts: digest.warnings.map(({ code, message }) => `${code}: ${message}`),
      };

/** Reads files in parallel, each once, and remembers what they said. */
export class FileReadings {
  private readonly known = new Map<string, FileReading>();

  constructor(
    private readonly opened: OpenedSource,
    private readonly options: Pick<RunOptions, 'workers' | 'signal'> & { onFiles?: (done: number) => void },
  ) {}

  of(chapter: ChapterRecord | undefined): FileReading | undefined {
    return chapter && this.known.get(nameOf(chapter));
  }

  async read(chapters: ChapterRecord[]): Promise<void> {
    const wanted = [
      ...new Map(chapters.filter((chapter) => !this.of(chapter)).map((chapter) => [nameOf(chapter), chapter])).values(),
    ];
    if (wanted.length === 0) return;
    const { signal, onFiles } = this.options;
    const workers = Math.min(workerCount(this.options.workers), Math.ceil(wanted.length / FILES_A_WORKER));
    await withParsers(this.opened.spec, { workers, hashesBodies: false, signal }, async (parseAll) => {
      for (const piece of inPieces(wanted, PIECE)) {
        const parsed = await parseAll(piece.map((entry) => ({ id: 0, entry }) as Identified<'chapter'>));
        for (const { entry, digest } of parsed) this.known.set(nameOf(entry), readingOf(digest));
        onFiles?.(this.known.size);
      }
    });
  }
}
