import { closeSync, openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';

interface Bunzip {
  decode(input: object, output: { writeByte(byte: number): void }, isMultistream: boolean): void;
}

const CHUNK_BYTES = 256 * 1024;

/** Unpacks a bzip2 file in one go, holding up the process. `take` returns false when it has had enough. */
export function bunzip(path: string, take: (chunk: Buffer) => boolean, chunkBytes = CHUNK_BYTES): void {
  const library: Bunzip = createRequire(import.meta.url)('seek-bzip');
  const Stream: new () => object = createRequire(import.meta.url)('seek-bzip/lib/stream.js');
  const descriptor = openSync(path, 'r');
  const [packed, unpacked] = [Buffer.alloc(CHUNK_BYTES), Buffer.alloc(chunkBytes)];
  const enough = new Error('enough');
  let [at, filled, written] = [0, 0, 0];
  const eof = (): boolean => {
    if (at === filled) [at, filled] = [0, readSync(descriptor, packed)];
    return filled === 0;
  };
  const readByte = (): number => {
    if (eof()) throw new Error('it has no ending');
    return packed[at++] as number;
  };
  const writeByte = (byte: number): void => {
    unpacked[written++] = byte;
    if (written < chunkBytes) return;
    written = 0;
    if (!take(unpacked)) throw enough;
  };
  try {
    library.decode(Object.assign(new Stream(), { eof, readByte }), { writeByte }, true);
    take(unpacked.subarray(0, written));
  } catch (error) {
    if (error !== enough) throw error;
  } finally {
    closeSync(descriptor);
  }
}
