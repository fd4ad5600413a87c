import type { Rule, Test } from '../rules.js';
import { isSentence, type Line, unlinkedWords } from '../survey/line.js';
import type { Region } from '../survey/markup-roles.js';
import type { Outline } from '../survey/outline.js';
import type { Places, SitePlace } from './places.js';

interface LineOnPage {
  line: Line;
  /** What the markup calls the elements around the line, less those that are around the text as well. */
  regions: (Region | undefined)[];
  isOutsideSlot: boolean;
  isFixed: boolean;
  /** The share of all the site's pages that have it in this place. */
  reach: number;
  recurs: boolean;
}

const LIMITS = {
  /** A longer line is prose, whatever element it has strayed into. */
  menuWords: 40,
  /** A sentence in a sidebar that no other page has is about this story, and is kept. */
  sentenceWords: 12,
  /** The share of the site's pages that must have a fixed line. On fewer, it may be one writer's habit. */
  siteWide: { label: 0.15, sentence: 0.4 },
};

const isLinkOrLabel = ({ line, recurs }: LineOnPage): boolean =>
  unlinkedWords(line) < LIMITS.menuWords && (line.links.length > 0 || recurs);

export const READERS_COMMENTS: Test<LineOnPage> = {
  name: 'declared-comments',
  reason: 'The page marks it as readers’ comments, which are stored as comments.',
  holds: ({ regions }) => regions.includes('comment') || regions.includes('comments'),
};

export const DECLARED_MENU: Test<LineOnPage> = {
  name: 'declared-menu',
  reason: 'The page marks it as navigation.',
  holds: (on) => on.regions.includes('menu') && isLinkOrLabel(on),
};

export const SIDEBAR: Test<LineOnPage> = {
  name: 'declared-sidebar',
  reason: 'The page marks it as a sidebar.',
  holds: (on) =>
    on.regions.includes('aside') &&
    on.isOutsideSlot &&
    (isLinkOrLabel(on) || on.recurs || on.line.words < LIMITS.sentenceWords),
};

export const FIXED_PART: Test<LineOnPage> = {
  name: 'fixed-part',
  reason: 'It is a fixed part of the page’s template, outside the text.',
  holds: ({ line, regions, isOutsideSlot, isFixed, reach }) =>
    isFixed &&
    !regions.includes('notes') &&
    (regions.includes('footer') ||
      (isOutsideSlot && line.links.length === 0 && reach >= LIMITS.siteWide[isSentence(line) ? 'sentence' : 'label'])),
};

/** Furniture is what a site puts around its pages' own content. Each reason is shown as the reason for a cut. */
export const FURNITURE_RULES: Test<LineOnPage>[] = [
  {
    name: 'insert',
    reason: 'A host, a mirroring tool or a site generator put it there.',
    holds: ({ regions }) => regions.includes('insert'),
  },
  READERS_COMMENTS,
  {
    name: 'control',
    reason: 'It is a button, a drop-down or a form’s label.',
    holds: ({ regions, line }) => regions.includes('control') && line.words < LIMITS.menuWords,
  },
  DECLARED_MENU,
  SIDEBAR,
  FIXED_PART,
];

/**
 * Stands in for the slot of a page that has none: the place with most of the page's own words. The markup around that
 * place is ignored, so a story inside a `<div class=sidebar>` is kept.
 */
function heartOf(page: Outline, places: Places): SitePlace {
  const words = new Map<SitePlace, number>();
  for (const line of page.lines) {
    const place = places.of(page, line);
    const isComment = place.lineage.some(({ region }) => region?.startsWith('comment'));
    words.set(place, (words.get(place) ?? 0) + (isComment ? 0 : places.ownWords(page, line)));
  }
  const [heart, most = 0] = [...words].sort((a, b) => b[1] - a[1])[0] ?? [];
  return heart && most >= LIMITS.menuWords ? heart : places.root;
}

export function findFurniture(page: Outline, slot: SitePlace | undefined, places: Places): Map<Line, Rule> {
  const heart = slot ?? heartOf(page, places);
  const regionsAt = new Map<SitePlace, LineOnPage['regions']>();
  const furniture = new Map<Line, Rule>();
  for (const line of page.lines) {
    const place = places.of(page, line);
    const regions =
      regionsAt.get(place) ?? place.lineage.filter((outer) => !outer.holds(heart)).map(({ region }) => region);
    regionsAt.set(place, regions);
    const times = places.timesHere(page, line);
    const on: LineOnPage = {
      line,
      regions,
      isOutsideSlot: slot ? !slot.holds(place) : regions.includes('aside'),
      isFixed: places.isFixed(page, line),
      reach: times / places.pageCount,
      recurs: places.timesSeen(line) > 1,
    };
    const rule = FURNITURE_RULES.find(({ holds }) => holds(on));
    if (rule) furniture.set(line, rule);
  }
  return furniture;
}
