import { shareOf } from '../../../support/collections.js';
import { nextLinksOf } from '../links/next-links.js';
import type { SiteMap } from '../links/site-map.js';
import { LAST_PART, listedPartName, numberedFile } from '../wording/numbering.js';
import type { Item } from './contents-items.js';

/**
 * The share of a table's items that must have a number, and of its steps that must go down for it to be newest first.
 */
const SHARES = { numbered: 0.7, oneWay: 0.7 };

/** Where an item's number may come from, the most trusted first. */
const NUMBERINGS: ((item: Item) => number | undefined)[] = [
  ({ label }) => label?.number,
  ({ facts }) => (listedPartName(facts?.heading ?? '') ?? facts?.part)?.number,
  ({ target }) => numberedFile(target.path)?.number,
];

/** The order that the pages' Next links give, if they run through all of them. */
function byNextLinks(items: Item[], site: SiteMap): Item[] | undefined {
  const byPath = new Map(items.map((item) => [item.target.path, item]));
  const next = new Map(
    items.map((item) => [
      item,
      nextLinksOf(item.target.path, site).flatMap(({ target }) => byPath.get(target.path) ?? [])[0],
    ]),
  );
  const led = new Set(next.values());
  const chain = new Set(items.filter((item) => !led.has(item)).slice(0, 1));
  for (const item of chain) chain.add(next.get(item) ?? item);
  return chain.size === items.length ? [...chain] : undefined;
}

/**
 * A table is read in its own order, unless numbers say that it has the newest chapter first or is set in columns. An
 * item with no number, such as an interlude, stays behind the one before it.
 */
export function inReadingOrder(items: Item[], site: SiteMap): { ordered: Item[]; doubt?: string } {
  for (const numberOf of NUMBERINGS) {
    const countedAt = (item: Item): number[] =>
      [numberOf(item) ?? 0].filter((number) => number > 0 && number < LAST_PART);
    const numbers = items.flatMap(countedAt);
    if (numbers.length < 2 || shareOf(items, (item) => numberOf(item) !== undefined) < SHARES.numbered) continue;
    const steps = numbers.slice(1).map((number, at) => number - (numbers[at] ?? 0));
    if (steps.every((step) => step >= 0)) return { ordered: items };
    const isNewestFirst = shareOf(steps, (step) => step < 0) >= SHARES.oneWay;
    const listed = isNewestFirst ? items.toReversed() : items;
    // Do not sort by numbers that start again with each book, or by file names, which may give the order of writing.
    const isTelling = new Set(numbers).size === numbers.length && numberOf !== NUMBERINGS.at(-1);
    if (!isTelling) return { ordered: isNewestFirst ? listed : (byNextLinks(items, site) ?? items) };
    let last = 0;
    const keyed = listed.map((item) => {
      last = numberOf(item) ?? last;
      return { item, key: last };
    });
    return { ordered: keyed.sort((a, b) => a.key - b.key).map(({ item }) => item) };
  }
  const chained = byNextLinks(items, site) ?? items;
  const isSame = chained.every((item, at) => item === items[at]);
  return {
    ordered: chained,
    doubt: isSame
      ? undefined
      : 'Its table of contents and its Next links give different orders; the links were followed',
  };
}
