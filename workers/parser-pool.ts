import type { Identified } from '../model/entries.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { IsolatedParser } from './isolated-parser.js';
import type { Digest } from './parser-process.js';

const BATCH = 16;

export type ParseAll = <Chapter extends Identified<'chapter'>>(
  chapters: Chapter[],
) => Promise<(Chapter & { digest: Digest })[]>;

/** Runs work that parses chapters in several processes, with no queue and no database. */
export async function withParsers<Result>(
  spec: SourceSpec,
  options: { workers: number; hashesBodies: boolean; signal: AbortSignal | undefined },
  work: (parseAll: ParseAll) => Promise<Result>,
): Promise<Result> {
  const parsers = Array.from(
    { length: Math.max(1, options.workers) },
    () => new IsolatedParser(spec, options.hashesBodies),
  );
  const close = (): void => {
    for (const parser of parsers) parser.close();
  };
  const parseAll: ParseAll = async (chapters) => {
    const digests: Digest[][] = [];
    let next = 0;
    await Promise.all(
      parsers.map(async (parser) => {
        for (let batch = next++; batch * BATCH < chapters.length; batch = next++) {
          digests[batch] = await parser.parse(
            chapters.slice(batch * BATCH, (batch + 1) * BATCH).map(({ entry }) => entry),
          );
        }
      }),
    );
    const inOrder = digests.flat();
    return chapters.map((chapter, at) => ({ ...chapter, digest: inOrder[at] as Digest }));
  };
  options.signal?.addEventListener('abort', close);
  try {
    return await work(parseAll);
  } finally {
    options.signal?.removeEventListener('abort', close);
    close();
  }
}
