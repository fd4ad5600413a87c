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

export interface LexerListener {
  onToken(token: Token): void;
  /** A line that starts one of the site's INSERTs was met inside a string, which it has ended, or inside a comment. */
  onHiddenInsert(inside: 'string' | 'comment'): void;
}

const LONGEST_WORD = 1024;
const [LINE_FEED, BACKSLASH, BACKTICK] = [0x0a, 0x5c, 0x60];
/** Where reading can go on after damage: a line that starts a statement or a row. */
const FRESH_START = /\n(?:(?:INSERT|REPLACE|CREATE) |\(["']?\d)/i;
const SITE_INSERT = /^\n(?:INSERT|REPLACE) [^\n(]{0,80}fanfiction_/i;
/** How much must follow a line end for either to be tested. */
const LOOKAHEAD = 104;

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
    private readonly listener: LexerListener,
  ) {}

  get isUnclosed(): boolean {
    return this.literal !== undefined || this.mode === 'block-comment';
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
    this.push(Buffer.alloc(LOOKAHEAD, ' '));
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
      this.listener.onToken({ mark: String.fromCharCode(byte) });
      return at + 1;
    }
    const continues = byte === BACKTICK ? (next: number) => next !== BACKTICK && next !== LINE_FEED : isWordByte;
    let end = at + 1;
    while (end < bytes.length && end - at < LONGEST_WORD && continues(bytes[end] ?? 0)) end++;
    if (end === bytes.length) return at;
    this.listener.onToken(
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
    const { reached, isAtInsert } = this.passLines(bytes, at, end);
    literal.length += reached - at;
    if (literal.length > this.longestKept) literal.pieces = [];
    else literal.pieces.push(bytes.subarray(at, reached));
    if (!isAtInsert && (reached < end || !isClosed)) return reached;
    this.literal = undefined;
    if (isAtInsert) this.listener.onHiddenInsert('string');
    else this.listener.onToken(literal);
    return isAtInsert || literal.style === 'hex' ? reached : end + 1;
  }

  private skip(bytes: Buffer, at: number): number {
    const { mode } = this;
    const found =
      mode === 'damaged'
        ? findFreshStart(bytes, at)
        : mode === 'line-comment'
          ? findLineEnd(bytes, at)
          : bytes.indexOf('*/', at);
    const end = found >= 0 ? found + (mode === 'block-comment' ? 2 : 0) : Math.max(at, bytes.length - 1);
    const { reached, isAtInsert } = this.passLines(bytes, at, end);
    if (isAtInsert) {
      this.line++;
      this.listener.onHiddenInsert('comment');
      return reached + 1;
    }
    if (found >= 0 && reached === end) this.mode = 'code';
    return reached;
  }

  /** Counts the lines in a stretch, stopping before one that starts an INSERT or that has not all arrived. */
  private passLines(bytes: Buffer, from: number, end: number): { reached: number; isAtInsert: boolean } {
    const stretch = bytes.subarray(0, end);
    for (let at = stretch.indexOf(LINE_FEED, from); at >= 0; at = stretch.indexOf(LINE_FEED, at + 1)) {
      if (at + LOOKAHEAD > bytes.length) return { reached: at, isAtInsert: false };
      const mayBeInsert = ((bytes[at + 1] ?? 0) | 0x20) === 0x69 || ((bytes[at + 1] ?? 0) | 0x20) === 0x72;
      if (mayBeInsert && SITE_INSERT.test(bytes.toString('latin1', at, at + LOOKAHEAD)))
        return { reached: at, isAtInsert: true };
      this.line++;
    }
    return { reached: end, isAtInsert: false };
  }
}

function findLineEnd(bytes: Buffer, from: number): number {
  for (let at = from; at < bytes.length; at++) if (bytes[at] === LINE_FEED || bytes[at] === 0x0d) return at;
  return -1;
}

function findFreshStart(bytes: Buffer, from: number): number {
  let at = bytes.indexOf(LINE_FEED, from);
  while (at >= 0 && FRESH_START.exec(bytes.toString('latin1', at, at + LOOKAHEAD))?.index !== 0)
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
