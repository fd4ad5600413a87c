import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, type PathLike, readSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { builtFile } from '../../support/built-file.js';

interface Bunzip {
  decode(input: object, output: { writeByte(byte: number): void }, isMultistream: boolean): void;
}

const CHUNK_BYTES = 256 * 1024;

/** Unpacks a bzip2 file in one go, holding up the process. `take` returns false when it has had enough. */
export function bunzip(path: PathLike, take: (chunk: Buffer) => boolean, chunkBytes = CHUNK_BYTES): void {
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
  // The library calls this only for the four bytes that start a stream. Any others after a whole one are padding.
  const read = (magic: Buffer): number => {
    for (let count = 0; count < magic.length; count++) magic[count] = eof() ? 0 : readByte();
    if (magic.toString('latin1').startsWith('BZh')) return magic.length;
    take(unpacked.subarray(0, written));
    throw enough;
  };
  try {
    library.decode(Object.assign(new Stream(), { eof, read, readByte }), { writeByte }, true);
    take(unpacked.subarray(0, written));
  } catch (error) {
    if (error !== enough) throw error;
  } finally {
    closeSync(descriptor);
  }
}

export async function* bunzipped(path: PathLike): AsyncGenerator<Buffer> {
  const child = spawn(
    process.execPath,
    [builtFile('archive/packed/bunzip-process.js'), realpathSync.native(path, 'hex')],
    {
      stdio: ['ignore', 'pipe', 'ignore'],
    },
  );
  const closed = once(child, 'close');
  try {
    yield* child.stdout;
    if ((await closed)[0] !== 0) throw new Error('bzip2 data is wrong');
  } finally {
    child.kill();
  }
}

export function bunzipHead(path: PathLike, length: number): Buffer {
  let head = Buffer.alloc(0);
  const take = (chunk: Buffer): boolean => {
    head = Buffer.from(chunk);
    return false;
  };
  try {
    bunzip(path, take, length);
  } catch {
    // Unpacking it will say what is wrong.
  }
  return head;
}
