import { decodeHTML } from 'entities/decode';
import { allowedElement, BLOCKS, FORMATS } from './allowed-markup.js';
import { attribute, isWriting } from './elements.js';
import type { Footnotes } from './footnotes.js';
import { type Element, HtmlWriter } from './html-writer.js';
import { MarkupScanner } from './markup.js';
import { safeAddress } from './safe-address.js';
import { inSymbols, symbolFont } from './symbol-fonts.js';
import { withoutControls, xmlText } from './xml-text.js';

/** Where the things that a text refers to are now. */
export interface Surroundings {
  footnotes?: Footnotes;
  /** The new address of a picture that was migrated. */
  picture?(source: string): string | undefined;
  /** The new address of a page that was migrated. */
  link?(address: string): string | undefined;
}

/** A tag as it was understood. Stories repeat a few tags thousands of times, so these are remembered. */
interface Tag {
  text: string;
  /** In lower case. Undefined where it is the writer's words. */
  name: string | undefined;
  isClosing: boolean;
  element?: Element;
}

const LONGEST_TAG = 2000;
const MOST_REMEMBERED = 5000;
/** Their content is no part of the page. */
const UNSHOWN = /^(?:title|xml|template|iframe|noembed)$/;
/** Their content is text, whatever it looks like. */
const LITERAL = /^(?:xmp|textarea)$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: XML forbids them
const NEEDS_CARE = /&(?:#?\w{1,32};?)?|[<>\0-\x08\x0b-\x1f\x7f]|\xc2[\x80-\x9f]|\xef\xbf[\xbe\xbf]/g;

// The cleaner works on UTF-8 held one byte a character, so that plain text is copied without being decoded.
const toBytes = (text: string): string => Buffer.from(text).toString('latin1');
const fromBytes = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();
const escaped = (text: string): string =>
  toBytes(withoutControls(text).replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;'));

function remembering<Value>(find: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size >= MOST_REMEMBERED) known.clear();
      // A slice would keep its whole story alive.
      const own = Buffer.from(key, 'latin1').toString('latin1');
      value = find(own);
      known.set(own, value);
    }
    return value;
  };
}

const safePiece = remembering((bytes) => escaped(decodeHTML(fromBytes(bytes))));

const readTag = remembering((bytes): Tag => {
  const text = fromBytes(bytes);
  const [, slash, typed = ''] = /^<(\/?)([a-z][a-z\d]*)(?=[\s/>=]|$)/i.exec(text) ?? [];
  const name = typed.toLowerCase();
  const written = slash ? undefined : (BLOCKS.get(name) ?? FORMATS.get(name));
  const element = written ? allowedElement(name, written, text) : undefined;
  return {
    text,
    name: isWriting(text) ? undefined : name,
    isClosing: slash === '/',
    element: element && { ...element, attributes: toBytes(element.attributes) },
  };
});

class Cleaner {
  private readonly writer = new HtmlWriter();
  private readonly view: string;
  private readonly markup: MarkupScanner;
  private readonly unclosed = new Set<string>();

  constructor(
    html: Buffer,
    private readonly around: Surroundings,
  ) {
    this.view = html.toString('latin1');
    this.markup = new MarkupScanner(html, html.length);
  }

  clean(): string {
    const { view } = this;
    let copied = 0;
    for (let at = view.indexOf('<'); at >= 0; at = view.indexOf('<', Math.max(copied, at + 1))) {
      const end = this.markup.skip(at);
      const tag = end < 0 ? undefined : readTag(view.slice(at, Math.min(end, at + LONGEST_TAG)));
      if (tag?.name === undefined) continue;
      this.text(view.slice(copied, at));
      copied = this.tag(tag, tag.name, end);
    }
    this.text(view.slice(copied));
    return this.writer.finish();
  }

  private text(bytes: string): void {
    if (bytes === '') return;
    const font = this.writer.face && symbolFont(this.writer.face);
    this.writer.content(
      font ? escaped(inSymbols(decodeHTML(fromBytes(bytes)), font)) : bytes.replace(NEEDS_CARE, safePiece),
    );
  }

