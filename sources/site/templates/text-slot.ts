import { best } from '../../../support/collections.js';
import type { Rule, Test } from '../rules.js';
import type { Region } from '../survey/markup-roles.js';
import type { Outline } from '../survey/outline.js';
import type { Places, SitePlace } from './places.js';

/** The element of a template that holds the writer's text. */
export interface TextSlot {
  place: SitePlace;
  rule: Rule;
}

/** A place that one page has words in. */
interface Offer {
  place: SitePlace;
  /** Its share of this page's own words. */
  share: number;
  /** `cast` counts the pages of prose with words in this place, and `inFavour` those with nearly all there. */
  votes: { cast: number; inFavour: number };
}

const LIMITS = {
  /** A page of fewer own words has no vote. */
  votersWords: 40,
  /** The share of a page's own words that is nearly all. The rest are its title, its date and the like. */
  nearlyAll: 0.8,
  fewestVoters: 2,
  majority: 0.7,
  /** A slot with less of a page's words than this is not where that page has its text. */
  leastShare: 0.25,
  /** Words in a sidebar or among the comments count this much, for each such element around them. */
  besideTheText: 0.05,
};
const BESIDE_THE_TEXT = new Set<Region | undefined>([
  'aside',
  'menu',
  'footer',
  'comments',
  'comment',
  'insert',
  'notes',
]);

/**
 * Completes "The text is in this element, since …". The first rule that holds for any place decides, and the deepest
 * such place is the slot.
 */
export const SLOT_RULES: Test<Offer>[] = [
  {
    name: 'declared-text',
    reason: 'its markup says that it holds the text',
    holds: ({ place, share }) => place.region === 'text' && share >= LIMITS.leastShare,
  },
  {
    name: 'usual-text',
    reason: 'it holds nearly all the prose of the pages that have it',
    holds: ({ place, share, votes: { cast, inFavour } }) =>
      place.isContainer &&
      share >= LIMITS.leastShare &&
      inFavour >= Math.max(LIMITS.fewestVoters, LIMITS.majority * cast),
  },
  {
    name: 'main-element',
    reason: 'it is the page’s <main> or <article>, and holds nearly all its prose',
    holds: ({ place, share }) => /^(?:main|article)\b/.test(place.label) && share >= LIMITS.nearlyAll,
  },
];

/** Each place's share of a page's own words. */
function sharesOf(page: Outline, places: Places): { words: number; shares: Map<SitePlace, number> } {
  const direct = new Map<SitePlace, number>();
  let words = 0;
  for (const line of page.lines) {
    const [place, own] = [places.of(page, line), places.ownWords(page, line)];
    if (own > 0) direct.set(place, (direct.get(place) ?? 0) + own);
    words += own;
  }
  const weights = new Map<SitePlace, number>();
  for (const [{ lineage }, own] of direct) {
    const weight = own * LIMITS.besideTheText ** lineage.filter(({ region }) => BESIDE_THE_TEXT.has(region)).length;
    for (const place of lineage) weights.set(place, (weights.get(place) ?? 0) + weight);
  }
  const total = weights.get(places.root) ?? 1;
  return { words, shares: new Map([...weights].map(([place, weight]) => [place, weight / total])) };
}

/** All pages vote, so that a short poem's text is looked for where the long stories have theirs. */
export function findTextSlots(pages: Outline[], places: Places): Map<Outline, TextSlot> {
  const weighed = pages.map((page) => ({ page, ...sharesOf(page, places) }));
  const votes = new Map<SitePlace, Offer['votes']>();
  for (const { shares } of weighed.filter(({ words }) => words >= LIMITS.votersWords)) {
    for (const [place, share] of shares) {
      const { cast = 0, inFavour = 0 } = votes.get(place) ?? {};
      votes.set(place, { cast: cast + 1, inFavour: inFavour + Number(share >= LIMITS.nearlyAll) });
    }
  }
  const slots = new Map<Outline, TextSlot>();
  for (const { page, shares } of weighed) {
    const offers = [...shares].map(([place, share]) => ({
      place,
      share,
      votes: votes.get(place) ?? { cast: 0, inFavour: 0 },
    }));
    for (const rule of SLOT_RULES) {
      const found = best(offers.filter(rule.holds), ({ place }) => place.depth);
      if (found && !slots.has(page)) slots.set(page, { place: found.place, rule });
    }
  }
  return slots;
}
