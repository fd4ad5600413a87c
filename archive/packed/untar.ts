import { posix } from 'node:path';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { extract } from 'tar-stream';
import { decodeName } from '../locate.js';
import type { EntryWriter } from './entry-writer.js';

const BLOCK_BYTES = 512;
/** How many times its files' size a tar file may be, with its headers and padding. */
const MOST_OVERHEAD = 4;

/** Names come as bytes, unless an extended header gave them as text. */
const decoded = (name: string, pax: unknown): string =>
  pax && Object.values(pax).includes(name) ? name : decodeName(Buffer.from(name, 'latin1'));

export async function untar(bytes: AsyncIterable<Buffer>, writer: EntryWriter): Promise<void> {
  const entries = extract({ filenameEncoding: 'latin1', allowUnknownFormat: true } as object);
  let read = 0;
  let tail: Buffer = Buffer.alloc(0);
  async function* noteTail(): AsyncGenerator<Buffer> {
    for await (const chunk of bytes) {
      tail = Buffer.concat([tail, chunk.subarray(-BLOCK_BYTES)]).subarray(-BLOCK_BYTES);
      // Nothing else counts the padding, which could go on for ever.
      read += chunk.length;
      writer.allowance.expect(Math.max(0, read / MOST_OVERHEAD - writer.allowance.bytes));
      yield chunk;
    }
  }
  const fed = pipeline(noteTail(), entries as unknown as Writable);
  fed.catch(() => {});
  for await (const entry of entries) {
    const { type, size, pax } = entry.header;
    const [name, target] = [decoded(entry.header.name, pax), decoded(entry.header.linkname ?? '', pax)];
    if (type === 'file' || type === 'contiguous-file') {
      writer.allowance.expect(size);
      await writer.file(name, () => entry as AsyncIterable<Buffer>);
      continue;
    }
    if (type === 'link' || type === 'symlink')
      writer.link(name, type === 'link' || target.startsWith('/') ? target : posix.join(posix.dirname(name), target));
    else if (type === 'directory') writer.allowance.spend(0, 1);
    else writer.skipped++;
    entry.resume();
  }
  await fed;
  if (tail.length < BLOCK_BYTES || tail.some((byte) => byte !== 0)) throw new Error('it has no ending');
}
