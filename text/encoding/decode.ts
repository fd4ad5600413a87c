import { isUtf8 } from 'node:buffer';
import type { Warning } from '../../model/problems.js';
import type { Allocate } from '../../support/slab.js';
import { mayBeDoubleEncoded, windows1252ToUtf8, withLineFeeds } from '../kernels.js';
import {
  declaredCharset,
  decodeCharset,
  decodeWide,
  isKnownCharset,
  meansWindows1252,
  wideEncodingOf,
} from './charsets.js';
import { repairDoubleEncoding } from './double-encoding.js';
import { mixedToUtf8 } from './mixed-encoding.js';

export interface DecodeSettings {
  /** For files that are not UTF-8 and declare no charset. */
  fallbackEncoding: string;
  repairDoubleEncoding: boolean;
}

export interface Decoded {
  /** Well-formed UTF-8 with LF line ends. It may share memory with the input. */
  utf8: Buffer;
  warnings: Warning[];
}

const fromText = (text: string): Buffer => withLineFeeds(Buffer.from(text));

function decodeMixed(bytes: Buffer, warnings: Warning[]): Buffer {
  const { utf8, holdsUtf8 } = mixedToUtf8(bytes);
  if (holdsUtf8)
    warnings.push({
      code: 'mixed-encoding',
      message: 'The text mixes UTF-8 and Windows-1252; each part was read as such.',
    });
  return withLineFeeds(utf8);
}

/** Signs of Mac Roman (`itÕs`, `cafŽ`), of DOS or Central European text (`caf‚`, `gêœl¹`), or of another alphabet. */
function looksLikeAnotherCharset(bytes: Buffer): boolean {
  return /[\x81\x8d\x8f\x90\x9d]|[a-z][\xd5\x8e\x82]|[a-z][\x8b\xb3\xb9\xbf][a-z\xe0-\xff]|[\s>]\xd2[A-Z][a-z]|[\xc0-\xff]{5}/.test(
    bytes.toString('latin1'),
  );
}

function decodeLegacy(
  bytes: Buffer,
  plain: ReturnType<typeof windows1252ToUtf8>,
  settings: DecodeSettings,
  warnings: Warning[],
): Buffer {
  const declared = declaredCharset(bytes);
  const isSpecific = declared !== undefined && !meansWindows1252(declared);
  const isUsable = isSpecific && isKnownCharset(declared);
  if (isSpecific && !isUsable) {
    warnings.push({
      code: 'doubtful-encoding',
      message: `The declared charset "${declared}" is unknown and was ignored.`,
    });
  }
  const charset = isUsable ? declared : settings.fallbackEncoding;
  if (!meansWindows1252(charset)) {
    const { text, isDamaged } = decodeCharset(bytes, charset);
    if (isDamaged) {
      warnings.push({
        code: 'doubtful-encoding',
        message: `Some words are not ${charset} and were read as Windows-1252.`,
      });
    }
    return fromText(text);
  }

  const utf8 = plain?.utf8 ?? decodeMixed(bytes, warnings);
  const isSuspect = plain ? plain.hasOddBytes || plain.highBytes * 16 > bytes.length : warnings.length === 0;
  if (isSuspect && looksLikeAnotherCharset(bytes)) {
    warnings.push({
      code: 'doubtful-encoding',
      message: 'The text was read as Windows-1252 but looks like another encoding.',
    });
  }
  return plain ? utf8 : repaired(utf8, settings, warnings);
}

function repaired(utf8: Buffer, settings: DecodeSettings, warnings: Warning[]): Buffer {
  if (!settings.repairDoubleEncoding || !mayBeDoubleEncoded(utf8)) return utf8;
  const text = utf8.toString();
  const mended = repairDoubleEncoding(text);
  if (mended === text) return utf8;
  warnings.push({ code: 'double-encoded', message: 'Text that was encoded as UTF-8 twice was repaired.' });
  return Buffer.from(mended);
}

/** Any bytes as UTF-8, by the rules in docs/formats.md. It never throws and drops no byte but a byte-order mark. */
export function decode(input: Buffer, settings: DecodeSettings, allocate: Allocate = Buffer.allocUnsafe): Decoded {
  const warnings: Warning[] = [];
  const wide = wideEncodingOf(input);
  if (wide) {
    const { text, isDamaged } = decodeWide(input, wide);
    if (isDamaged) warnings.push({ code: 'doubtful-encoding', message: `The ${wide} text has broken characters.` });
    return { utf8: repaired(fromText(text), settings, warnings), warnings };
  }
  const hasMark = input[0] === 0xef && input[1] === 0xbb && input[2] === 0xbf;
  const bytes = hasMark ? input.subarray(3) : input;
  // One pass settles the usual cases: it gives up at the first sign of UTF-8, and ASCII is the same either way.
  const plain = windows1252ToUtf8(bytes, allocate);
  if (plain?.highBytes === 0) return { utf8: plain.utf8, warnings };
  if (!plain && isUtf8(bytes)) return { utf8: repaired(withLineFeeds(bytes, allocate), settings, warnings), warnings };
  if (hasMark) return { utf8: repaired(decodeMixed(bytes, warnings), settings, warnings), warnings };
  return { utf8: decodeLegacy(bytes, plain, settings, warnings), warnings };
}

/** decode, for short values that are wanted as strings. */
export function decodeText(input: Buffer, settings: DecodeSettings): { text: string; warnings: Warning[] } {
  const { utf8, warnings } = decode(input, settings);
  return { text: utf8.toString(), warnings };
}
