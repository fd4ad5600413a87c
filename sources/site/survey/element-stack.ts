import { attribute } from '../../../text/html/elements.js';
import { type Field, type MarkupRole, markupRole, type Region } from './markup-roles.js';
import { TableGrid } from './table-grid.js';

/** A path of block elements from the top of a page. Sibling paragraphs are in one place, and so are a list's items. */
export interface Place {
  label: string;
  /** An index into the page's places. Place 0 is the page itself. */
  parent: number;
  region: Region | undefined;
}

/** An element that is open at some point of a page. */
export interface OpenElement {
  name: string;
  /** Its opening tag, as written. */
  tag: string;
  start: number;
  parent: OpenElement | undefined;
  depth: number;
  place: number;
  /** The innermost element around here that is marked as a value, and the innermost reader's comment. */
  marked: { field: Field; element: OpenElement } | undefined;
  comment: OpenElement | undefined;
  /** 0 for plain text, 1 for bold, and more for larger type. */
  size: number;
  /** How many lists it is in. */
  indent: number;
  /** The innermost table that it is in, and its column there. */
  grid: TableGrid | undefined;
  column: number;
  isNumbered: boolean;
  isPreformatted: boolean;
}

const names = (list: string): Set<string> => new Set(list.split(' '));
/** Editors leave thousands of `<font>` open, and there must still be room for the blocks inside them. */
const DEEPEST = { inline: 40, block: 80 };
const MOST_PLACES = 2000;
const NEVER_OPEN = names(
  'area base basefont bgsound body br col embed frame head hr html img input link meta param spacer wbr',
);
/** The elements that lay a page out. Only one of these can be the slot of a story's text. */
export const CONTAINERS = names('div td article section main header footer aside nav form');
const BLOCKS = new Set([
  ...CONTAINERS,
  ...names('table th p ul ol dl blockquote pre center address figure h1 h2 h3 h4 h5 h6'),
]);
const LISTS = names('ul ol dl dd dir menu blockquote');
const BOLD = names('b strong th big caption');
const CELLS = names('td th table');
const TABLE_PARTS = names('table tbody thead tfoot tr td th');
const ENDS_A_PARAGRAPH = names(
  'p div table ul ol dl pre center blockquote h1 h2 h3 h4 h5 h6 article section header footer aside nav main',
);
/** What an opening tag closes, and what ends the search for it. */
const IMPLIED = new Map<string, [closes: Set<string>, within: Set<string>]>([
  ['li', [names('li'), names('ul ol table')]],
  ['dt', [names('dt dd'), names('dl table')]],
  ['dd', [names('dt dd'), names('dl table')]],
  ['td', [names('td th'), names('tr table')]],
  ['th', [names('td th'), names('tr table')]],
  ['tr', [names('tr'), names('table')]],
  ['option', [names('option'), names('select')]],
  ['a', [names('a'), new Set([...CELLS, ...CONTAINERS])]],
]);
const PARAGRAPH = [names('p'), names('td th div li dd blockquote center')] as const;
const HEADINGS = names('h1 h2 h3 h4 h5 h6');

function sizeOf(name: string, tag: string, inherited: number): number {
  if (HEADINGS.has(name)) return 8 - Number(name[1]);
  const typed = name === 'font' ? attribute(tag, 'size') : '';
  const size = /^[+-]/.test(typed) ? 3 + Number(typed) : Number(typed);
  if (size > 3) return Math.min(size, 7);
  return Math.max(inherited, Number(BOLD.has(name)));
}

/** Tracks the open elements, forgiving the broken markup of old pages. Depth is capped, so no tag takes long. */
export class ElementStack {
  top: OpenElement | undefined;
  status: MarkupRole['status'];
  readonly places: Place[] = [{ label: 'body', parent: 0, region: undefined }];
  private readonly placeIds = new Map<string, number>();
  private isInSelect = false;

