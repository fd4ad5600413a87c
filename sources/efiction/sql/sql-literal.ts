/** What a dump's SET statements say of the strings after them. */
export interface Dialect {
  /** From SET NAMES, in MySQL's spelling. */
  charset?: string;
  /** Under NO_BACKSLASH_ESCAPES. */
  hasPlainBackslashes?: boolean;
}

/** A string or hex literal, still escaped. */
export interface Literal {
  style: "'" | '"' | 'hex';
  /** How the dump said that its strings are written, when this one began. */
  dialect: Dialect;
  /** Where its content is in the dump. */
  start: number;
  length: number;
  /** Its content. Empty if it is longer than the lexer keeps. */
  pieces: Buffer[];
}

export type LiteralStyle = Pick<Literal, 'style' | 'dialect'>;

const BACKSLASH = 0x5c;
const ESCAPED = Uint8Array.from({ length: 256 }, (_, byte) => byte);
for (const [letter, byte] of Object.entries({ 0: 0, b: 8, t: 9, n: 10, r: 13, Z: 26 }))
  ESCAPED[letter.charCodeAt(0)] = byte;

const isShiftJisLead = (byte: number): boolean => (byte >= 0x81 && byte <= 0x9f) || (byte >= 0xe0 && byte <= 0xfc);
const isChineseLead = (byte: number): boolean => byte >= 0x81 && byte <= 0xfe;

export function leadByteTest({ charset = '' }: Dialect): ((byte: number) => boolean) | undefined {
  if (charset === 'sjis' || charset === 'cp932') return isShiftJisLead;
  return charset === 'gbk' || charset === 'gb18030' || charset === 'big5' ? isChineseLead : undefined;
}

/** MySQL's names. Latin-1 and UTF-8 are left out: sites kept every encoding under those. */
const ENCODINGS = new Map(
  Object.entries({
    sjis: 'shift_jis',
    cp932: 'shift_jis',
    ujis: 'euc-jp',
    eucjpms: 'euc-jp',
    gbk: 'gbk',
    gb2312: 'gbk',
    gb18030: 'gb18030',
    big5: 'big5',
    euckr: 'euc-kr',
    latin2: 'iso-8859-2',
    latin5: 'iso-8859-9',
    latin7: 'iso-8859-13',
    greek: 'iso-8859-7',
    hebrew: 'iso-8859-8',
    tis620: 'tis-620',
    koi8r: 'koi8-r',
    koi8u: 'koi8-u',
    cp1250: 'windows-1250',
    cp1251: 'windows-1251',
    cp1256: 'windows-1256',
    cp1257: 'windows-1257',
    cp850: 'cp850',
    cp852: 'cp852',
    cp866: 'cp866',
    macroman: 'macintosh',
    macce: 'maccenteuro',
  }),
);

/** The encoding that a literal is certainly in, if its dump declares one. */
export const encodingOf = ({ style, dialect }: LiteralStyle): string | undefined =>
  style === 'hex' ? undefined : ENCODINGS.get(dialect.charset ?? '');

/** The bytes that a literal's content stands for. */
export function unescapeLiteral(content: Buffer, { style, dialect }: LiteralStyle): Buffer {
  if (style === 'hex') return Buffer.from(content.toString('latin1'), 'hex');
  const quote = style.charCodeAt(0);
  if (!content.includes(BACKSLASH) && !content.includes(quote)) return content;
  const bytes = Buffer.allocUnsafe(content.length);
  const isLead = leadByteTest(dialect);
  let length = 0;
  for (let at = 0; at < content.length; at++) {
    let byte = content[at] as number;
    if (isLead?.(byte) && (content[at + 1] ?? 0) >= 0x40) {
      bytes[length++] = byte;
      byte = content[++at] as number;
    } else if (byte === BACKSLASH && !dialect.hasPlainBackslashes) {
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

export const literalBytes = (literal: Literal): Buffer =>
  unescapeLiteral(literal.pieces.length === 1 ? (literal.pieces[0] as Buffer) : Buffer.concat(literal.pieces), literal);
