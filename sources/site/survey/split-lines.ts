import { best, sum } from '../../../support/collections.js';
import { attribute, isWriting } from '../../../text/html/elements.js';
import { MarkupScanner } from '../../../text/html/markup.js';
import { commonPlace, ElementStack, type OpenElement, type Place } from './element-stack.js';
import { GAP } from './line.js';
import type { Field, MarkupRole } from './markup-roles.js';

export interface Span {
  start: number;
  end: number;
}

interface PlacedLink extends Span {
  href: string;
  /** The words of a picture or a frame, for a link that has no others. */
  label: string;
  isNext?: boolean;
}

/** A line by where it is in the page. Its text is worked out only if it is asked for. */
export interface PlacedLine extends Span {
  /** The starts and ends of its runs of text, in turn. */
  pieces: number[];
  links: PlacedLink[];
  /** The runs that its markup calls a title, an author and so on. */
  marks?: (Span & { field: Field; element: OpenElement })[];
  /** The names of its pictures, each after a slash. */
  picture: string;
  place: number;
  gap: number;
  size: number;
  /** The innermost element at its first word, and at its last. */
  first: OpenElement | undefined;
  last: OpenElement | undefined;
}

export interface SplitPage {
  lines: PlacedLine[];
  places: Place[];
  /** Where the tags are that say something of the whole page. A script's and a title's span holds its text too. */
  declaring: Span[];
  status: MarkupRole['status'];
}

const gaps = (list: string, gap: number): [string, number][] => list.split(' ').map((name) => [name, gap]);
const GAPS = new Map([
  ...gaps('td th', GAP.cell),
  ...gaps('br dd option area frame iframe button label', GAP.line),
  ...gaps(
    'p div center blockquote pre ul ol dl address form select map body header footer nav aside main figure figcaption caption details summary',
    GAP.paragraph,
  ),
  ...gaps('li dt', GAP.item),
  ...gaps('tr', GAP.row),
  ...gaps('hr table article section h1 h2 h3 h4 h5 h6', GAP.section),
]);
const LINKS_BY: Record<string, string> = { area: 'href', frame: 'src', iframe: 'src' };
const DECLARING = new Set(['html', 'body', 'base', 'meta', 'link', 'title', 'script']);
const UNSEEN = new Map(
  ['title', 'xml', 'noscript', 'noembed', 'svg'].map((name) => [name, new RegExp(`</${name}\\s*>`, 'i')]),
);
const MOST_TAGS = { unseen: 200, declaring: 300 };
const LONGEST = { unseen: 4000, insert: 1000, tag: 2000, card: 1500, brokenTitle: 200 };
const MOST_CARD_LINES = 8;
const TAG_NAME = /<(\/?)([a-z][a-z\d:]*)/iy;
const NOT_BLANK = /[^\t-\r \0\cZ]/;
const SPACES = /&nbsp;?|&#160;|\xc2\xa0/gi;
const INSERT = /^<!--\s*(begin|start|end)\b[^>]{0,40}\b(?:toolbar|banner|advert\w*|ad code|counter)\b/i;

export const textBytes = ({ pieces }: PlacedLine): number =>
  pieces.reduce((bytes, offset, at) => bytes + (at % 2 === 0 ? -offset : offset), 0);

const bareLine = (start: number, end: number, gap: number, top?: OpenElement): PlacedLine => ({
  start,
  end,
  pieces: [],
  links: [],
  marks: undefined,
  picture: '',
  place: top?.place ?? 0,
  gap,
  size: top?.size ?? 0,
  first: top,
  last: top,
});

class LineSplitter {
  readonly lines: PlacedLine[] = [];
  readonly stack = new ElementStack();
  readonly declaring: Span[] = [];
  private line: PlacedLine | undefined;
  private link: PlacedLink | undefined;
  private linkedLines: PlacedLine[] = [];
  private gap = GAP.section;
  private unseenCount = 0;
  private insertBegan: number | undefined;

  constructor(private readonly view: string) {}

  text(start: number, end: number): void {
    const piece = this.view.slice(start, end);
    if (!this.stack.top?.isPreformatted) {
      this.run(start, piece);
      return;
    }
    let at = start;
    for (const part of piece.split('\n')) {
      if (at > start) this.endLine(this.line ? GAP.line : GAP.paragraph, at);
      this.run(at, part);
      at += part.length + 1;
    }
  }

