import type { TemplateSetting } from '../../../settings/settings.js';
import { addTo, best, sum } from '../../../support/collections.js';
import type { Rule } from '../rules.js';
import type { Line } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import { findFurniture } from './furniture.js';
import { Places, type SitePlace } from './places.js';
import { findTextSlots, type TextSlot } from './text-slot.js';

/**
 * Pages that share a skeleton: the places around their text. Files that writers made themselves have hardly any such
 * places, and so fall into one template.
 */
export interface Template {
  /** The path of its first page, which names it in warnings and in `site.templates`. */
  like: string;
  pages: Page[];
}

/** What `site.templates` says of one page, with the text that its selectors find there. */
export interface Told extends Pick<TemplateSetting, 'role' | 'body'> {
  title?: string;
  author?: string;
  date?: string;
  summary?: string;
  comments?: { selector: string; texts: string[] };
  /** The settings whose selectors match nothing on this page. */
  unmatched: string[];
}

export interface Page extends Outline {
  template: Template;
  slot: TextSlot | undefined;
  furniture: Map<Line, Rule>;
  /** Its lines, less the furniture. */
  own: Line[];
  told?: Told;
}

/** Stage 2: what the pages have in common. */
export interface Templates {
  places: Places;
  pages: Page[];
}

const SKELETON = {
  /** The share of their places that two pages of one template have in common. */
  likeness: 0.7,
  /** Inside the text only the first lines count: after its title and its byline, a story is as its writer set it. */
  openingLines: 2,
  /** A page with a link in more of its own lines than this is set as a list. */
  linkedShare: 0.4,
  /** Each page is compared with so many templates at most, to keep the time linear. */
  mostCompared: 100,
};

type UnsortedPage = Omit<Page, 'template'>;

function skeletonOf(page: UnsortedPage, places: Places): Set<SitePlace> {
  const text = page.slot?.place ?? places.root;
  const inside = page.own.filter((line) => text.holds(places.of(page, line)));
  const framing = [
    ...page.lines.filter((line) => !text.holds(places.of(page, line))),
    ...inside.slice(0, SKELETON.openingLines),
  ];
  const lineages = new Set(framing.map((line) => places.of(page, line).lineage));
  const beforeComments = (lineage: SitePlace[]): SitePlace[] =>
    lineage.some(({ region }) => region?.startsWith('comment')) ? [] : lineage;
  return new Set([text, ...[...lineages].flatMap(beforeComments)].filter(({ pages }) => pages > 1));
}

function likeness(one: Set<SitePlace>, other: Set<SitePlace>): number {
  let shared = 0;
  for (const place of one) shared += Number(other.has(place));
  return shared / (one.size + other.size - shared || 1);
}

export function findTemplates(outlines: Outline[]): Templates {
  const places = new Places(outlines);
  const slots = findTextSlots(outlines, places);
  const known = new Map<string, { skeleton: Set<SitePlace>; template: Template }[]>();
  const pages = outlines.map((outline) => {
    const slot = slots.get(outline);
    const furniture = findFurniture(outline, slot?.place, places);
    const unsorted = { ...outline, slot, furniture, own: outline.lines.filter((line) => !furniture.has(line)) };
    const skeleton = skeletonOf(unsorted, places);
    const listed = unsorted.own.filter((line) => line.links.length > 0 && !places.isEverywhere(line));
    const isList = listed.length > SKELETON.linkedShare * sum(unsorted.own, ({ count }) => count);
    const family = `${outline.kind} ${isList} ${slot?.place}`;
    const nearest = best(known.get(family)?.slice(0, SKELETON.mostCompared) ?? [], (each) =>
      likeness(each.skeleton, skeleton),
    );
    const isAlike = nearest && likeness(nearest.skeleton, skeleton) >= SKELETON.likeness;
    const template = isAlike ? nearest.template : { like: outline.path, pages: [] };
    if (!isAlike) addTo(known, family, { skeleton, template });
    const page = { ...unsorted, template };
    template.pages.push(page);
    return page;
  });
  return { places, pages };
}