  open(name: string, tag: string, start: number): void {
    const implied = IMPLIED.get(name) ?? (ENDS_A_PARAGRAPH.has(name) ? PARAGRAPH : undefined);
    if (implied) this.closeNearest((open) => implied[0].has(open), implied[1]);
    // A <select> that was never closed must not make the story a menu.
    if (this.isInSelect && (ENDS_A_PARAGRAPH.has(name) || name === 'br' || name === 'hr')) this.close('select');
    this.isInSelect ||= name === 'select';
    if (!NEVER_OPEN.has(name) && !tag.endsWith('/>')) this.push(name, tag, start);
  }

  close(name: string): void {
    const { top } = this;
    if (name === 'select') this.isInSelect = false;
    const closed = this.closeNearest(
      (open) => open === name || (HEADINGS.has(name) && HEADINGS.has(open)),
      TABLE_PARTS.has(name) ? undefined : CELLS,
    );
    if (!closed || closed === top || BLOCKS.has(name) || TABLE_PARTS.has(name) || IMPLIED.has(name)) return;
    // In `<font><div></font>` a browser keeps the <div> open.
    for (const inner of lineage(top).slice(closed.depth))
      if (CONTAINERS.has(inner.name)) this.push(inner.name, inner.tag, inner.start);
  }

  placeOf(parent: number, label: string, region: Region | undefined): number {
    const key = `${parent} ${label} ${region}`;
    if (!this.placeIds.has(key) && this.places.length < MOST_PLACES)
      this.placeIds.set(key, this.places.push({ label, parent, region }) - 1);
    return this.placeIds.get(key) ?? parent;
  }

  private push(name: string, tag: string, start: number): void {
    const parent = this.top;
    if ((parent?.depth ?? 0) >= (BLOCKS.has(name) ? DEEPEST.block : DEEPEST.inline)) return;
    const { label, region, field, status } = markupRole(name, tag);
    const grid = name === 'table' ? new TableGrid() : parent?.grid;
    if (name === 'tr') grid?.startRow();
    const column = (name === 'td' || name === 'th' ? grid?.place(tag) : parent?.column) ?? 0;
    const outer = parent?.place ?? 0;
    // In a page that a table lays out, nothing but its column tells the menu's cell from the story's.
    const place =
      BLOCKS.has(name) || region ? this.placeOf(outer, label === 'td' ? `td:${column}` : label, region) : outer;
    const element: OpenElement = {
      name,
      tag,
      start,
      parent,
      depth: (parent?.depth ?? 0) + 1,
      place,
      marked: parent?.marked,
      comment: parent?.comment,
      size: sizeOf(name, tag, name === 'td' ? 0 : (parent?.size ?? 0)),
      indent: (parent?.indent ?? 0) + Number(LISTS.has(name)),
      grid,
      column,
      isNumbered: name === 'ol' || (name !== 'ul' && (parent?.isNumbered ?? false)),
      isPreformatted: name === 'pre' || (parent?.isPreformatted ?? false),
    };
    if (field) element.marked = { field, element };
    if (region === 'comment') element.comment = element;
    this.status ??= status;
    this.top = element;
  }

  private closeNearest(isWanted: (name: string) => boolean, within: Set<string> | undefined): OpenElement | undefined {
    for (let element = this.top; element; element = element.parent) {
      if (isWanted(element.name)) {
        this.top = element.parent;
        return element;
      }
      if (within?.has(element.name)) break;
    }
    return undefined;
  }
}

/** Outermost first. */
export function lineage(element: OpenElement | undefined): OpenElement[] {
  const all: OpenElement[] = [];
  for (let at = element; at; at = at.parent) all.push(at);
  return all.reverse();
}

/** The innermost place that holds both. A place always comes after its parent. */
export function commonPlace(places: Place[], one: number, other: number): number {
  let [a, b] = [one, other];
  while (a !== b) [a, b] = a > b ? [places[a]?.parent ?? 0, b] : [a, places[b]?.parent ?? 0];
  return a;
}

export const isContainer = ({ label }: Pick<Place, 'label'>): boolean => CONTAINERS.has(/^\w+/.exec(label)?.[0] ?? '');