  /** Writes a tag that ends at `end`, and says where to go on. */
  private tag({ text, isClosing, element }: Tag, name: string, end: number): number {
    const { writer } = this;
    const { footnotes } = this.around;
    if (isClosing) {
      if (BLOCKS.has(name)) writer.closeBlock(name);
      else if (FORMATS.has(name)) writer.closeFormat(name);
      else if (name === 'br') writer.content('<br/>');
      else if (name === 'caption') writer.content(' ');
      return end;
    }
    if (name === 'br') writer.content('<br/>');
    else if (name === 'hr') writer.rule();
    else if (name === 'img' || name === 'image') writer.content(toBytes(this.picture(text)));
    else if (element && BLOCKS.has(name)) writer.openBlock(element);
    else if (element && name !== 'a') writer.openFormat(element);
    else if (name === 'option' || name === 'caption' || name === 'button') writer.content(' ');
    if (footnotes && !footnotes.isEmpty)
      for (const id of footnotes.take(text)) writer.content(`<span id="${id}"></span>`);
    if (element && name === 'a') writer.openFormat(this.link(text, element));
    return name.length < 3 ? end : this.wholeElement(name, end);
  }

  /** Some elements are taken in one piece, provided that they are closed: otherwise the rest would be lost. */
  private wholeElement(name: string, start: number): number {
    if (!(UNSHOWN.test(name) || LITERAL.test(name) || name === 'ruby') || this.unclosed.has(name)) return start;
    const closer = new RegExp(`</${name}\\s{0,9}>`, 'gi');
    closer.lastIndex = start;
    const end = closer.exec(this.view)?.index;
    if (end === undefined) this.unclosed.add(name);
    else if (LITERAL.test(name)) this.text(this.view.slice(start, end));
    else if (name === 'ruby') this.writer.content(ruby(this.view.slice(start, end)));
    return end ?? start;
  }

  private link(tag: string, element: Element): Element {
    const typed = attribute(tag, 'href');
    const { footnotes, link } = this.around;
    const inner = typed.startsWith('#')
      ? footnotes?.target(typed)
      : typed && (footnotes?.target(typed) ?? link?.(typed));
    const outer = inner ? undefined : safeAddress(typed);
    if (!inner && !outer) return { ...element, name: 'span' };
    const href = ` href="${toBytes(xmlText(inner || outer || ''))}"${outer ? ' rel="nofollow noreferrer"' : ''}`;
    return { ...element, attributes: href + element.attributes };
  }

  private picture(tag: string): string {
    const [source, alt] = [attribute(tag, 'src'), attribute(tag, 'alt')];
    const address = this.around.picture?.(source);
    if (address) return `<img src="${xmlText(address)}" alt="${xmlText(alt)}"/>`;
    // Nothing is ever fetched, so any other picture is shown by its name.
    const name = alt || source.slice(0, 120);
    return `<span class="image">[Picture${name ? `: ${xmlText(name)}` : ''}]</span>`;
  }
}

/** Each base with its reading above it. The brackets for old browsers are written afresh. */
function ruby(content: string): string {
  const textOf = (part = ''): string => part.replace(/<[^<>]{0,2000}>/g, '').replace(NEEDS_CARE, safePiece);
  const parts = content
    .replace(/<rp\b[^<>]{0,200}>[^<]{0,20}(?:<\/rp>)?/gi, '')
    .split(/<rt\b[^<>]{0,200}>((?:(?!<\/?r[tb]\b)[\s\S]){0,2000})/i);
  let html = '';
  for (let at = 0; at < parts.length; at += 2) {
    const [base, reading] = [textOf(parts[at]), textOf(parts[at + 1])];
    html +=
      base.trim() && reading.trim() ? `<ruby>${base}<rp>(</rp><rt>${reading}</rt><rp>)</rp></ruby>` : base + reading;
  }
  return html;
}

/**
 * Untrusted HTML as safe XHTML that keeps whatever carries meaning. No markup is copied: all of the output is written
 * from the allow-list and from escaped text, so a tag that is misread can at worst look wrong.
 */
export function cleanHtml(fragment: string, around: Surroundings = {}): string {
  // Plain text that was pasted into a page keeps its paragraphs.
  const html = /<(?:p|br|div|pre|li|tr|xmp|textarea)\b/i.test(fragment)
    ? fragment
    : fragment.replace(/\n{2,}/g, '<br><br>');
  return fromBytes(new Cleaner(Buffer.from(html), around).clean());
}
