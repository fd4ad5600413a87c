import type { LiteralStyle } from './sql-literal.js';
import { leadByteTest } from './sql-literal.js';

const BACKSLASH = 0x5c;
const isHexByte = (byte: number): boolean => ((byte | 0x20) - 0x61) >>> 0 < 6 || (byte - 0x30) >>> 0 < 10;

export function hexEnd(bytes: Buffer, from: number): { end: number; isClosed: boolean } {
  let end = from;
  while (end < bytes.length && isHexByte(bytes[end] ?? 0)) end++;
  return { end, isClosed: end < bytes.length };
}

/** If the string is not closed, `end` leaves out a last backslash or quote, whose meaning is not yet known. */
export function stringEnd(
  bytes: Buffer,
  from: number,
  { style, dialect }: LiteralStyle,
): { end: number; isClosed: boolean } {
  const quote = style.charCodeAt(0);
  const isLead = leadByteTest(dialect);
  if (isLead) return wideStringEnd(bytes, from, quote, isLead);
  const isEscaped = (at: number): boolean => {
    if (dialect.hasPlainBackslashes) return false;
    let start = at;
    while (start > from && bytes[start - 1] === BACKSLASH) start--;
    return (at - start) % 2 === 1;
  };
  for (let at = bytes.indexOf(quote, from); at >= 0; at = bytes.indexOf(quote, at + 1)) {
    if (isEscaped(at)) continue;
    if (bytes[at + 1] !== quote) return { end: at, isClosed: at + 1 < bytes.length };
    at++;
  }
  return { end: isEscaped(bytes.length) ? bytes.length - 1 : bytes.length, isClosed: false };
}

/** For character sets in which a character's second byte may look like a backslash. */
function wideStringEnd(
  bytes: Buffer,
  from: number,
  quote: number,
  isLead: (byte: number) => boolean,
): { end: number; isClosed: boolean } {
  for (let at = from; at < bytes.length; at++) {
    const [byte = 0, next] = [bytes[at], bytes[at + 1]];
    if (byte !== quote && byte !== BACKSLASH && !isLead(byte)) continue;
    if (next === undefined) return { end: at, isClosed: false };
    if (byte === quote && next !== quote) return { end: at, isClosed: true };
    if (byte < 0x80 || next >= 0x40) at++;
  }
  return { end: bytes.length, isClosed: false };
}
