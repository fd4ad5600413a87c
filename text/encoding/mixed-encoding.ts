import { endsInPunctuation, fromWindows1252 } from './windows-1252.js';

const AS_UTF8 = Array.from({ length: 256 }, (_, byte) => Buffer.from(fromWindows1252(String.fromCharCode(byte))));

/** The length of the well-formed multi-byte UTF-8 sequence at a position, or 0. */
function sequenceLength(bytes: Buffer, at: number): number {
  const lead = bytes[at] ?? 0;
  const second = bytes[at + 1] ?? 0;
  const length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  const least = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const most = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  if (second < least || second > most) return 0;
  for (let next = 2; next < length; next++) if (((bytes[at + next] ?? 0) & 0xc0) !== 0x80) return 0;
  return length;
}

/** `é…”` and `ß”` in Windows-1252 happen to be well-formed UTF-8, for characters that never follow a Latin word. */
function isAccidental(bytes: Buffer, at: number, length: number): boolean {
  const sequence = bytes.toString('latin1', at, at + length);
  if (!endsInPunctuation(sequence) || sequenceLength(bytes, at + length) > 0) return false;
  const before = bytes.toString('latin1', Math.max(0, at - 2), at);
  const endsAWord =
    /^[\xc7\xc9-\xcd\xd2-\xd6\xd9-\xe1\xe3-\xed]|^\xc8(?![\x99\x9b])/.test(sequence) && /[a-z]$/i.test(before);
  const isAWord =
    /^(?:[\xc9\xe0\xe8\xe9]\xa0|[\xc8\xc9][\x85\xbb]|\xc9\x94)/.test(sequence) && /(?:^|[\s>"\x93\xab])$/.test(before);
  // `HYVÄ…` would be `HYVą`, a small letter after capitals.
  const endsCapitals = /^[A-Z]{2}$/.test(before) && /^\p{Ll}$/u.test(bytes.toString('utf8', at, at + length));
  const next = String.fromCharCode(bytes[at + length] ?? 0);
  return endsAWord
    ? !(length === 2 && /[a-z]/.test(before.slice(-1)) && /^[\xc9-\xcd]/.test(sequence))
    : (isAWord || endsCapitals) && !/[a-z]/.test(next);
}

/** Whether the first character outside ASCII is UTF-8 only by accident. Then the rest is worth a look. */
export function startsByAccident(utf8: Buffer): boolean {
  let at = 0;
  while (at < utf8.length && (utf8[at] as number) < 0x80) at++;
  return at < utf8.length && isAccidental(utf8, at, sequenceLength(utf8, at));
}

/** Windows-1252 as UTF-8, keeping the UTF-8 sequences that are in it already. */
export function mixedToUtf8(bytes: Buffer): { utf8: Buffer; sequences: number; strayBytes: number } {
  const utf8 = Buffer.allocUnsafe(3 * bytes.length);
  let size = 0;
  let sequences = 0;
  let strayBytes = 0;
  for (let at = 0; at < bytes.length; ) {
    const byte = bytes[at] as number;
    const length = byte < 0x80 ? 1 : sequenceLength(bytes, at);
    if (length === 1 || (length > 1 && !isAccidental(bytes, at, length))) {
      if (length > 1) sequences++;
      for (const end = at + length; at < end; ) utf8[size++] = bytes[at++] as number;
    } else {
      const converted = AS_UTF8[byte] as Buffer;
      for (let next = 0; next < converted.length; next++) utf8[size++] = converted[next] as number;
      at++;
      strayBytes++;
    }
  }
  return { utf8: utf8.subarray(0, size), sequences, strayBytes };
}
