import type { PageText } from './page-text.js';
import type { PlacedLine } from './split-lines.js';

/** About one letter in 2^6 ends a print: a fingerprint of the letters up to it. */
const SAMPLING_BITS = 6;
/** Each letter shifts the hash by one bit, so a print is of the last 32. */
const WINDOW = 32;

/**
 * A fixed, well-mixed number for each byte of a letter, the same for either case. Other bytes have 0, and are skipped.
 */
const MIXED = Int32Array.from({ length: 256 }, (_, byte) => {
  const letter = byte < 0x80 ? byte | 0x20 : byte;
  if (byte < 0x80 && (letter < 0x61 || letter > 0x7a)) return 0;
  const spread = Math.imul(letter ^ (letter << 11), 0x9e3779b1);
  return Math.imul(spread ^ (spread >>> 15), 0x85ebca6b) | 1;
});

/**
 * A sample of hashes of the letters in some lines. Which places are sampled depends on the letters alone, so a text has
 * the same prints on every page that holds it, however it is marked up or wrapped there.
 */
export function printsOf({ utf8 }: PageText, lines: PlacedLine[]): Int32Array {
  const prints: number[] = [];
  let [hash, letters] = [0, 0];
  for (const { pieces } of lines) {
    for (let piece = 0; piece < pieces.length; piece += 2) {
      for (let at = pieces[piece] as number, end = pieces[piece + 1] as number; at < end; at++) {
        const mixed = MIXED[utf8[at] as number] as number;
        if (mixed === 0) continue;
        hash = ((hash << 1) + mixed) | 0;
        if (++letters >= WINDOW && hash >>> (32 - SAMPLING_BITS) === 0) prints.push(hash);
      }
    }
  }
  return Int32Array.from(prints);
}
