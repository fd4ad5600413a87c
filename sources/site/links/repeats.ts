import { addTo, shareOf, tally } from '../../../support/collections.js';
import type { Page } from '../templates/templates.js';

/** How one page's text stands to the others'. */
export interface Repeats {
  /** The pages that have nearly all of its text. */
  holders: Page[];
  /** The pages whose text it has nearly all of. */
  sources: Page[];
  /** The share of its own text that those sources make up. */
  borrowed: number;
}

const LIMITS = {
  /** How many of a page's prints are looked for on the others, and the fewest that say anything. */
  probes: 64,
  fewestProbes: 3,
  nearlyAll: 0.9,
  /** Text on more pages than this, or than this share of a small site, is the template's. */
  mostHolders: 24,
  templateShare: 0.6,
  fewestForATemplate: 4,
};

function probesOf({ prints }: Page): number[] {
  const count = Math.min(LIMITS.probes, prints.length);
  return Array.from({ length: count }, (_, at) => prints[Math.floor((at * prints.length) / count)] as number);
}

/** The pages that have each probe, up to one more than `most`. Nearly all are on one page only, and get no list. */
function carriersOfProbes(pages: Page[], most: number): Map<number, Page[]> {
  const firstCarriers = new Map<number, Page | undefined>();
  for (const page of pages) for (const probe of probesOf(page)) firstCarriers.set(probe, undefined);
  const carriers = new Map<number, Page[]>();
  for (const page of pages) {
    for (const print of page.prints) {
      if (!firstCarriers.has(print)) continue;
      const first = firstCarriers.get(print);
      if (!first) firstCarriers.set(print, page);
      if (!first || first === page) continue;
      const found = carriers.get(print) ?? [first];
      if (found.length <= most && found.at(-1) !== page) found.push(page);
      carriers.set(print, found);
    }
  }
  return carriers;
}

/** Finds the pages that repeat others: a blog's page for a tag, a whole play beside its scenes, an earlier draft. */
export function findRepeats(pages: Page[]): Map<Page, Repeats> {
  const most = Math.min(LIMITS.mostHolders, Math.max(LIMITS.fewestForATemplate, LIMITS.templateShare * pages.length));
  const carriers = carriersOfProbes(pages, most);
  const ownProbes = (page: Page): Page[][] =>
    probesOf(page)
      .map((probe) => carriers.get(probe) ?? [page])
      .filter(({ length }) => length <= most);
  const [holders, sources] = [new Map<Page, Page[]>(), new Map<Page, Page[]>()];
  for (const page of pages) {
    const probes = ownProbes(page);
    for (const [other, count] of probes.length >= LIMITS.fewestProbes ? tally(probes.flat()) : []) {
      if (other === page || count < LIMITS.nearlyAll * probes.length) continue;
      addTo(holders, page, other);
      addTo(sources, other, page);
    }
  }
  return new Map(
    pages.map((page) => {
      const held = new Set(sources.get(page));
      const borrowed = held.size > 0 ? shareOf(ownProbes(page), (found) => found.some((other) => held.has(other))) : 0;
      return [page, { holders: holders.get(page) ?? [], sources: [...held], borrowed }];
    }),
  );
}
