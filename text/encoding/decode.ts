import { isUtf8 } from 'node:buffer';
import type { Warning } from '../../model/problems.js';
import { quoted } from '../../support/quoted.js';
import type { Allocate } from '../../support/slab.js';
import { mayBeGarbled, windows1252ToUtf8, withLineFeeds } from '../kernels.js';
import {
  declaredCharset,
  decodeCharset,
  decodeWide,
  isKnownCharset,
  meansWindows1252,
  WINDOWS_1252,
  wideEncodingOf,
} from './charsets.js';
import { repairDoubleEncoding } from './double-encoding.js';
import { type Clues, guessEncoding, OLDER_WESTERN } from './guess-encoding.js';
import { mixedToUtf8, startsByAccident } from './mixed-encoding.js';
import { oddness } from './oddness.js';
import { fromQuotedPrintable } from './quoted-printable.js';
import { glimpse } from './sample.js';
import { fromSevenBit } from './seven-bit.js';
import { fromWindows1252, toWindows1252 } from './windows-1252.js';

export interface DecodeSettings {
  /** What to expect of files that are not UTF-8 and declare no charset. Their bytes must bear it out. */
  fallbackEncoding: string;
  repairDoubleEncoding: boolean;
  /** The archive's, as a standard tag. */
  language?: string;
}

export interface DecodeOptions {
  /** What the dump or the index that holds the text says of it. */
  declared?: string;
  /** The operator's word, which is not questioned. */
  forced?: string;
  /** The same for many files at once, so those that are valid UTF-8 are spared. */
  assumed?: string;
  allocate?: Allocate;
}

export interface Decoded {
  /** Well-formed UTF-8 with LF line ends. It may share memory with the input. */
  utf8: Buffer;
  warnings: Warning[];
  /** What it was read as. */
  encoding: string;
}

const UTF_8 = 'utf-8';
/** With this few bytes outside ASCII, text in another encoding can be valid UTF-8 by chance. */
const CHANCE_BYTES = 16;

/** The faults that a doubtful reading must save before valid UTF-8 is changed for it. */
const LEAST_GAIN = 5;

const isMostlyUtf8 = ({ sequences, strayBytes }: ReturnType<typeof mixedToUtf8>): boolean => sequences > 4 * strayBytes;
const fromText = (text: string): Buffer => withLineFeeds(Buffer.from(text));
const specific = (charset: string | undefined): string | undefined =>
  charset === undefined || meansWindows1252(charset) || !isKnownCharset(charset) ? undefined : charset;

/** `Её` in Windows-1251 is valid UTF-8 too. */
const isUtf8ByChance = (bytes: Buffer, declared: string): boolean =>
  bytes.filter((byte) => byte > 0x7f).length <= CHANCE_BYTES &&
  !/[’“”…–—]|[a-z][À-ÿ]/.test(bytes.toString()) &&
  oddness(decodeCharset(bytes, declared).text).faults === 0 &&
  !/\p{L}{3}/u.test(bytes.toString().replace(/[a-z]/gi, ' '));

/** Reads one text, and notes what it took it for and any doubt. */
class Decoder {
  readonly warnings: Warning[] = [];
  encoding = UTF_8;

  constructor(
    private readonly settings: DecodeSettings,
    private readonly options: DecodeOptions,
  ) {}

  read(input: Buffer): Buffer {
    const wide = wideEncodingOf(input);
    if (wide) {
      const { text, isDamaged } = decodeWide(input, wide);
      if (isDamaged) this.doubt(`The ${wide} text has broken characters`, text);
      const utf8 = this.mended(fromText(text));
      this.encoding = wide;
      return utf8;
    }
    const hasMark = input[0] === 0xef && input[1] === 0xbb && input[2] === 0xbf;
    const bytes = hasMark ? input.subarray(3) : input;
    const { forced, assumed } = this.options;
    const told = forced ?? (assumed && !isUtf8(bytes) ? assumed : undefined);
    return told ? this.as(told, bytes) : this.unknown(bytes, hasMark);
  }

  private unknown(bytes: Buffer, hasMark = false, mayBeMail = true): Buffer {
    // One pass settles the usual cases: it gives up at the first sign of UTF-8, and ASCII is the same either way.
    const plain = windows1252ToUtf8(bytes, this.options.allocate ?? Buffer.allocUnsafe);
    if (plain?.highBytes === 0) {
      const shifted = fromSevenBit(plain.utf8, () => declaredCharset(bytes));
      if (shifted !== undefined) return Buffer.from(shifted);
      const unquoted = mayBeMail && fromQuotedPrintable(plain.utf8);
      if (!unquoted) return plain.utf8;
      this.warnings.push({
        code: 'double-encoded',
        message: 'The text was quoted-printable, as mail sends it, and was decoded.',
      });
      return this.unknown(unquoted, false, false);
    }
    if (!plain && isUtf8(bytes)) return this.fromUtf8(bytes, hasMark);
    const clues = this.cluesTo(bytes);
    if (plain && !plain.hasOddBytes && !clues.declared && !clues.fallback) {
      this.encoding = WINDOWS_1252;
      return plain.utf8;
    }
    const guess = !plain && (hasMark || isMostlyUtf8(mixedToUtf8(bytes))) ? undefined : guessEncoding(bytes, clues);
    if (guess?.isDoubtful) this.doubt(`It was read as ${guess.encoding}, which is a guess`, guess.text);
    if (guess && guess.encoding !== WINDOWS_1252) return this.as(guess.encoding, bytes);
    this.encoding = WINDOWS_1252;
    return plain?.utf8 ?? this.mended(this.as(WINDOWS_1252, bytes));
  }

