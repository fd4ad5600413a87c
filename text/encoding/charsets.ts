import { createRequire } from 'node:module';
import type Iconv from 'iconv-lite';
import { fromWindows1252 } from './windows-1252.js';

const require = createRequire(import.meta.url);
// Loaded on first use: most archives never need it.
const iconv = (): typeof Iconv => require('iconv-lite');

export type WideEncoding = 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

const WIDE_SHAPES: [RegExp, WideEncoding][] = [
  [/^x000x000/, 'utf-32le'],
  [/^000x000x/, 'utf-32be'],
  [/^x0(?:x0x.|x.x0)x.|^x0x.x.x0/, 'utf-16le'],
  [/^0x(?:0x.x|.x0x).x|^0x.x.x0x/, 'utf-16be'],
];

/** UTF-16 or UTF-32, from a byte-order mark or from the zero bytes between the first characters. */
export function wideEncodingOf(bytes: Buffer): WideEncoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes[2] === 0 && bytes[3] === 0 ? 'utf-32le' : 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes.length < 8 || (bytes[0] !== 0 && bytes[1] !== 0)) return undefined;
  if (bytes.readUInt32BE(0) === 0xfeff) return 'utf-32be';
  const shape = Array.from(bytes.subarray(0, 8), (byte) => (byte === 0 ? '0' : 'x')).join('');
  return WIDE_SHAPES.find(([pattern]) => pattern.test(shape))?.[1];
}

export function decodeWide(bytes: Buffer, encoding: WideEncoding): { text: string; isDamaged: boolean } {
  const decoded = iconv().decode(bytes, encoding);
  const text = decoded.toWellFormed();
  return { text, isDamaged: text !== decoded || bytes.length % (encoding.startsWith('utf-16') ? 2 : 4) !== 0 };
}

/** Names that pages give when they really are Windows-1252, or that cannot be true of a page read this far. */
export function meansWindows1252(charset: string): boolean {
  return /^(?:utf.*|unicode.*|ucs.*|(?:us-?)?ascii|iso[-_]?8859[-_]?1|latin-?1|(?:windows|cp)-?1252|binary|hex|base64)$/i.test(
    charset,
  );
}

const iconvName = (charset: string): string =>
  charset.replace(/^x-(mac-?roman|sjis|euc-jp)$/i, '$1').replace(/^mac-roman$/i, 'macroman');

export function isKnownCharset(charset: string): boolean {
  return iconv().encodingExists(iconvName(charset));
}

export function declaredCharset(bytes: Buffer): string | undefined {
  const head = bytes.toString('latin1', 0, 4096);
  return /<(?:meta\s[^<>]{0,200}?charset|\?xml\s[^<>]{0,80}?encoding)\s{0,9}=\s{0,9}["']?([\w-]{1,40})/i.exec(
    head,
  )?.[1];
}

/** Decodes a legacy charset. A word that is not valid in it is read as Windows-1252, so no byte is dropped. */
export function decodeCharset(bytes: Buffer, charset: string): { text: string; isDamaged: boolean } {
  const decode = (part: Buffer): string => iconv().decode(part, iconvName(charset) as Iconv.Encoding);
  const whole = decode(bytes);
  if (!whole.includes('\ufffd')) return { text: whole, isDamaged: false };
  const text = bytes.toString('latin1').replace(/[\x80-\xff][^\t\n\r <>]*/g, (word) => {
    const decoded = decode(Buffer.from(word, 'latin1'));
    return decoded.includes('\ufffd') ? fromWindows1252(word) : decoded;
  });
  return { text, isDamaged: true };
}
