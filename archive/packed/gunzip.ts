// Node's own gunzip takes any byte after the end for damage, and gives nothing of a short file whose checksum is wrong.

import { closeSync, createReadStream, openSync, type PathLike, readSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { constants, crc32, createInflateRaw, inflateRawSync } from 'node:zlib';

const CHUNK_BYTES = 1024 * 1024;
const LONGEST_HEADER = 128 * 1024;
const TRAILER_BYTES = 8;
const FLAG = { checksum: 2, extra: 4, name: 8, comment: 16 };

const damage = (message: string): Error => Object.assign(new Error(message), { code: 'Z_DATA_ERROR' });
const isGzip = (bytes: Buffer): boolean => bytes.toString('latin1', 0, 3) === '\x1f\x8b\x08';

function headerLength(bytes: Buffer): number {
  const flags = bytes[3] ?? 0;
  let at = 10;
  if (flags & FLAG.extra) at += 2 + (bytes[at] ?? 0) + 256 * (bytes[at + 1] ?? 0);
  for (const text of [FLAG.name, FLAG.comment]) if (flags & text) at = bytes.indexOf(0, at) + 1 || bytes.length;
  return flags & FLAG.checksum ? at + 2 : at;
}

function readAt(path: PathLike, start: number, length: number): Buffer {
  const descriptor = openSync(path, 'r');
  const bytes = Buffer.allocUnsafe(length);
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
  } finally {
    closeSync(descriptor);
  }
}

/** Every member of a gzip file, each checked. What follows the last is padding, and is ignored. */
export async function* gunzipped(path: PathLike): AsyncGenerator<Buffer> {
  let at = 0;
  for (let head = readAt(path, at, LONGEST_HEADER); isGzip(head); head = readAt(path, at, LONGEST_HEADER)) {
    const start = at + headerLength(head);
    const inflater = createInflateRaw({ chunkSize: CHUNK_BYTES });
    // An error reaches the reader through the last stream, so the callback has nothing to do.
    pipeline(createReadStream(path, { start, highWaterMark: CHUNK_BYTES }), inflater, () => {});
    let checksum = 0;
    for await (const chunk of inflater) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    const trailer = readAt(path, start + inflater.bytesWritten, TRAILER_BYTES);
    if (trailer.length < TRAILER_BYTES) throw damage('it has no ending');
    if (trailer.readUInt32LE() !== checksum) throw damage('its checksum is wrong');
    at = start + inflater.bytesWritten + TRAILER_BYTES;
  }
}

/** What the first bytes of a gzip file unpack to, as far as they are sound. */
export function gunzippedHead(head: Buffer): Buffer {
  const packed = head.subarray(headerLength(head));
  for (let length = packed.length; length > 0; length >>= 1) {
    try {
      return inflateRawSync(packed.subarray(0, length), { finishFlush: constants.Z_SYNC_FLUSH });
    } catch {
      // The damage may lie in the second half.
    }
  }
  return Buffer.alloc(0);
}