  private cluesTo(bytes: Buffer): Clues {
    const { fallbackEncoding, language } = this.settings;
    const declared = specific(this.options.declared) ?? specific(declaredCharset(bytes));
    return {
      declared,
      isVouchedFor: declared === this.options.declared && declared !== undefined,
      fallback: specific(this.options.assumed ?? fallbackEncoding),
      language,
    };
  }

  private as(encoding: string, bytes: Buffer): Buffer {
    this.encoding = encoding;
    if (!meansWindows1252(encoding) || /^(?:utf-?(?:16|32)|ucs)/i.test(encoding)) {
      const { text, isDamaged } = decodeCharset(bytes, encoding);
      if (isDamaged) this.doubt(`It was read as ${encoding}, and some of its bytes are not that`, text);
      return fromText(text);
    }
    if (this.options.forced && !/^utf/i.test(encoding)) return fromText(fromWindows1252(bytes.toString('latin1')));
    if (this.options.forced && isUtf8(bytes)) return withLineFeeds(bytes);
    const { utf8, sequences, strayBytes } = mixedToUtf8(bytes);
    if (sequences > 0 && strayBytes > 0)
      this.warnings.push({
        code: 'mixed-encoding',
        message: 'The text mixes UTF-8 and Windows-1252; each part was read as such.',
      });
    return withLineFeeds(utf8);
  }

  private fromUtf8(bytes: Buffer, hasMark: boolean): Buffer {
    const declared = specific(this.options.declared);
    if (declared && isUtf8ByChance(bytes, declared)) return this.as(declared, bytes);
    if (!hasMark && startsByAccident(bytes) && mixedToUtf8(bytes).sequences === 0) return this.as(WINDOWS_1252, bytes);
    return this.mended(withLineFeeds(bytes, this.options.allocate));
  }

  /** Valid UTF-8 is no proof of right text: a program may have made it from bytes that it took for Latin-1. */
  private mended(utf8: Buffer): Buffer {
    if (!mayBeGarbled(utf8)) return utf8;
    const original = utf8.toString();
    const behind = this.behindLatin1(original);
    if (behind !== undefined) return Buffer.from(behind);
    const single = this.settings.repairDoubleEncoding ? repairDoubleEncoding(original) : original;
    if (single !== original)
      this.warnings.push({ code: 'double-encoded', message: 'Text that was encoded as UTF-8 twice was repaired.' });
    const text = fromWindows1252(single);
    return text === original ? utf8 : Buffer.from(text);
  }

  private behindLatin1(text: string): string | undefined {
    const view = toWindows1252(text);
    if (!this.settings.repairDoubleEncoding || /[^\0-\xff]/.test(view)) return undefined;
    const bytes = Buffer.from(view, 'latin1');
    if (isMostlyUtf8(mixedToUtf8(bytes))) return undefined;
    const clues = this.cluesTo(bytes);
    const { encoding, isDoubtful, gain, text: sample } = guessEncoding(bytes, clues);
    const isNamed = encoding === this.options.declared || encoding === clues.fallback;
    if (encoding === WINDOWS_1252 || (isDoubtful && gain < LEAST_GAIN && !isNamed)) return undefined;
    const reread = decodeCharset(bytes, encoding).text;
    if (reread === text) return undefined;
    if (isDoubtful)
      this.doubt(`It is UTF-8, but seems to be ${encoding} that was taken for Latin-1, and was read so`, sample);
    else if (!isNamed)
      this.warnings.push({
        code: 'double-encoded',
        message: `It was ${encoding} that had been taken for Latin-1, and was repaired: ${quoted(glimpse(sample))}.`,
      });
    this.encoding = encoding;
    return reread;
  }

  private doubt(reason: string, text: string): void {
    if (!this.warnings.some(({ code }) => code === 'doubtful-encoding'))
      this.warnings.push({ code: 'doubtful-encoding', message: `${reason}: ${quoted(glimpse(text))}.` });
  }
}

/** Any bytes as UTF-8, by the rules in docs/encodings.md. It never throws. */
export function decode(input: Buffer, settings: DecodeSettings, options: DecodeOptions = {}): Decoded {
  const decoder = new Decoder(settings, options);
  return { utf8: decoder.read(input), warnings: decoder.warnings, encoding: decoder.encoding };
}

/** decode, for short values that are wanted as strings. */
export function decodeText(
  input: Buffer,
  settings: DecodeSettings,
  options?: DecodeOptions,
): { text: string; warnings: Warning[] } {
  const { utf8, warnings } = decode(input, settings, options);
  return { text: utf8.toString(), warnings };
}

/** The encoding that many short values share, which is plain from all of them where no one of them shows it. */
export function prevailingEncoding(values: Buffer[], settings: DecodeSettings): string | undefined {
  const { encoding, warnings } = decode(Buffer.concat(values.flatMap((value) => [value, Buffer.from('\n')])), settings);
  return warnings.some(({ code }) => code === 'doubtful-encoding') || OLDER_WESTERN.includes(encoding)
    ? undefined
    : specific(encoding);
}
