import { attribute } from '../../../text/html/elements.js';
import { TableGrid } from './table-grid.js';

/** An element that is open at some point of a page. */
export interface OpenElement {
  name: string;
  /** Its opening tag, as written. */
  tag: string;
  start: number;
  parent: OpenElement | undefined;
  depth: number;
  /** 0 for plain text, 1 for bold, and more for larger type. */
  size: number;
  /** How many lists it is in. */
  indent: number;
  /** The innermost table that it is in, and its column there. */
  grid: TableGrid | undefined;
  column: number;
  isNumbered: boolean;
  isPreformatted: boolean;
  /** In what the page itself marks as navigation. */
  isLandmark: boolean;
}

const names = (list: string): Set<string> => new Set(list.split(' '));
const DEEPEST = 64;
const NEVER_OPEN = names(
  'area base basefont bgsound body br col embed frame head hr html img input link meta param spacer wbr',
);
const LISTS = names('ul ol dl dd dir menu blockquote');
const BOLD = names('b strong th big caption');
const CELLS = names('td th table');
const TABLE_PARTS = names('table tbody thead tfoot tr td th');
const ENDS_A_PARAGRAPH = names('p div table ul ol dl pre center blockquote h1 h2 h3 h4 h5 h6');
/** What an opening tag closes, and what ends the search for it. */
const IMPLIED: Record<string, [closes: Set<string>, within: Set<string>]> = {
  li: [names('li'), names('ul ol table')],
  dt: [names('dt dd'), names('dl table')],
  dd: [names('dt dd'), names('dl table')],
  td: [names('td th'), names('tr table')],
  th: [names('td th'), names('tr table')],
  tr: [names('tr'), names('table')],
  option: [names('option'), names('select')],
  a: [names('a'), CELLS],
};
const PARAGRAPH: (typeof IMPLIED)[string] = [names('p'), names('td th div li dd blockquote center')];

function sizeOf(name: string, tag: string, inherited: number): number {
  if (/^h[1-6]$/.test(name)) return 8 - Number(name[1]);
  const typed = name === 'font' ? attribute(tag, 'size') : '';
  const size = /^[+-]/.test(typed) ? 3 + Number(typed) : Number(typed);
  if (size > 3) return Math.min(size, 7);
  return Math.max(inherited, Number(BOLD.has(name)));
}

/** Follows which elements are open, as loosely as old pages need. Depth is bounded, so each step is too. */
export class ElementStack {
  top: OpenElement | undefined;

  open(name: string, tag: string, start: number): void {
    const implied = Object.hasOwn(IMPLIED, name) ? IMPLIED[name] : ENDS_A_PARAGRAPH.has(name) ? PARAGRAPH : undefined;
    if (implied) this.closeNearest((open) => implied[0].has(open), implied[1]);
    // A <select> that was never closed must not make the story a menu.
    if (ENDS_A_PARAGRAPH.has(name) || name === 'br' || name === 'hr') this.close('select');
    const parent = this.top;
    if (NEVER_OPEN.has(name) || tag.endsWith('/>') || (parent?.depth ?? 0) >= DEEPEST) return;
    const grid = name === 'table' ? new TableGrid() : parent?.grid;
    if (name === 'tr') grid?.startRow();
    this.top = {
      name,
      tag,
      start,
      parent,
      depth: (parent?.depth ?? 0) + 1,
      size: sizeOf(name, tag, name === 'td' ? 0 : (parent?.size ?? 0)),
      indent: (parent?.indent ?? 0) + Number(LISTS.has(name)),
      grid,
      column: (name === 'td' || name === 'th' ? grid?.place(tag) : parent?.column) ?? 0,
      isNumbered: name === 'ol' || (name !== 'ul' && (parent?.isNumbered ?? false)),
      isPreformatted: name === 'pre' || (parent?.isPreformatted ?? false),
      isLandmark: name === 'nav' || name === 'select' || (parent?.isLandmark ?? false),
    };
  }

  close(name: string): void {
    const isHeading = /^h[1-6]$/.test(name);
    this.closeNearest(
      (open) => open === name || (isHeading && /^h[1-6]$/.test(open)),
      TABLE_PARTS.has(name) ? undefined : CELLS,
    );
  }

  private closeNearest(isWanted: (name: string) => boolean, within: Set<string> | undefined): void {
    for (let element = this.top; element; element = element.parent) {
      if (isWanted(element.name)) this.top = element.parent;
      if (isWanted(element.name) || within?.has(element.name)) return;
    }
  }
}

/** Outermost first. */
export function lineage(element: OpenElement | undefined): OpenElement[] {
  const all: OpenElement[] = [];
  for (let at = element; at; at = at.parent) all.unshift(at);
  return all;
}
