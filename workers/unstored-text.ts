// Finds the text of a file that is in none of its chapter's fields. So that a fault of the parsers cannot hide here
// too, it uses nothing from sources/ or text/html/.

import { decodeHTML } from 'entities/decode';

/** Words that stand together in a file, and in no stored field. */
export interface Passage {
  text: string;
  words: number;
}

const MOST_PASSAGES = 200;
const LONGEST_PASSAGE = 2000;
const LONGEST_TRAILER = 4096;
const UNSEEN = /<!--|<(script|style|title|select|xml|noframes)\b/gi;
const LINE_END = /<\/?(?:p|br|div|t[dhr]|h[1-6r]|li|d[dt]|pre|center|table|blockquote|body)\b[^<>]*>|\n[ \t]*\n/i;
const TAG = /<[/!?]?[a-z[][^<>]*>/gi;
/** Where a script has no spaces, each character counts as a word. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{N}]+/gu;
const LABEL = /^\s*[^\s:]+(?: [^\s:]+){0,2}:/;
const RUN = 4;

export const wordsOf = (text: string): string[] => text.toLowerCase().match(WORD) ?? [];

function withoutUnseen(html: string): string {
  const unclosed = new Set<string>();
  const lower = html.replace(/<\/[A-Z]+/gi, (tag) => tag.toLowerCase());
  let [seen, from] = ['', 0];
  for (const { index, 1: name } of html.matchAll(UNSEEN)) {
    const closer = name ? `</${name.toLowerCase()}` : '-->';
    const end = index < from || unclosed.has(closer) ? -1 : lower.indexOf(closer, index + 2);
    if (end < 0 && index >= from) unclosed.add(closer);
    if (end < 0) continue;
    seen += html.slice(from, index);
    from = name ? end : end + closer.length;
  }
  return seen + html.slice(from);
}

const shown = (html: string): string => decodeHTML(html.replace(TAG, '')).replace(TAG, '');
const isOnlyLinks = (line: string): boolean =>
  /<a\s/i.test(line) && wordsOf(shown(line.replace(/<a\s[^<>]*href[^<>]*>.{0,600}?<\/a>/gis, ''))).length === 0;

/** The lines that a reader of a page sees, less those that are nothing but links. */
export const visibleLines = (html: string): string[] =>
  withoutUnseen(html)
    .split(LINE_END)
    .flatMap((line) => (isOnlyLinks(line) ? [] : shown(line).replace(/\s+/g, ' ').trim() || []));

class StoredWords {
  private readonly letters: string;
  private readonly words: string[];
  private runs?: Set<string>;
  private at = 0;

  constructor(fields: string[]) {
    this.words = fields.flatMap((field) =>
      withoutUnseen(field)
        .split(LINE_END)
        .flatMap((line) => wordsOf(shown(line))),
    );
    this.letters = this.words.join('');
  }

  /** The words of a line that are not stored. */
  lacking(line: string): string[] {
    const words = wordsOf(line);
    const letters = words.join('');
    // Lines come in order, so the next is nearly always where the last one ended.
    const found = this.letters.slice(this.at, this.at + letters.length + 2000).indexOf(letters);
    if (found === 0 || (found > 0 && letters.length > 20)) this.at += found + letters.length;
    if (found >= 0) return [];
    const own = wordsOf(line.replace(LABEL, ''));
    if (own.length < RUN) return this.letters.length < 200_000 && this.letters.includes(own.join('')) ? [] : own;
    this.runs ??= new Set(this.words.map((_, at) => this.words.slice(at, at + RUN).join(' ')));
    const isStored = own.map(() => false);
    for (let at = 0; at + RUN <= own.length; at++)
      if (this.runs.has(own.slice(at, at + RUN).join(' '))) isStored.fill(true, at, at + RUN);
    return own.filter((_, at) => !isStored[at]);
  }
}

/** DOS editors kept their own binary data after the Ctrl-Z that ends the text. */
function withoutTrailer(text: string): string {
  const end = text.indexOf('\x1a', text.length - LONGEST_TRAILER);
  return end >= 0 && text.includes('\0', end) ? text.slice(0, end) : text;
}

/** `file` and `body` are UTF-8. */
export function unstoredPassages(file: Buffer, body: Buffer, otherFields: string[]): Passage[] {
  const at = file.indexOf(body.subarray(0, 200));
  const isVerbatim = at >= 0 && body.equals(file.subarray(at, at + body.length));
  const rest = isVerbatim ? `${file.subarray(0, at)}<p>${file.subarray(at + body.length)}` : file.toString();
  const stored = new StoredWords(isVerbatim ? otherFields : [body.toString(), ...otherFields]);
  const passages = visibleLines(withoutTrailer(rest)).flatMap((line) => {
    const lacking = stored.lacking(line);
    const isWhole = lacking.length >= wordsOf(line.replace(LABEL, '')).length;
    const text = isWhole ? line.replace(LABEL, '').trim() : lacking.join(' ');
    return lacking.length > 0 ? { text: text.slice(0, LONGEST_PASSAGE), words: lacking.length } : [];
  });
  return passages.length > MOST_PASSAGES
    ? passages.sort((a, b) => b.words - a.words).slice(0, MOST_PASSAGES)
    : passages;
}

/** A string of a dump as its text, near enough to compare words. */
export function fromLiteral(literal: Buffer): Buffer {
  const view = literal.toString('latin1');
  if (/^[\da-f]*$/i.test(view.slice(0, 200)) && view.length % 2 === 0 && !/[^\da-f]/i.test(view))
    return Buffer.from(view, 'hex');
  return Buffer.from(
    view.replace(/(?<![\x80-\xff])\\+([rn0Zt])|(?<=[\x80-\xff])\\([rn])/g, (_, letter = 'n') =>
      letter === 'n' ? '\n' : ' ',
    ),
    'latin1',
  );
}
