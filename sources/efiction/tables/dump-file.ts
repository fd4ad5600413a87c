import { FicferryError } from '../../../support/errors.js';
import type { SourceContext } from '../../source.js';
import type { DumpEvent } from '../sql/dump-parser.js';
import { DumpParser } from '../sql/dump-parser.js';
import { isGzipError } from './find-dumps.js';

/** The events of a dump's parts in turn, each with the part that it is in. */
export async function* dumpEvents(
  { archive, settings, signal }: SourceContext,
  paths: string[],
): AsyncGenerator<[path: string, events: DumpEvent[]]> {
  const parser = new DumpParser(Math.max(settings.limits.fileBytes, settings.limits.recordBytes));
  for (const path of paths) {
    try {
      for await (const chunk of archive.stream(path)) {
        signal?.throwIfAborted();
        yield [path, parser.push(chunk)];
      }
    } catch (error) {
      if (!isGzipError(error)) throw error;
      throw new FicferryError(
        `The dump ${path} is a damaged gzip file; get another copy, or unpack what is left with gzip -dc and migrate that.`,
      );
    }
    yield [path, parser.end({ isLast: path === paths.at(-1) })];
  }
}
