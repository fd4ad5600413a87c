import { posix } from 'node:path';
import type { Archive } from '../../archive/archive.js';
import { errorCode, FicferryError } from '../../support/errors.js';
import { wideEncodingOf } from '../../text/encoding/charsets.js';
import type { SourceContext } from '../source.js';
import { type DumpEvent, DumpParser } from './dump-parser.js';

const DUMP_NAME = /\.sql(?:\.gz)?$/i;
const SIGNATURE = 'fanfiction_';

const isGzipError = (error: unknown): boolean => errorCode(error).startsWith('Z_');

async function mentionsEfiction(archive: Archive, path: string): Promise<boolean> {
  let tail: Buffer | undefined;
  try {
    for await (const chunk of archive.stream(path)) {
      if (!tail && wideEncodingOf(chunk) && chunk.toString('latin1').replaceAll('\0', '').includes(SIGNATURE)) {
        throw new FicferryError(
          `The dump ${path} is saved as UTF-16; save a copy as UTF-8, or dump it again with --result-file.`,
        );
      }
      if (
        chunk.includes(SIGNATURE) ||
        (tail && Buffer.concat([tail, chunk.subarray(0, SIGNATURE.length)]).includes(SIGNATURE))
      )
        return true;
      tail = chunk.subarray(-SIGNATURE.length);
    }
  } catch (error) {
    if (!isGzipError(error)) throw error;
  }
  return false;
}

/** The dumps in the folder or one folder down that have eFiction's tables. */
export async function* findDumps(archive: Archive): AsyncGenerator<string> {
  for (const folder of ['.', ...archive.list('.')]) {
    for (const name of archive.list(folder)) {
      const path = posix.join(folder, name);
      if (DUMP_NAME.test(name) && archive.kindOf(path) === 'file' && (await mentionsEfiction(archive, path)))
        yield path;
    }
  }
}

export async function chooseDump({ archive, settings }: SourceContext): Promise<string> {
  if (settings.options.dump) return String(settings.options.dump);
  const dumps: string[] = [];
  for await (const path of findDumps(archive)) dumps.push(path);
  // A dump that was unpacked where it lay is still one dump.
  const [first, ...others] = dumps.filter((path) => !dumps.some((other) => `${other}.gz` === path));
  if (first !== undefined && others.length === 0) return first;
  throw new FicferryError(
    `There are ${dumps.length} eFiction dumps here (${dumps.join(', ')}); name one as options.dump in a settings file.`,
  );
}

export async function* dumpEvents(
  { archive, settings, signal }: SourceContext,
  path: string,
): AsyncGenerator<DumpEvent[]> {
  const parser = new DumpParser(Math.max(settings.limits.fileBytes, settings.limits.recordBytes));
  try {
    for await (const chunk of archive.stream(path)) {
      signal?.throwIfAborted();
      yield parser.push(chunk);
    }
  } catch (error) {
    if (!isGzipError(error)) throw error;
    throw new FicferryError(
      `The dump ${path} is a damaged gzip file; restore it, or unpack what is left with gzip -dc and migrate that.`,
    );
  }
  yield parser.end();
}
