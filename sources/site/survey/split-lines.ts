import { sum } from '../../../support/collections.js';
import { attribute, isWriting } from '../../../text/html/elements.js';
import { MarkupScanner } from '../../../text/html/markup.js';
import type { OpenElement } from './element-stack.js';
import { ElementStack } from './element-stack.js';
import { GAP } from './line.js';

interface Span {
  start: number;
  end: number;
}

interface PlacedLink extends Span {
  href: string;
  /** The words of a picture or a frame, for a link that has no others. */
  label: string;
}

/** A line by where it is in the page. Its text is worked out only if it is asked for. */
export interface PlacedLine extends Span {
  /** The starts and ends of its runs of text, in turn. */
  pieces: number[];
  links: PlacedLink[];
  /** The names of its pictures, each after a slash. */
  picture: string;
  /** A host's insert, or an area of a picture's map. */
  isFurniture?: boolean;
  gap: number;
  size: number;
  /** The innermost element at its first word, and at its last. */
  first: OpenElement | undefined;
  last: OpenElement | undefined;
}

const gaps = (list: string, gap: number): [string, number][] => list.split(' ').map((name) => [name, gap]);
const GAPS = new Map([
  ...gaps('td th', GAP.cell),
  ...gaps('br dd option area frame iframe', GAP.line),
  ...gaps(
    'p div center blockquote pre ul ol dl address form select map body header footer nav aside main figure caption',
    GAP.paragraph,
  ),
  ...gaps('li dt', GAP.item),
  ...gaps('tr', GAP.row),
  ...gaps('hr table article section h1 h2 h3 h4 h5 h6', GAP.section),
]);
const LINKS_BY: Record<string, string> = { area: 'href', frame: 'src', iframe: 'src' };
const UNSEEN = new Map(
  ['title', 'xml', 'noscript', 'noembed', 'svg'].map((name) => [name, new RegExp(`</${name}\\s*>`, 'i')]),
);
const LONGEST_UNSEEN = 4000;
const MOST_UNSEEN = 200;
const TAG_NAME = /<(\/?)([a-z][a-z\d:]*)/iy;
const NOT_BLANK = /[^\t-\r \0\cZ]/;
const SPACES = /&nbsp;?|&#160;|\xc2\xa0/gi;
const INSERT = /^<!--\s*(begin|start|end)\b[^>]{0,40}\b(?:toolbar|banner|advert\w*|ad code|counter)\b/i;
const LONGEST_INSERT = 1000;
const LONGEST_TAG = 2000;

export const textBytes = ({ pieces }: PlacedLine): number =>
  pieces.reduce((bytes, offset, at) => bytes + (at % 2 === 0 ? -offset : offset), 0);