  /** Takes a tag, and returns where to go on from. */
  markup(tag: string, start: number, end: number): number {
    TAG_NAME.lastIndex = 0;
    const [, slash, typed] = TAG_NAME.exec(tag) ?? [];
    if (typed === undefined) {
      this.comment(tag, start);
      return end;
    }
    const name = typed.toLowerCase();
    const gap = GAPS.get(name);
    // A title that is broken over two lines is still one link. An empty run stands for the space.
    if (name === 'br' && this.line?.pieces.length && this.linkEndsWithin(LONGEST.brokenTitle, end))
      this.line.pieces.push(start, start);
    else if (name === 'br') this.endLine(this.line ? GAP.line : GAP.paragraph, start);
    // What follows a heading belongs to it.
    else if (gap !== undefined) this.endLine(slash && /^(?:h\d|li|dt)$/.test(name) ? GAP.line : gap, start);
    if (slash) {
      if (name === 'a') this.endLink(end);
      this.stack.close(name);
      return end;
    }
    const closer =
      UNSEEN.has(name) &&
      this.unseenCount++ < MOST_TAGS.unseen &&
      UNSEEN.get(name)?.exec(this.view.slice(end, end + LONGEST.unseen));
    const after = closer ? end + closer.index + closer[0].length : end;
    if (DECLARING.has(name) && this.declaring.length < MOST_TAGS.declaring) this.declaring.push({ start, end: after });
    if (closer || name === 'script' || name === 'style') return after;
    this.stack.open(name, tag, start);
    this.element(name, tag, { start, end });
    return end;
  }

  /**
   * A link that is never closed ends with its line. One that is may wrap a whole card: a picture, a title and a
   * summary.
   */
  endLine(gap: number, at: number): void {
    const { line, link } = this;
    if (line && link && line.links.at(-1) === link && !this.linkEndsWithin(LONGEST.card, at)) this.endLink(line.end);
    this.gap = line ? gap : Math.max(this.gap, gap);
    this.line = undefined;
  }

  private linkEndsWithin(bytes: number, from: number): boolean {
    return this.link !== undefined && /<(\/?)a[\s>]/i.exec(this.view.slice(from, this.link.end + bytes))?.[1] === '/';
  }

  /** What a host or a mirroring tool put between a pair of comments is not part of the page. */
  private comment(tag: string, start: number): void {
    const edge = INSERT.exec(tag)?.[1]?.toLowerCase();
    if (!edge) return;
    this.endLine(GAP.section, start);
    const inserted = edge === 'end' ? this.lines.slice(this.insertBegan ?? this.lines.length) : [];
    if (sum(inserted, textBytes) < LONGEST.insert)
      for (const line of inserted) line.place = this.stack.placeOf(0, 'insert', 'insert');
    this.insertBegan = edge === 'end' ? undefined : this.lines.length;
  }

