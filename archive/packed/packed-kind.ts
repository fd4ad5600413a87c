import { constants, gunzipSync } from 'node:zlib';

export type PackedKind = 'zip' | 'tar' | 'gzip' | 'bzip2';

export const HEAD_BYTES = 4096;
const UNSUPPORTED = Object.entries({
  'Rar!\x1a': 'RAR',
  '7z\xbc\xaf': '7-Zip',
  '\xfd7zXZ': 'xz',
  '\x28\xb5\x2f\xfd': 'Zstandard',
  StuffIt: 'StuffIt',
});

/** Old tar files have no signature, but every header has a checksum of itself. */
function isTarHeader(head: Buffer): boolean {
  if (head.length < 512 || head[0] === 0) return false;
  const total = head.subarray(0, 512).reduce((bytes, byte, at) => bytes + (at >= 148 && at < 156 ? 0x20 : byte), 0);
  return (
    /^ *[0-7]{4,7}[\0 ]/.test(head.toString('latin1', 148, 156)) &&
    Number.parseInt(head.toString('latin1', 148, 156), 8) === total
  );
}

/** By a file's first bytes, whatever it is called. */
export function packedKind(head: Buffer): PackedKind | undefined {
  const start = head.toString('latin1', 0, 10);
  if (start.startsWith('PK\x03\x04') || start.startsWith('PK\x05\x06')) return 'zip';
  if (start.startsWith('\x1f\x8b\x08')) return 'gzip';
  if (/^BZh[1-9]1AY&SY/.test(start)) return 'bzip2';
  return isTarHeader(head) ? 'tar' : undefined;
}

export const unsupportedKind = (head: Buffer): string | undefined =>
  UNSUPPORTED.find(([signature]) => head.toString('latin1', 0, 8).startsWith(signature))?.[1];

/** What the first bytes of a gzip file unpack to; nothing if they are damaged. */
export function gunzippedHead(head: Buffer): Buffer {
  try {
    return gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return Buffer.alloc(0);
  }
}