class LineSplitter {
  readonly lines: PlacedLine[] = [];
  private readonly stack = new ElementStack();
  private line: PlacedLine | undefined;
  private link: PlacedLink | undefined;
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
      if (at > start) this.endLine(this.line ? GAP.line : GAP.paragraph);
      this.run(at, part);
      at += part.length + 1;
    }
  }

  /** Takes a tag, and returns where to go on from. */
  markup(tag: string, start: number, end: number): number {
    TAG_NAME.lastIndex = 0;
    const [, slash, typed] = TAG_NAME.exec(tag) ?? [];
    if (typed === undefined) {
      this.comment(tag);
      return end;
    }
    const name = typed.toLowerCase();
    const gap = GAPS.get(name);
    if (name === 'br') this.endLine(this.line ? GAP.line : GAP.paragraph);
    // What follows a heading belongs to it.
    else if (gap !== undefined) this.endLine(slash && /^(?:h\d|li|dt)$/.test(name) ? GAP.line : gap);
    if (slash) {
      if (name === 'a') this.endLink(end);
      this.stack.close(name);
      return end;
    }
    const closer =
      UNSEEN.has(name) &&
      this.unseenCount++ < MOST_UNSEEN &&
      UNSEEN.get(name)?.exec(this.view.slice(end, end + LONGEST_UNSEEN));
    if (closer) return end + closer.index + closer[0].length;
    if (name !== 'script' && name !== 'style') this.stack.open(name, tag, start);
    this.element(name, tag, { start, end });
    return end;
  }

  endLine(gap: number): void {
    if (this.line && this.link && this.line.links.at(-1) === this.link) this.endLink(this.line.end);
    this.gap = this.line ? gap : Math.max(this.gap, gap);
    this.line = undefined;
  }

  /** What a host or a mirroring tool put between a pair of comments is not part of the page. */
  private comment(tag: string): void {
    const edge = INSERT.exec(tag)?.[1]?.toLowerCase();
    if (!edge) return;
    this.endLine(GAP.section);
    const inserted = edge === 'end' ? this.lines.slice(this.insertBegan ?? this.lines.length) : [];
    if (sum(inserted, textBytes) < LONGEST_INSERT) for (const line of inserted) line.isFurniture = true;
    this.insertBegan = edge === 'end' ? undefined : this.lines.length;
  }

  private element(name: string, tag: string, span: Span): void {
    const { start, end } = span;
    if (name === 'a' || name === 'option') {
      this.endLink(start);
      const typed = attribute(tag, name === 'a' ? 'href' : 'value');
      const script = /^(?:#$|javascript:(?:void|;|$))/i.test(typed) ? attribute(tag, 'onclick') : '';
      const href = /\.(?:s?html?|txt)['"]/i.test(script) ? `javascript:${script}` : typed;
      if (href && (name === 'a' || /[./]/.test(href))) this.link = { href, start, end, label: '' };
    } else if (name === 'img') {
      this.extend(span).picture += `/${attribute(tag, 'src').split('/').at(-1)}`;
      if (this.link) this.link.label ||= attribute(tag, 'alt');
    } else if (Object.hasOwn(LINKS_BY, name)) {
      const line = this.extend(span);
      line.isFurniture ||= name === 'area' && line.pieces.length === 0;
      line.links.push({
        href: attribute(tag, LINKS_BY[name] ?? ''),
        ...span,
        label: attribute(tag, 'alt'),
      });
      this.endLine(GAP.line);
    }
  }

  private run(start: number, piece: string): void {
    const end = start + piece.length;
    if (NOT_BLANK.test(piece.length < 400 ? piece.replace(SPACES, '') : piece)) {
      const line = this.extend({ start, end });
      if (/[a-z\d\x80-\xff]/i.test(piece)) line.size = Math.min(line.size, this.stack.top?.size ?? 0);
    }
    this.line?.pieces.push(start, end);
  }

  private extend({ start, end }: Span): PlacedLine {
    const { top } = this.stack;
    if (!this.line) {
      this.line = {
        start,
        end,
        pieces: [],
        links: [],
        picture: '',
        gap: this.gap,
        size: top?.size ?? 0,
        first: top,
        last: top,
      };
      this.lines.push(this.line);
    }
    if (this.link && this.line.links.at(-1) !== this.link) this.line.links.push(this.link);
    this.line.end = end;
    this.line.last = top;
    return this.line;
  }

  private endLink(end: number): void {
    if (this.link) this.link.end = end;
    this.link = undefined;
  }
}

/** The lines of a UTF-8 page, in time linear in its size. */
export function splitHtml(utf8: Buffer): PlacedLine[] {
  const view = utf8.toString('latin1');
  const markup = new MarkupScanner(utf8, utf8.length);
  const splitter = new LineSplitter(view);
  let copied = 0;
  for (let at = view.indexOf('<'); at >= 0; at = view.indexOf('<', Math.max(at + 1, copied))) {
    const end = markup.skip(at);
    if (end < 0) continue;
    const tag = end - at < 9 ? view.slice(at, end) : utf8.toString('utf8', at, Math.min(end, at + LONGEST_TAG));
    if (isWriting(tag)) continue;
    if (at > copied) splitter.text(copied, at);
    copied = splitter.markup(tag, at, end);
  }
  splitter.text(copied, view.length);
  splitter.endLine(GAP.line);
  return splitter.lines;
}

export function splitText(utf8: Buffer): PlacedLine[] {
  let previousEnd = -2;
  return Array.from(utf8.toString('latin1').matchAll(/^[\t-\r ]{0,200}?[^\t-\r \0\cZ].*/gm), ({ index, 0: text }) => {
    const [start, end] = [index + text.lastIndexOf('\n') + 1, index + text.length];
    const gap = start > previousEnd + 1 ? GAP.paragraph : GAP.line;
    previousEnd = end;
    return {
      start,
      end,
      pieces: [start, end],
      links: [],
      picture: '',
      gap,
      size: 0,
      first: undefined,
      last: undefined,
    };
  });
}
