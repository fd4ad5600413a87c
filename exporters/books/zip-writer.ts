import { crc32, deflateRawSync } from 'node:zlib';
import { sum } from '../../support/collections.js';
import { FicferryError } from '../../support/errors.js';

/** 1 January 2000, not the clock, so that the same story always gives the same file. */
const DOS_DATE = (20 << 9) | (1 << 5) | 1;
const [STORED, DEFLATED] = [0, 8];
const MOST_ENTRIES = 0xfffe;
const MOST_BYTES = 0xffff_fffe;

/** Little-endian fields, each as its size in bytes and its value. */
function record(...fields: [size: number, value: number][]): Buffer {
  const bytes = Buffer.allocUnsafe(sum(fields, ([size]) => size));
  fields.reduce((at, [size, value]) => bytes.writeUIntLE(value, at, size), 0);
  return bytes;
}

/**
 * A zip file, entry by entry. The libraries compress in the background and sum in JavaScript, which costs several
 * times as much as zlib does on the thread that has the text.
 */
export class ZipWriter {
  private readonly directory: Buffer[] = [];
  private offset = 0;

  store(name: string, content: Buffer): Buffer[] {
    return this.entry(name, content, STORED, content);
  }

  deflate(name: string, content: Buffer): Buffer[] {
    // The cheapest level takes a third of the usual time, for books that are a sixth larger.
    const options = { level: 1, chunkSize: 1024 + (content.length >> 1) };
    return this.entry(name, content, DEFLATED, deflateRawSync(content, options));
  }

  end(): Buffer[] {
    const count = this.directory.length;
    const size = sum(this.directory, ({ length }) => length);
    return [
      ...this.directory,
      record([4, 0x06054b50], [4, 0], [2, count], [2, count], [4, size], [4, this.offset], [2, 0]),
    ];
  }

  private entry(name: string, content: Buffer, method: number, packed: Buffer): Buffer[] {
    const path = Buffer.from(name);
    const facts = record(
      [2, 20],
      [2, 0],
      [2, method],
      [2, 0],
      [2, DOS_DATE],
      [4, crc32(content)],
      [4, packed.length],
      [4, content.length],
      [2, path.length],
      [2, 0],
    );
    const header = Buffer.concat([record([4, 0x04034b50]), facts, path]);
    this.directory.push(
      Buffer.concat([record([4, 0x02014b50], [2, 20]), facts, record([6, 0], [4, 0], [4, this.offset]), path]),
    );
    this.offset += header.length + packed.length;
    if (this.directory.length > MOST_ENTRIES || this.offset > MOST_BYTES)
      throw new FicferryError('A story is too large for an EPUB; split it with the catalog, or leave it out.');
    return [header, packed];
  }
}
