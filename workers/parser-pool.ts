import type { ChapterRecord } from '../model/records.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { FicferryError } from '../support/errors.js';
import { ProcessPool } from '../support/process-pool.js';
import type { Digest, ParserSetup } from './parser-process.js';

const CHAPTERS_A_BATCH = 16;

export type ParseAll = <Chapter extends { entry: ChapterRecord }>(
  chapters: Chapter[],
) => Promise<(Chapter & { digest: Digest })[]>;

/** Runs work that parses chapters in processes that can be lost, with no queue and no database. */
export async function withParsers<Result>(
  spec: SourceSpec,
  { workers, hashesBodies, signal }: { workers: number; hashesBodies: boolean; signal?: AbortSignal | undefined },
  work: (parseAll: ParseAll) => Promise<Result>,
): Promise<Result> {
  using pool = new ProcessPool<ChapterRecord, Digest>({
    script: 'workers/parser-process.js',
    setup: { spec, hashesBodies } satisfies ParserSetup,
    size: workers,
    batchSize: CHAPTERS_A_BATCH,
    // A record reaches a queue's worker as JSON, so it must reach these the same way.
    serialization: 'json',
    signal,
  });
  return await work(async (chapters) => {
    const digests: Digest[] = [];
    for await (const outcome of pool.run(chapters.map(({ entry }) => entry))) {
      if ('result' in outcome) digests.push(outcome.result);
      else if (outcome.failure === 'crashed') digests.push({ failure: 'crashed', message: outcome.message });
      // The reader turns a file's own faults into failures, so what it throws is a fault of the host.
      else throw new FicferryError(outcome.message);
    }
    return chapters.map((chapter, at) => ({ ...chapter, digest: digests[at] as Digest }));
  });
}
