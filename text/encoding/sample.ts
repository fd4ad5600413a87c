/** What English in Windows-1252 is made of, beyond ASCII: quotes, dashes, dots, a hard space, © and a few accents. */
export const EVERYDAY_BYTES = [0x85, 0x91, 0x92, 0x93, 0x94, 0x96, 0x97, 0xa0, 0xa9, 0xe7, 0xe9, 0xef];

const UNUSUAL_BYTE = new RegExp(`[^\\0-\\x7f${String.fromCharCode(...EVERYDAY_BYTES)}]`);
const MOST_BYTES = 4096;
const MOST_EVERYDAY_PIECES = 40;
const CONTEXT_BYTES = 24;

/**
 * The passages of a text that are not ASCII, each with a little of what surrounds it, and no tags. Passages end at
 * ASCII's spaces and brackets, which are no part of a character in any encoding that we guess.
 */
export function sampleOf(bytes: Buffer): Buffer {
  const view = bytes.toString('latin1');
  const passage = /[\x80-\xff][^\t\n\r <>]{0,2000}(?:[\t\n\r ][ -;=?-~]{0,24}(?=[\t\n\r <]|$))?/g;
  let sample = '';
  let everydayPieces = 0;
  let end = 0;
  for (let found = passage.exec(view); found && sample.length < MOST_BYTES; found = passage.exec(view)) {
    if (UNUSUAL_BYTE.test(found[0]) || everydayPieces++ < MOST_EVERYDAY_PIECES) {
      const before = view.slice(Math.max(end, found.index - CONTEXT_BYTES), found.index);
      const isJoined = end >= found.index - CONTEXT_BYTES && !before.includes('>');
      sample += `${isJoined ? '' : ' '}${before.slice(before.lastIndexOf('>') + 1)}${found[0]}`;
    }
    end = passage.lastIndex;
  }
  return Buffer.from(sample, 'latin1');
}

/** A few words that show how a text was read. */
export function glimpse(text: string): string {
  const at = Math.max(0, text.search(/[^\0-\x7f“”‘’…–—\xa0©]/));
  return text
    .slice(Math.max(0, at - 15), at + 35)
    .replace(/\s+/g, ' ')
    .trim()
    .toWellFormed();
}
