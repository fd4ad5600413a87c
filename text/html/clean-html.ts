import { decodeHTML } from 'entities/decode';
import { escaped, fromBytes, safePiece, type Tag, tagAt, toBytes } from './byte-pieces.js';
import { attribute } from './elements.js';
import { fitForPage, NEEDS_FITTING, withBlanksMarked } from './fit-for-page.js';
import type { Footnotes } from './footnotes.js';
import { type Element, HtmlWriter } from './html-writer.js';
import { MarkupScanner } from './markup.js';
import { safeAddress } from './safe-address.js';
import { inSymbols } from './symbol-fonts.js';
import { xmlText } from './xml-text.js';

/** Where the things that a text refers to are now. */
export interface Surroundings {
  footnotes?: Footnotes;
  /** The new address of a picture that was migrated. */
  picture?(source: string): string | undefined;
  /** The new address of a page that was migrated; empty where that page is not to be linked to. */
  link?(address: string): string | undefined;
  /** The text stands in a page of the site, and must be fit for a screen reader and a phone. */
  isInPage?: boolean;
}

/** Their content is no part of the page. */
const UNSHOWN = new Set(['title', 'xml', 'template', 'iframe', 'noembed']);
/** Their content is text, whatever it looks like. */
const LITERAL = new Set(['xmp', 'textarea']);
// biome-ignore lint/suspicious/noControlCharactersInRegex: XML forbids them
const NEEDS_CARE = /&(?:#?\w{1,32};?)?|[<>\0-\x08\x0b-\x1f\x7f]|\xc2[\x80-\x9f]|\xef\xbf[\xbe\xbf]/g;
// biome-ignore lint/suspicious/noControlCharactersInRegex: as above
const MAY_NEED_CARE = /[&\0-\x08\x0b-\x1f\x7f\xc2\xef]/g;

class Cleaner {
  private readonly writer = new HtmlWriter();
  private readonly markup: MarkupScanner;
  private readonly unclosed = new Set<string>();

  /** Where the next character that needs care is. Most paragraphs have none, and are copied as they are. */
  private careAt = -1;
  private needsFitting = false;

  /** `view` is `html`, one byte a character. */
  constructor(
    html: Buffer,
    private readonly view: string,
    private readonly around: Surroundings,
  ) {
    this.markup = new MarkupScanner(html, html.length);
  }

  clean(): string {
    const { view } = this;
    let copied = 0;
    let hasStrayBracket = false;
    for (let at = view.indexOf('<'); at >= 0; at = view.indexOf('<', Math.max(copied, at + 1))) {
      const end = this.markup.skip(at);
      const tag = end < 0 ? undefined : tagAt(view, at, end);
      if (tag?.name === undefined) {
        hasStrayBracket = true;
        continue;
      }
      if (at > copied) {
        const bytes = view.slice(copied, at);
        if (hasStrayBracket || this.writer.symbols || this.needsCare(copied, at)) this.text(bytes);
        else this.writer.content(bytes);
      }
      hasStrayBracket = false;
      copied = this.tag(tag, tag.name, end);
    }
    this.text(view.slice(copied));
    const html = this.writer.finish();
    if (!this.around.isInPage) return html;
    return withBlanksMarked(this.needsFitting ? fitForPage(html) : html);
  }

  /** Whether text with no `<` in it has anything to be escaped. Each search goes on from where the last one ended. */
  private needsCare(start: number, end: number): boolean {
    const { view } = this;
    if (this.careAt < start) {
      MAY_NEED_CARE.lastIndex = start;
      this.careAt = MAY_NEED_CARE.test(view) ? MAY_NEED_CARE.lastIndex - 1 : view.length;
    }
    return this.careAt < end || view.indexOf('>', start) < end;
  }

  private text(bytes: string): void {
    if (bytes === '') return;
    const font = this.writer.symbols;
    this.writer.content(
      font ? escaped(inSymbols(decodeHTML(fromBytes(bytes)), font)) : bytes.replace(NEEDS_CARE, safePiece),
    );
  }

  /** Writes a tag that ends at `end`, and says where to go on. */
  private tag({ text, isClosing, element, role }: Tag, name: string, end: number): number {
    const { writer } = this;
    const { footnotes } = this.around;
    if (isClosing) {
      if (role === 'block') writer.closeBlock(name);
      else if (role === 'format') writer.closeFormat(name);
      else if (name === 'br') writer.content('<br/>');
      else if (name === 'caption') writer.content(' ');
      return end;
    }
    if (name !== 'p' && NEEDS_FITTING.has(name)) this.needsFitting = true;
    if (name === 'br') writer.content('<br/>');
    else if (name === 'hr') writer.rule();
    else if (name === 'img' || name === 'image') writer.content(toBytes(this.picture(text)));
    else if (element && role === 'block') writer.openBlock(element);
    else if (element && name !== 'a') writer.openFormat(element);
    else if (name === 'option' || name === 'caption' || name === 'button') writer.content(' ');
    if (footnotes && !footnotes.isEmpty)
      for (const id of footnotes.take(text)) writer.content(`<span id="${id}"></span>`);
    if (element && name === 'a') writer.openFormat(this.link(text, element));
    return name.length < 3 ? end : this.wholeElement(name, end);
  }

  /** Some elements are taken in one piece, provided that they are closed: otherwise the rest would be lost. */
  private wholeElement(name: string, start: number): number {
    if (!(UNSHOWN.has(name) || LITERAL.has(name) || name === 'ruby') || this.unclosed.has(name)) return start;
    const closer = new RegExp(`</${name}\\s{0,9}>`, 'gi');
    closer.lastIndex = start;
    const end = closer.exec(this.view)?.index;
    if (end === undefined) this.unclosed.add(name);
    else if (LITERAL.has(name)) this.text(this.view.slice(start, end));
    else if (name === 'ruby') this.writer.content(ruby(this.view.slice(start, end)));
    return end ?? start;
  }

  private link(tag: string, element: Element): Element {
    const typed = attribute(tag, 'href');
    const { footnotes, link } = this.around;
    const migrated = typed === '' || typed.startsWith('#') ? undefined : link?.(typed);
    const inner = migrated || footnotes?.target(typed);
    const outer = inner || migrated === '' ? undefined : safeAddress(typed);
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
  // A bounded pattern may have cut a character in two.
  return toBytes(fromBytes(html));
}

/**
 * Untrusted HTML as safe XHTML that keeps whatever carries meaning. No markup is copied: all of the output is written
 * from the allow-list and from escaped text, so a tag that is misread can at worst look wrong.
 */
export const cleanHtml = (fragment: string, around?: Surroundings): string =>
  fragment && cleanBytes(Buffer.from(fragment), around).toString();

/** The same for UTF-8, which is never decoded. */
export function cleanBytes(fragment: Buffer, around: Surroundings = {}): Buffer {
  const typed = fragment.toString('latin1');
  // Plain text that was pasted into a page keeps its paragraphs.
  const view = /<(?:p|br|div|pre|li|tr|xmp|textarea)\b/i.test(typed) ? typed : typed.replace(/\n{2,}/g, '<br><br>');
  const html = view === typed ? fragment : Buffer.from(view, 'latin1');
  return Buffer.from(new Cleaner(html, view, around).clean(), 'latin1');
}
