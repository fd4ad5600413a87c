// yauzl believes a zip's count of entries, which wraps round after 65,535, and refuses any byte after the end. So the
// directory is found and counted here, and yauzl is shown the file as it should have been.

import { closeSync, createReadStream, fstatSync, openSync, type PathLike, readSync } from 'node:fs';
import { Readable } from 'node:stream';
import { fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from 'yauzl';

const [ENTRY, END, END_64, LOCATOR_64, LOCAL_HEADER] = ['\x01\x02', '\x05\x06', '\x06\x06', '\x06\x07', '\x03\x04'].map(
  (mark) => `PK${mark}`,
) as [string, string, string, string, string];
const BYTES = { entry: 46, end: 22, end64: 56, locator64: 20 };
const WINDOW_BYTES = 256 * 1024;

class ZipBytes extends RandomAccessReader {
  readonly size: number;
  /** Where the record that ends the zip is. yauzl is told that no comment follows it. */
  endAt = Number.POSITIVE_INFINITY;
  private readonly descriptor: number;
  private window = { start: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly path: PathLike) {
    super();
    this.descriptor = openSync(path, 'r');
    this.size = fstatSync(this.descriptor).size;
  }

  /** Through a window, since the directory is counted in many small steps. */
  at(start: number, length: number): Buffer {
    if (start < this.window.start || start + length > this.window.start + this.window.bytes.length) {
      const bytes = Buffer.allocUnsafe(Math.max(length, WINDOW_BYTES));
      this.window = { start, bytes: bytes.subarray(0, readSync(this.descriptor, bytes, 0, bytes.length, start)) };
    }
    return this.window.bytes.subarray(start - this.window.start, start - this.window.start + length);
  }

  has(signature: string, start: number, length: number): boolean {
    return start >= 0 && start + length <= this.size && this.at(start, length).toString('latin1', 0, 4) === signature;
  }

  override _readStreamForRange(start: number, end: number): Readable {
    if (end - start <= WINDOW_BYTES) {
      const bytes = Buffer.allocUnsafe(end - start);
      return Readable.from([bytes.subarray(0, readSync(this.descriptor, bytes, 0, bytes.length, start))], {
        objectMode: false,
      });
    }
    return createReadStream(this.path, { start, end: end - 1, highWaterMark: WINDOW_BYTES });
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    done: (error: Error | null, count?: number) => void,
  ): void {
    const count = readSync(this.descriptor, buffer, offset, length, position);
    if (position + count === this.endAt + BYTES.end) buffer.fill(0, offset + count - 2, offset + count);
    queueMicrotask(() => done(null, count));
  }

  override close(done: (error: Error | null) => void): void {
    closeSync(this.descriptor);
    done(null);
  }
}

/** Undefined unless the directory that the record names leads up to the record: a zip inside a zip has one too. */
function countEntries(bytes: ZipBytes, endAt: number): number | undefined {
  if (!bytes.has(END, endAt, BYTES.end)) return undefined;
  let [at, stop] = [bytes.at(endAt, BYTES.end).readUInt32LE(16), endAt];
  if (bytes.has(LOCATOR_64, endAt - BYTES.locator64, BYTES.locator64)) {
    stop = Number(bytes.at(endAt - BYTES.locator64, BYTES.locator64).readBigUInt64LE(8));
    if (!bytes.has(END_64, stop, BYTES.end64)) return undefined;
    at = Number(bytes.at(stop, BYTES.end64).readBigUInt64LE(48));
  }
  let count = 0;
  for (; at < stop && bytes.has(ENTRY, at, BYTES.entry); count++) {
    const header = bytes.at(at, BYTES.entry);
    at += BYTES.entry + header.readUInt16LE(28) + header.readUInt16LE(30) + header.readUInt16LE(32);
  }
  return at === stop ? count : undefined;
}

/** Searches back from the end. It stops at an entry's data: behind that, any directory would be only a part's. */
function findDirectory(bytes: ZipBytes): { endAt: number; count: number } {
  for (let stop = bytes.size; stop > 0; stop -= WINDOW_BYTES) {
    const start = Math.max(0, stop - WINDOW_BYTES);
    const text = bytes.at(start, stop - start + 3).toString('latin1');
    const floor = text.lastIndexOf(LOCAL_HEADER);
    for (let at = text.lastIndexOf(END); at > floor; at = at > 0 ? text.lastIndexOf(END, at - 1) : -1) {
      const count = countEntries(bytes, start + at);
      if (count !== undefined) return { endAt: start + at, count };
    }
    if (floor >= 0) break;
  }
  throw new Error('its directory is missing or broken');
}

export async function openZip(path: PathLike): Promise<ZipFile> {
  const bytes = new ZipBytes(path);
  try {
    const { endAt, count } = findDirectory(bytes);
    bytes.endAt = endAt;
    const zip = await fromRandomAccessReaderPromise(bytes, endAt + BYTES.end, {
      decodeStrings: false,
      autoClose: false,
    });
    return Object.assign(zip, { entryCount: count });
  } catch (error) {
    bytes.close(() => {});
    throw error;
  }
}
