import type { SymbolFont } from './symbol-fonts.js';

export interface Element {
  name: string;
  /** Already escaped, each with a space before it. */
  attributes: string;
  /** The source tag that closes it. */
  closedBy: string;
  /** The fonts that it names. */
  face?: string;
  symbols?: SymbolFont;
}

const DEEPEST_BLOCKS = 32;
const MOST_FORMATS = 12;
const TEXT_BLOCKS = new Set(['p', 'pre', 'h1', 'h2', 'h3', 'h4', 'h5', 'h6']);
/** Elements that may hold only certain others, and the one to supply when anything else comes. */
const ONLY_CHILD = new Map(Object.entries({ ul: 'li', ol: 'li', table: 'tr', tr: 'td' }));
const PARENTS = new Map(Object.entries({ li: ['ul', 'ol'], tr: ['table'], td: ['tr'], th: ['tr'] }));

const hasFace = ({ face }: Element): boolean => face !== undefined;
const plain = (name: string): Element => ({ name, attributes: '', closedBy: name });

function lastClosedBy(open: Element[], name: string): number {
  let at = open.length - 1;
  while (at >= 0 && (open[at] as Element).closedBy !== name) at--;
  return at;
}

/**
 * Writes elements in any order as well-nested, valid XHTML. As in a browser, formatting that is left open carries on
 * into the next paragraph. Depth is bounded, so time and output are linear in the input.
 */
export class HtmlWriter {
  private html = '';
  private readonly blocks: Element[] = [];
  private readonly formats: Element[] = [];
  /** How many of `formats` are open in the output. */
  private written = 0;

  /** Whether any element so far has had a font of symbols. */
  private hasMetSymbols = false;

  /** The symbols of the text that comes next, where its font has them in place of letters. */
  get symbols(): SymbolFont | undefined {
    return this.hasMetSymbols ? (this.formats.findLast(hasFace) ?? this.blocks.findLast(hasFace))?.symbols : undefined;
  }

  /** `html` is escaped text or an empty element. */
  content(html: string): void {
    if (html.charCodeAt(0) > 0x20 || (html !== '\n' && /[^\t\n ]/.test(html))) {
      this.makeRoomFor('');
      for (; this.written < this.formats.length; this.written++) {
        const { name, attributes } = this.formats[this.written] as Element;
        this.html += `<${name}${attributes}>`;
      }
    }
    this.html += html;
  }

  rule(): void {
    this.endLine();
    this.makeRoomFor('hr');
    this.html += '<hr/>';
  }

  openFormat(format: Element): void {
    if (format.closedBy === 'a') this.closeFormat('a');
    if (this.formats.length >= MOST_FORMATS) {
      // Editors leave hundreds of fonts open, and those must not crowd out an italic.
      const idle = this.formats.findIndex(({ name, attributes }) => name === 'span' && attributes === '');
      if (idle < 0) return;
      this.suspendFormats(idle);
      this.formats.splice(idle, 1);
    }
    this.formats.push(format);
    if (format.symbols) this.hasMetSymbols = true;
  }

  closeFormat(closedBy: string): void {
    const at = lastClosedBy(this.formats, closedBy);
    if (at < 0) return;
    this.suspendFormats(at);
    this.formats.splice(at, 1);
  }

  openBlock(block: Element): void {
    this.endLine();
    const parents = PARENTS.get(block.name);
    const parentAt = parents ? this.blocks.findLastIndex(({ name }) => parents.includes(name) || name === 'table') : -1;
    if (parentAt >= 0 && (block.name !== 'li' || this.blocks[parentAt]?.name !== 'table'))
      this.closeBlocksFrom(parentAt + 1);
    if (this.blocks.length >= DEEPEST_BLOCKS) {
      this.content(' ');
      return;
    }
    const isCell = parents?.includes('tr') && this.top === 'table';
    if (isCell) this.push(plain('tr'));
    const isAtHome = parents?.includes(this.top) ?? true;
    // A list item or a cell with nothing to be in is still a line of its own.
    const placed = isAtHome
      ? block
      : { ...block, name: 'div', attributes: block.attributes.replace(/ (?:col|row)span="\d+"/g, '') };
    if (!parents || !isAtHome) this.makeRoomFor(placed.name);
    this.push(placed);
  }

  closeBlock(closedBy: string): void {
    const at = lastClosedBy(this.blocks, closedBy);
    if (at >= 0) this.closeBlocksFrom(at);
    else this.content(' ');
  }

  finish(): string {
    this.closeBlocksFrom(0);
    return this.html;
  }

  private get top(): string {
    return this.blocks.length > 0 ? (this.blocks[this.blocks.length - 1] as Element).name : '';
  }

  private endLine(): void {
    this.closeBlocksFrom(this.blocks.length - (TEXT_BLOCKS.has(this.top) ? 1 : 0));
  }

  private makeRoomFor(name: string): void {
    for (let child = ONLY_CHILD.get(this.top); child && child !== name; child = ONLY_CHILD.get(this.top))
      this.push(plain(child));
  }

  private push(block: Element): void {
    this.blocks.push(block);
    if (block.symbols) this.hasMetSymbols = true;
    this.html += `<${block.name}${block.attributes}>`;
  }

  private closeBlocksFrom(at: number): void {
    this.suspendFormats(0);
    while (this.blocks.length > at) this.html += `</${this.blocks.pop()?.name}>`;
  }

  private suspendFormats(keep: number): void {
    while (this.written > keep) this.html += `</${this.formats[--this.written]?.name}>`;
  }
}
