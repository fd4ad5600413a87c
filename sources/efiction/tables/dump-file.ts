import type { SourceContext } from '../../source.js';
import type { DumpEvent } from '../sql/dump-parser.js';
import { DumpParser } from '../sql/dump-parser.js';
import { damagedDump, isGzipError } from './find-dumps.js';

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
      throw isGzipError(error) ? damagedDump(path) : error;
    }
    yield [path, parser.end({ isLast: path === paths.at(-1) })];
  }
}
