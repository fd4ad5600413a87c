import { groupBy } from '../../support/collections.js';
import type { Html } from '../../text/html/template.js';
import { type Content, html } from '../../text/html/template.js';
import { grouped } from '../../text/terminal.js';
import type { Piece } from '../stories/story-markup.js';
import { pageOf } from './addresses.js';
import { framed, type Site, type SiteFile } from './frame.js';

export interface List<Item> {
  folder: string;
  title: string;
  /** Under the title: what it lists, or how many. */
  lead: Content;
  /** Before and after the items, on the first page only. */
  before?(): Content;
  after?(): Content;
  style: keyof typeof PAGE_SIZES;
  items: Item[];
  render(item: Item): Piece;
  /** The heading that an item is under. Those of one heading are together. */
  groupOf(item: Item): string;
}

const PAGE_SIZES = { cards: 30, names: 400 };
/** A list that is shorter needs no way to jump. */
const FEWEST_FOR_JUMPS = 12;

function pager(number: number, count: number): Content {
  const link = (to: number, text: Content, rel?: string): Html =>
    html`<a href="${pageOf('', to)}"${rel ? html` class="button" rel="${rel}"` : to === number && html` aria-current="page"`}>${text}</a>`;
  const near = [1, number - 2, number - 1, number, number + 1, number + 2, count].filter(
    (to) => to >= 1 && to <= count,
  );
  const shown = [...new Set(near.sort((a, b) => a - b))];
  const numbers = shown.map(
    (to, at) => html`${to > (shown[at - 1] ?? 0) + 1 && html`<span>…</span>`}${link(to, grouped(to))}`,
  );
  return (
    count > 1 &&
    html`<nav class="pager" aria-label="Pages">${number > 1 ? link(number - 1, '← Previous', 'prev') : html`<span></span>`}<span class="numbers">${numbers}</span>${number < count ? link(number + 1, 'Next →', 'next') : html`<span></span>`}</nav>`
  );
}

/** A list as pages, with a way to jump to each heading where it is long. */
export function pagedList<Item>(site: Site, list: List<Item>): SiteFile[] {
  const { folder, items, style, groupOf } = list;
  const size = PAGE_SIZES[style];
  const count = Math.max(1, Math.ceil(items.length / size));
  const starts = new Map<string, { page: number; anchor: string }>();
  for (const [at, item] of items.entries()) {
    const group = groupOf(item);
    if (!starts.has(group)) starts.set(group, { page: 1 + Math.floor(at / size), anchor: `part-${starts.size + 1}` });
  }
  const jumps =
    starts.size > 1 &&
    items.length >= FEWEST_FOR_JUMPS &&
    html`<nav class="jumps" aria-label="Jump to">${[...starts].map(([group, { page, anchor }]) => html`<a href="${pageOf('', page)}#${anchor}">${group}</a>`)}</nav>`;

  function page(number: number): Buffer[] {
    const groups = groupBy(items.slice((number - 1) * size, number * size), groupOf);
    const body = [...groups].flatMap(([group, members]) => [
      html`<h2 class="group${starts.size === 1 && !list.before && ' unseen'}" id="${starts.get(group)?.anchor}">${group}</h2>\n<ul class="${style}">\n`,
      ...members.map(list.render),
      html`</ul>\n`,
    ]);
    const place = count > 1 ? `page ${grouped(number)} of ${grouped(count)}` : '';
    return framed(site, { path: pageOf(folder, number), title: number > 1 ? `${list.title}, ${place}` : list.title }, [
      html`<header class="heading"><h1 dir="auto">${list.title}</h1><p>${list.lead}${place && ` · ${place}`}</p></header>\n${number === 1 && list.before?.()}${jumps}`,
      ...body,
      html`${pager(number, count)}${number === 1 && list.after?.()}`,
    ]);
  }
  return Array.from({ length: count }, (_, at) => ({ path: pageOf(folder, at + 1), content: () => page(at + 1) }));
}
