const BLOCK_TAGS = `address article aside blockquote body br caption center dd details dir div dl dt fieldset figcaption
  figure footer form h1 h2 h3 h4 h5 h6 head header hr html li main menu nav ol p pre section summary table tbody td
  tfoot th thead title tr ul`.split(/\s+/);

/** Tag names are compared as numbers, so that scanning a story makes no strings. */
const extend = (hash: number, byte: number): number => (Math.imul(hash, 37) + (byte | 0x20)) & 0x3fffffff;
const hashOf = (name: string): number => Buffer.from(name).reduce(extend, 0);
const BLOCKS = new Set(BLOCK_TAGS.map(hashOf));
const [PARAGRAPH, SCRIPT, STYLE] = ['p', 'script', 'style'].map(hashOf);

const [OPEN, CLOSE, SLASH, BANG, DASH, QUERY, EQUALS] = [0x3c, 0x3e, 0x2f, 0x21, 0x2d, 0x3f, 0x3d];
/** A tag that lost its `>` holds no words if it is a bare name, or nothing but attributes with values. */
const UNFINISHED_TAG = /^<(?:\/[a-z][a-z\d]*|p|br|link|meta|[a-z][a-z\d]*(?:\s+[\w:-]+=(?:"[^"]*"|[^\s"]+))+)\s*$/i;
const LONGEST_UNFINISHED_TAG = 500;
const isLetter = (byte: number): boolean => ((byte | 0x20) - 0x61) >>> 0 < 26;

/**
 * Finds the ends of tags and comments in UTF-8 HTML, in linear time: a tag never runs past the next `<`, and a closer
 * that was searched for in vain is not searched for again.
 *
 * htmlparser2's Tokenizer is as linear and as fast. It is not used because it loses words as a browser does: all that
 * follows a comment, a script or a quotation mark that is never closed, and the words between a stray `<` and the next
 * `>`. This scanner keeps them. test/text/markup.test.ts holds the two to the same result on sound markup.
 */
export class MarkupScanner {
  /** Whether the markup last skipped separates words. */
  isBlock = false;
  private absentClosers: string[] = [];

  constructor(
    private readonly html: Buffer,
    private readonly end: number,
  ) {}

  /** The position after the markup that starts with the `<` at `start`, or -1 if that `<` is text. */
  skip(start: number): number {
    const { html } = this;
    let at = start + 1;
    const second = html[at] ?? 0;
    this.isBlock = false;
    if (second === BANG && html[at + 1] === DASH && html[at + 2] === DASH) return this.after('-->', at + 1);
    if (second === BANG || second === QUERY) {
      const third = html[at + 1] ?? 0;
      return isLetter(third) || third === 0x5b ? this.tagEnd(at) : -1;
    }
    if (second === SLASH) at++;
    if (!isLetter(html[at] ?? 0)) return -1;
    let name = 0;
    for (let byte = html[at] ?? 0; byte > SLASH && byte !== CLOSE && byte !== OPEN; byte = html[++at] ?? 0) {
      name = extend(name, byte);
    }
    const closed = this.tagEnd(at);
    const end = closed < 0 ? this.unfinishedTagEnd(start) : closed;
    this.isBlock = name === PARAGRAPH || BLOCKS.has(name);
    return end > 0 && second !== SLASH && (name === SCRIPT || name === STYLE) ? this.afterContent(name, end) : end;
  }

  private tagEnd(from: number): number {
    const { html, end } = this;
    let quote = 0;
    let closeInQuote = -1;
    for (let at = from; at < end; at++) {
      const byte = html[at];
      if (byte === OPEN) break;
      if (byte === CLOSE) {
        if (quote === 0) return at + 1;
        if (closeInQuote < 0) closeInQuote = at + 1;
      } else if (byte === quote) quote = 0;
      else if (quote === 0 && (byte === 0x22 || byte === 0x27) && html[at - 1] === EQUALS) quote = byte;
    }
    // A quote that was never closed: the tag ended at its first `>` after all.
    return closeInQuote;
  }

  private unfinishedTagEnd(start: number): number {
    const { html } = this;
    const limit = Math.min(this.end, start + LONGEST_UNFINISHED_TAG);
    let at = start + 1;
    while (at < limit && html[at] !== OPEN) at++;
    return at < limit && UNFINISHED_TAG.test(html.toString('latin1', start, at)) ? at : -1;
  }

  private after(closer: string, from: number): number {
    if (this.absentClosers.includes(closer)) return -1;
    const at = this.html.subarray(0, this.end).indexOf(closer, from);
    if (at < 0) this.absentClosers.push(closer);
    return at < 0 ? -1 : at + closer.length;
  }

  /** Scripts and style sheets are not visible text, provided that they are closed. */
  private afterContent(name: number, from: number): number {
    const closer = name === SCRIPT ? 'script' : 'style';
    if (this.absentClosers.includes(closer)) return from;
    for (let at = this.after('</', from); at > 0; at = this.after('</', at)) {
      if (this.html.toString('latin1', at, at + closer.length).toLowerCase() === closer) {
        return Math.max(this.tagEnd(at), at);
      }
    }
    this.absentClosers = [...this.absentClosers.filter((absent) => absent !== '</'), closer];
    return from;
  }
}
