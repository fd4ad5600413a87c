import { closeSync, openSync, type PathLike, readSync } from 'node:fs';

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
export function isTarHeader(head: Buffer): boolean {
  if (head.length < 512 || head[0] === 0) return false;
  const written = head.toString('latin1', 148, 156);
  if (!/^ *[0-7]{4,7}[\0 ]/.test(written)) return false;
  let [unsigned, signed] = [0, 0];
  for (let at = 0; at < 512; at++) {
    const byte = at >= 148 && at < 156 ? 0x20 : (head[at] as number);
    unsigned += byte;
    // Some old programs added the bytes of a name beyond ASCII as negative numbers.
    signed += (byte << 24) >> 24;
  }
  return [unsigned, signed].includes(Number.parseInt(written, 8));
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

export function readFileHead(path: PathLike): Buffer {
  const descriptor = openSync(path, 'r');
  const head = Buffer.alloc(HEAD_BYTES);
  try {
    return head.subarray(0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}
