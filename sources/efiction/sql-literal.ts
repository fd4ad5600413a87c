import type { Literal } from './sql-lexer.js';

const BACKSLASH = 0x5c;
const ESCAPED = Uint8Array.from({ length: 256 }, (_, byte) => byte);
for (const [letter, byte] of Object.entries({ 0: 0, b: 8, t: 9, n: 10, r: 13, Z: 26 }))
  ESCAPED[letter.charCodeAt(0)] = byte;

/** The bytes that a literal's content stands for. */
export function unescapeLiteral(content: Buffer, style: Literal['style']): Buffer {
  if (style === 'hex') return Buffer.from(content.toString('latin1'), 'hex');
  const quote = style.charCodeAt(0);
  if (!content.includes(BACKSLASH) && !content.includes(quote)) return content;
  const bytes = Buffer.allocUnsafe(content.length);
  let length = 0;
  for (let at = 0; at < content.length; at++) {
    let byte = content[at] as number;
    if (byte === BACKSLASH) {
      const next = content[at + 1] ?? BACKSLASH;
      // MySQL keeps the backslash of \% and \_.
      if (next !== 0x25 && next !== 0x5f) {
        byte = ESCAPED[next] as number;
        at++;
      }
    } else if (byte === quote) at++;
    bytes[length++] = byte;
  }
  return bytes.subarray(0, length);
}

export const literalBytes = ({ pieces, style }: Literal): Buffer =>
  unescapeLiteral(pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces), style);
