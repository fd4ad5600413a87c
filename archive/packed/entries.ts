import { createReadStream, type PathLike } from 'node:fs';
import { basename } from 'node:path';
import type { Allowance } from './allowance.js';
import { bunzipHead, bunzipped } from './bunzip.js';
import type { PackedEntry } from './entry.js';
import { gunzipped, gunzippedHead } from './gunzip.js';
import { HEAD_BYTES, packedKind, readFileHead } from './packed-kind.js';
import { tarEntries } from './tar-entries.js';

const CHUNK_BYTES = 1024 * 1024;
/** How many times its files' size a tar file may be, with its headers and padding. */
const MOST_OVERHEAD = 4;

/** What a file starts with, once its gzip or bzip2 is taken off. */
export function innerHead(path: PathLike, head: Buffer): Buffer {
  const kind = packedKind(head);
  return kind === 'bzip2' ? bunzipHead(path, HEAD_BYTES) : kind === 'gzip' ? gunzippedHead(head) : head;
}

/** Nothing else counts a tar file's padding, which could go on for ever. */
async function* within(allowance: Allowance, bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let read = 0;
  for await (const chunk of bytes) {
    read += chunk.length;
    allowance.expect(Math.max(0, read / MOST_OVERHEAD - allowance.bytes));
    yield chunk;
  }
}

/** The entries of any packed file. One that is only compressed has a single entry, whose size is not known. */
export async function* entriesOf(path: PathLike, shownName: string, allowance: Allowance): AsyncGenerator<PackedEntry> {
  const head = readFileHead(path);
  const kind = packedKind(head);
  if (kind === 'zip') return yield* (await import('./zip-entries.js')).zipEntries(path);
  const content = (): AsyncIterable<Buffer> =>
    kind === 'bzip2'
      ? bunzipped(path)
      : kind === 'gzip'
        ? gunzipped(path)
        : createReadStream(path, { highWaterMark: CHUNK_BYTES });
  if (packedKind(innerHead(path, head)) === 'tar') return yield* tarEntries(within(allowance, content()));
  const name = basename(shownName).replace(/(?<=.)\.(?:gz|bz2?)$/i, '');
  yield { type: 'file', name: Buffer.from(name).toString('latin1'), size: 0, content };
}
