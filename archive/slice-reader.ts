import { crc32 } from 'node:zlib';
import type { Failure } from '../model/problems.js';
import type { Slice } from '../model/records.js';
import { describeError } from '../support/errors.js';
import type { Allocate } from '../support/slab.js';
import type { ArchiveFiles } from './archive.js';
import { packedKind } from './packed/packed-kind.js';

interface Cursor {
  file: string;
  chunks: AsyncIterator<Buffer>;
  chunk: Buffer;
  /** The offset of `chunk` in the uncompressed file. */
  chunkStart: number;
}

/**
 * Reads slices, one call at a time. A gzip file can only be read forwards, so the reader keeps its place in it: slices
 * taken in file order cost one pass, and nothing is unpacked to disk.
 */
export class SliceReader {
  private cursor: Cursor | undefined;
  private readonly isGzip = new Map<string, boolean>();

  constructor(private readonly archive: ArchiveFiles) {}

  async read(slice: Slice, allocate?: Allocate): Promise<Buffer | Failure> {
    try {
      if (!this.isGzip.has(slice.file))
        this.isGzip.set(slice.file, packedKind(this.archive.head(slice.file)) === 'gzip');
      const bytes = this.isGzip.get(slice.file) ? await this.readCompressed(slice) : this.readPlain(slice, allocate);
      if (bytes.length === slice.length && crc32(bytes) === slice.crc32) return bytes;
      await this.close();
      return { failure: 'unreadable', message: `${slice.file} has changed since it was indexed; run migrate again.` };
    } catch (error) {
      await this.close();
      return { failure: 'unreadable', message: describeError(error) };
    }
  }

  async close(): Promise<void> {
    await this.cursor?.chunks.return?.();
    this.cursor = undefined;
  }

  private readPlain({ file, start, length }: Slice, allocate: Allocate | undefined): Buffer {
    const opened = this.archive.open(file);
    try {
      return opened.readAt(start, length, allocate);
    } finally {
      opened.close();
    }
  }

  private async readCompressed({ file, start, length }: Slice): Promise<Buffer> {
    if (this.cursor?.file !== file || this.cursor.chunkStart > start) await this.close();
    this.cursor ??= {
      file,
      chunks: this.archive.stream(file)[Symbol.asyncIterator](),
      chunk: Buffer.alloc(0),
      chunkStart: 0,
    };
    const { cursor } = this;
    const pieces: Buffer[] = [];
    for (;;) {
      const piece = cursor.chunk.subarray(Math.max(0, start - cursor.chunkStart), start + length - cursor.chunkStart);
      if (piece.length > 0) pieces.push(piece);
      if (cursor.chunkStart + cursor.chunk.length >= start + length) break;
      const next = await cursor.chunks.next();
      if (next.done) break;
      cursor.chunkStart += cursor.chunk.length;
      cursor.chunk = next.value;
    }
    return Buffer.concat(pieces);
  }
}
