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

export const WINDOWS_1252 = 'windows-1252';

/** Names that pages give when they really are Windows-1252, or that cannot be true of a page read this far. */
export function meansWindows1252(charset: string): boolean {
  return (
    /^(?:utf.*|unicode.*|ucs.*|(?:us-?)?ascii|iso[-_]?8859[-_]?1|latin-?1|(?:windows|cp)-?1252|binary|hex|base64)$/i.test(
      charset,
    ) || standardName(charset) === WINDOWS_1252
  );
}

/** What a browser takes a label for: `iso-8859-9` is Windows-1254 there, and `x-sjis` is Shift_JIS. */
function standardName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** What a Mac's programs made of Windows-1252. They have no standard names. */
const MAC_MISTAKES = new Map<string, (text: string) => string>([
  // Its mail programs sent the punctuation that Latin-1 lacks as characters that the Mac lacks.
  ['mac-mail', (text) => text.replace(/[³²¹ŒŠ‹\xad]/g, (mark) => '“”’‘…—–'.charAt('³²¹ŒŠ‹\xad'.indexOf(mark)))],
  // The text was opened as Mac Roman and saved as it looked: `donít`, `cafÈ`.
  [
    'mac-misread',
    (text) =>
      text.replace(/[^\0-\x7f]/g, (seen) =>
        fromWindows1252(iconv().encode(seen, 'macintosh').toString('latin1')).replace('?', '\ufffd'),
      ),
  ],
]);

const iconvNames = new Map<string, string>();

function iconvName(charset: string): Iconv.Encoding {
  if (!iconvNames.has(charset)) {
    const name = (standardName(charset) ?? charset).replace(/^x-/i, '').replace(/^mac-?ce$/i, 'maccenteuro');
    iconvNames.set(charset, name.replace(/^win-?(?=125\d$)/i, 'windows-').replace(/^gbk$/, 'gb18030'));
  }
  return iconvNames.get(charset) as Iconv.Encoding;
}

export function isKnownCharset(charset: string): boolean {
  return (
    (MAC_MISTAKES.has(charset) || iconv().encodingExists(iconvName(charset))) &&
    !/^(?:binary|hex|base64)$/i.test(charset)
  );
}

export function declaredCharset(bytes: Buffer): string | undefined {
  const head = bytes.toString('latin1', 0, 4096);
  if (!/charset|encoding/i.test(head)) return undefined;
  return /(?:<meta\s[^<>]{0,200}?charset|<\?xml\s[^<>]{0,80}?encoding|^Content-Type:[^<>]{0,80}?charset)\s{0,9}=\s{0,9}["']?([\w:.-]{1,40})/im.exec(
    head,
  )?.[1];
}

/** With U+FFFD for what is not valid. */
export const decodeStrictly = (bytes: Buffer, charset: string): string =>
  MAC_MISTAKES.get(charset)?.(fromWindows1252(bytes.toString('latin1'))) ?? iconv().decode(bytes, iconvName(charset));

/** Decodes a legacy charset. A word that is not valid in it is read as Windows-1252, so no byte is dropped. */
export function decodeCharset(bytes: Buffer, charset: string): { text: string; isDamaged: boolean } {
  const whole = decodeStrictly(bytes, charset);
  if (!whole.includes('\ufffd')) return { text: whole, isDamaged: false };
  const text = bytes.toString('latin1').replace(/[\x80-\xff][^\t\n\r <>]*/g, (word) => {
    const decoded = decodeStrictly(Buffer.from(word, 'latin1'), charset);
    if (!decoded.includes('\ufffd')) return decoded;
    // In a script with no spaces a word is a whole paragraph, and one bad byte must not garble it.
    return decoded.replaceAll('\ufffd', '').length > 3 * decoded.split('\ufffd').length
      ? decoded
      : fromWindows1252(word);
  });
  return { text, isDamaged: true };
}
