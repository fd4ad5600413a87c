import type { Dialect, Literal } from './sql-literal.js';
import { hexEnd, stringEnd } from './string-end.js';

export type Token = { word: string } | { name: string } | { mark: string } | Literal;

export interface LexerListener {
  onToken(token: Token): void;
  /** The start of a comment, from its opener. Dumps say who made them there, and put settings in conditional ones. */
  onComment(text: string): void;
  /** Whether a statement may begin here. */
  isBetweenStatements(): boolean;
  /** A line that starts one of the site's INSERTs was met inside a string, which it has ended, or inside a comment. */
  onHiddenInsert(inside: 'string' | 'comment'): void;
}

const LONGEST_WORD = 1024;
const [LINE_FEED, BACKTICK] = [0x0a, 0x60];
/** Where reading can go on after damage: a line that starts a statement or a row. */
const FRESH_START = /\n(?:(?:INSERT|REPLACE|CREATE) |\(["']?\d)/i;
const DELIMITER = /^DELIMITER[ \t]{1,9}(\S{1,9})(?=\s)/i;
const END_OF_ROUTINES = /\n[ \t]{0,9}DELIMITER[ \t]{1,9};\s/i;
const SITE_INSERT = /^\n(?:INSERT|REPLACE) [^\n(]{0,80}fanfiction_/i;
/** How much must follow a place for any of these to be tested there. */
const LOOKAHEAD = 104;

const isWordByte = (byte: number): boolean =>
  ((byte | 0x20) - 0x61) >>> 0 < 26 || (byte - 0x30) >>> 0 < 10 || byte === 0x5f || byte === 0x24 || byte > 0x7f;

/** Splits a stream of SQL into tokens, in bounded memory. Routines and triggers, which DELIMITER brackets, are passed over. */
export class SqlLexer {
  line = 1;
  dialect: Dialect = {};
  private mode: 'code' | 'line-comment' | 'block-comment' | 'damaged' | 'routines' = 'code';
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
    return this.literal !== undefined || this.mode === 'block-comment' || this.mode === 'routines';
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
    if (byte === 0x23 || (byte === 0x2d && second === 0x2d)) return this.beginComment('line-comment', bytes, at);
    if (byte === 0x2f && second === 0x2a) return this.beginComment('block-comment', bytes, at);
    if ((byte | 0x20) === 0x64 && this.listener.isBetweenStatements()) {
      if (at + LOOKAHEAD > bytes.length) return at;
      const [found, delimiter] = DELIMITER.exec(bytes.toString('latin1', at, at + LOOKAHEAD)) ?? [];
      if (found) return this.enter(delimiter === ';' ? 'code' : 'routines', at + found.length);
    }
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

  private beginComment(mode: SqlLexer['mode'], bytes: Buffer, at: number): number {
    if (at + LOOKAHEAD > bytes.length) return at;
    this.listener.onComment(bytes.toString('latin1', at, at + LOOKAHEAD).split(/[\r\n]|\*\//)[0] ?? '');
    return this.enter(mode, at + (mode === 'block-comment' ? 2 : 1));
  }

  private begin(style: Literal['style'], at: number): number {
    this.literal = { style, dialect: this.dialect, start: this.offset + at, length: 0, pieces: [] };
    return at;
  }

  private enter(mode: SqlLexer['mode'], at: number): number {
    this.mode = mode;
    return at;
  }

  private readLiteral(bytes: Buffer, at: number, literal: Literal): number {
    const { end, isClosed } = literal.style === 'hex' ? hexEnd(bytes, at) : stringEnd(bytes, at, literal);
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
      mode === 'damaged' || mode === 'routines'
        ? findLine(bytes, at, mode === 'damaged' ? FRESH_START : END_OF_ROUTINES)
        : mode === 'line-comment'
          ? findLineEnd(bytes, at)
          : bytes.indexOf('*/', at);
    const end = found >= 0 ? found + (mode === 'block-comment' ? 2 : 0) : Math.max(at, bytes.length - 1);
    const { reached, isAtInsert } = this.passLines(bytes, at, end);
    if (isAtInsert) {
      this.line++;
      if (mode !== 'routines') this.listener.onHiddenInsert('comment');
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

function findLine(bytes: Buffer, from: number, pattern: RegExp): number {
  let at = bytes.indexOf(LINE_FEED, from);
  while (at >= 0 && pattern.exec(bytes.toString('latin1', at, at + LOOKAHEAD))?.index !== 0)
    at = bytes.indexOf(LINE_FEED, at + 1);
  return at;
}