  private element(name: string, tag: string, span: Span): void {
    const { start, end } = span;
    if (name === 'a' || name === 'option') {
      this.endLink(start);
      const typed = attribute(tag, name === 'a' ? 'href' : 'value');
      const script = /^(?:#$|javascript:(?:void|;|$))/i.test(typed) ? attribute(tag, 'onclick') : '';
      const href = /\.(?:s?html?|txt)['"]/i.test(script) ? `javascript:${script}` : typed;
      if (href && (name === 'a' || /[./]/.test(href)))
        this.link = { href, start, end, label: '', isNext: /^next$/i.test(attribute(tag, 'rel')) };
    } else if (name === 'img') {
      this.extend(span).picture += `/${attribute(tag, 'src').split('/').at(-1)}`;
      if (this.link) this.link.label ||= attribute(tag, 'alt');
    } else if (Object.hasOwn(LINKS_BY, name)) {
      const line = this.extend(span);
      if (name === 'area' && line.pieces.length === 0) line.place = this.stack.placeOf(line.place, name, 'control');
      line.links.push({ href: attribute(tag, LINKS_BY[name] ?? ''), ...span, label: attribute(tag, 'alt') });
      this.endLine(GAP.line, end);
    }
  }

  private run(start: number, piece: string): void {
    const end = start + piece.length;
    if (NOT_BLANK.test(piece.length < 400 ? piece.replace(SPACES, '') : piece)) {
      const { top } = this.stack;
      if (this.isGluedToMark(piece)) this.endLine(GAP.cell, start);
      const line = this.extend({ start, end });
      if (line.size > 0 && /[a-z\d\x80-\xff]/i.test(piece)) line.size = Math.min(line.size, top?.size ?? 0);
      const mark = line.marks?.at(-1);
      if (mark && mark.element === top?.marked?.element) mark.end = end;
      else if (top?.marked) line.marks = [...(line.marks?.slice(0, 20) ?? []), { ...top.marked, start, end }];
    }
    if (end > start) this.line?.pieces.push(start, end);
  }

  /** Whether a marked value runs into the text beside it, as in `Wren<a rel=tag>Poetry</a>`, which only CSS parts. */
  private isGluedToMark(piece: string): boolean {
    const { line, stack, view } = this;
    if (!line || line.last?.marked?.element === stack.top?.marked?.element || line.pieces.at(-1) !== line.end)
      return false;
    return /^[a-z\d][A-Z\d]/.test(view.charAt(line.end - 1) + piece);
  }

  private extend({ start, end }: Span): PlacedLine {
    const { top, places } = this.stack;
    if (!this.line) {
      this.line = bareLine(start, end, this.gap, top);
      this.lines.push(this.line);
    }
    const { line, link } = this;
    if (link && line.links.at(-1) !== link) {
      line.links.push(link);
      this.linkedLines.push(line);
    }
    line.end = end;
    line.last = top;
    line.place = commonPlace(places, line.place, top?.place ?? 0);
    return line;
  }

  /** An empty link at the end of a card is stretched over the card by CSS, so the card's heading is given the link. */
  private overlay(link: PlacedLink, end: number): void {
    const card = this.stack.top?.parent;
    if (!card || end - card.start > LONGEST.unseen || !/^<a\s[^<>]*>\s*<\/a>$/i.test(this.view.slice(link.start, end)))
      return;
    const heading = this.lines.slice(-MOST_CARD_LINES).find(({ start, size }) => start > card.start && size > 1);
    if (heading?.links.length === 0 && !link.href.includes('#'))
      heading.links.push({ ...link, start: heading.start, end: heading.end });
  }

  /** Of a card's lines, the one in the largest type keeps the link. */
  private endLink(end: number): void {
    const { link, linkedLines } = this;
    if (link) link.end = end;
    if (link && linkedLines.length === 0) this.overlay(link, end);
    const title = best(linkedLines, ({ pieces, size }) => (pieces.length > 0 ? size : -1));
    for (const line of linkedLines) if (line !== title) line.links.pop();
    this.link = undefined;
    this.linkedLines = [];
  }
}

/** The lines of a UTF-8 page from the byte `from` on, in time linear in its size. */
export function splitHtml(utf8: Buffer, from: number): SplitPage {
  const view = utf8.toString('latin1');
  const markup = new MarkupScanner(utf8, utf8.length);
  const splitter = new LineSplitter(view);
  let copied = from;
  for (let at = view.indexOf('<', from); at >= 0; at = view.indexOf('<', Math.max(at + 1, copied))) {
    const end = markup.skip(at);
    if (end < 0) continue;
    const plain = view.slice(at, Math.min(end, at + LONGEST.tag));
    const tag = /[\x80-\xff]/.test(plain) ? utf8.toString('utf8', at, at + plain.length) : plain;
    if (isWriting(tag)) continue;
    if (at > copied) splitter.text(copied, at);
    copied = splitter.markup(tag, at, end);
  }
  splitter.text(copied, view.length);
  splitter.endLine(GAP.line, view.length);
  const { lines, stack, declaring } = splitter;
  return { lines, places: stack.places, declaring, status: stack.status };
}

export function textLine(start: number, end: number, gap: number): PlacedLine {
  return { ...bareLine(start, end, gap), pieces: [start, end] };
}

export function splitText(utf8: Buffer, from: number): SplitPage {
  let previousEnd = -2;
  const found = utf8.toString('latin1', from).matchAll(/^[\t-\r ]{0,200}?[^\t-\r \0\cZ].*/gm);
  const lines = Array.from(found, ({ index, 0: text }) => {
    const [start, end] = [from + index + text.lastIndexOf('\n') + 1, from + index + text.length];
    const gap = start > previousEnd + 1 ? GAP.paragraph : GAP.line;
    previousEnd = end;
    return textLine(start, end, gap);
  });
  return { lines, places: new ElementStack().places, declaring: [], status: undefined };
}
