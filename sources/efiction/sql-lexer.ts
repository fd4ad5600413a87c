/** A string or hex literal, still escaped. */
export interface Literal {
  style: "'" | '"' | 'hex';
  /** Where its content is in the dump. */
  start: number;
  length: number;
  /** Its content. Empty if it is longer than the lexer keeps. */
  pieces: Buffer[];
}

export type Token = { word: string } | { name: string } | { mark: string } | Literal;

const LONGEST_WORD = 1024;
const [LINE_FEED, BACKSLASH, BACKTICK] = [0x0a, 0x5c, 0x60];
/** Where reading can go on after damage: a line that starts a statement or a row. */
const FRESH_START = /\n(?:(?:INSERT|REPLACE|CREATE) |\(["']?\d)/i;
const FRESH_START_BYTES = 10;

const isWordByte = (byte: number): boolean =>
  ((byte | 0x20) - 0x61) >>> 0 < 26 || (byte - 0x30) >>> 0 < 10 || byte === 0x5f || byte === 0x24 || byte > 0x7f;
const isHexByte = (byte: number): boolean => ((byte | 0x20) - 0x61) >>> 0 < 6 || (byte - 0x30) >>> 0 < 10;

/** Splits a stream of SQL into tokens, in bounded memory. Comments, conditional ones included, are dropped. */
export class SqlLexer {
  line = 1;
  private mode: 'code' | 'line-comment' | 'block-comment' | 'damaged' = 'code';
  private literal: Literal | undefined;
  /** The bytes at the end of the last chunk whose meaning depends on the next. */
  private carried: Buffer = Buffer.alloc(0);
  /** The offset of `carried` in the dump. */
  private offset = 0;

  constructor(
    private readonly longestKept: number,
    private readonly onToken: (token: Token) => void,
  ) {}

  get isInsideLiteral(): boolean {
    return this.literal !== undefined;
  }

  /** Ignores everything up to a fresh start, since after a stray quote no quote can be trusted. */
  skipDamage(): void {
    this.mode = 'damaged';
  }

  push(chunk: Buffer): void {
    const bytes = this.carried.length > 0 ? Buffer.concat([this.carried, chunk]) : chunk;
    let at = this.offset === 0 && bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? 3 : 0;
    while (at < bytes.length) {
      const [mode, literal] = [this.mode, this.literal];
      const next = literal
        ? this.readLiteral(bytes, at, literal)
        : mode === 'code'
          ? this.readCode(bytes, at)
          : this.skip(bytes, at);
      if (next === at && mode === this.mode && literal === this.literal) break;
      at = next;
    }
    this.carried = bytes.subarray(at);
    this.offset += at;
  }

  /** Lets a token that ends the dump be complete. */
  end(): void {
    this.push(Buffer.from('   '));
  }

  // Each step returns the position that it reached. No progress means that it needs the next chunk.

  private readCode(bytes: Buffer, at: number): number {
    const byte = bytes[at] ?? 0;
    if (byte <= 0x20) {
      if (byte === LINE_FEED) this.line++;
      return at + 1;
    }
    if (at + 2 >= bytes.length) return at;
    const second = bytes[at + 1];
    if (byte === 0x27 || byte === 0x22) return this.begin(byte === 0x27 ? "'" : '"', at + 1);
    if (byte === 0x30 && second === 0x78) return this.begin('hex', at + 2);
    if (byte === 0x23 || (byte === 0x2d && second === 0x2d)) return this.enter('line-comment', at + 1);
    if (byte === 0x2f && second === 0x2a) return this.enter('block-comment', at + 2);
    if (byte !== BACKTICK && !isWordByte(byte)) {
      this.onToken({ mark: String.fromCharCode(byte) });
      return at + 1;
    }
    const continues = byte === BACKTICK ? (next: number) => next !== BACKTICK && next !== LINE_FEED : isWordByte;
    let end = at + 1;
    while (end < bytes.length && end - at < LONGEST_WORD && continues(bytes[end] ?? 0)) end++;
    if (end === bytes.length) return at;
    this.onToken(
      byte === BACKTICK ? { name: bytes.toString('utf8', at + 1, end) } : { word: bytes.toString('utf8', at, end) },
    );
    return byte === BACKTICK && bytes[end] === BACKTICK ? end + 1 : end;
  }

  private begin(style: Literal['style'], at: number): number {
    this.literal = { style, start: this.offset + at, length: 0, pieces: [] };
    return at;
  }

  private enter(mode: SqlLexer['mode'], at: number): number {
    this.mode = mode;
    return at;
  }

  private readLiteral(bytes: Buffer, at: number, literal: Literal): number {
    const { end, isClosed } =
      literal.style === 'hex' ? hexEnd(bytes, at) : stringEnd(bytes, at, literal.style.charCodeAt(0));
    const piece = bytes.subarray(at, end);
    literal.length += piece.length;
    if (literal.length > this.longestKept) literal.pieces = [];
    else literal.pieces.push(piece);
    this.countLines(piece);
    if (!isClosed) return end;
    this.literal = undefined;
    this.onToken(literal);
    return literal.style === 'hex' ? end : end + 1;
  }

  private skip(bytes: Buffer, at: number): number {
    const { mode } = this;
    const found =
      mode === 'damaged'
        ? findFreshStart(bytes, at)
        : mode === 'line-comment'
          ? findLineEnd(bytes, at)
          : bytes.indexOf('*/', at);
    const end =
      found >= 0
        ? found + (mode === 'block-comment' ? 2 : 0)
        : Math.max(at, bytes.length - (mode === 'damaged' ? FRESH_START_BYTES : 1));
    this.countLines(bytes.subarray(at, end));
    if (found >= 0) this.mode = 'code';
    return end;
  }

  private countLines(bytes: Buffer): void {
    for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, at + 1)) this.line++;
  }
}

function findLineEnd(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) if (bytes[at] === LINE_FEED || bytes[at] === 0x0d) return at;
  return -1;
}

function findFreshStart(bytes: Buffer, from: number): number {
  let at = bytes.indexOf(LINE_FEED, from);
  while (at >= 0 && FRESH_START.exec(bytes.toString('latin1', at, at + FRESH_START_BYTES))?.index !== 0)
    at = bytes.indexOf(LINE_FEED, at + 1);
  return at;
}

function hexEnd(bytes: Buffer, from: number): { end: number; isClosed: boolean } {
  let end = from;
  while (end < bytes.length && isHexByte(bytes[end] ?? 0)) end++;
  return { end, isClosed: end < bytes.length };
}

/** If the string is not closed, `end` leaves out a last backslash or quote, whose meaning is not yet known. */
function stringEnd(bytes: Buffer, from: number, quote: number): { end: number; isClosed: boolean } {
  const isEscaped = (at: number): boolean => {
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
