import { addTo, groupBy } from '../../../support/collections.js';
import { findListings, type Listing, type Listings } from '../links/listings.js';
import { findRepeats, type Repeats } from '../links/repeats.js';
import type { SiteMap } from '../links/site-map.js';
import { folded } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import { entriesOf } from './entries.js';
import type { Entry } from './entry.js';

/** Stage 3: which pages list which, and what they say of them. */
export interface Links {
  site: SiteMap;
  repeats: Map<Page, Repeats>;
  listings: Listings;
  entries: Map<Listing, Entry[]>;
  /** The entries that lead to each page. */
  entriesByPath: Map<string, Entry[]>;
}

/** Further entries for one page add no evidence, and each would be weighed for every story that the page lists. */
const MOST_ENTRIES_HEARD = 30;
const MOST_FRAMES = 4;
const FEWEST_COUNTS = 3;

/** An entry that credits a frameset to an author also counts for the one index that the frameset shows. */
function passThroughFrames({ site, listings, entriesByPath }: Links): void {
  for (const { path, lines, source } of listings.all) {
    if (source !== 'lines' || lines.length > MOST_FRAMES || lines.some(({ words }) => words > 0)) continue;
    const credited = entriesByPath.get(path)?.filter(({ fields }) => fields.author) ?? [];
    const [menu, other] = [...site.linksFrom(path)].filter((target) => listings.indexes.has(target));
    if (menu && !other) for (const entry of credited) addTo(entriesByPath, menu, entry);
  }
}

/** "1,200 words, 4 minutes" stands where a summary would, but differs from entry to entry only in its numbers. */
function dropCounts(entries: Entry[]): void {
  const counted = entries.filter(({ fields }) => /\d[^.!?。]*$/.test(fields.summary ?? ''));
  for (const alike of groupBy(counted, ({ fields }) => folded(fields.summary ?? '').replace(/[\d ]+/g, '')).values())
    if (new Set(alike.map(({ fields }) => fields.summary)).size >= FEWEST_COUNTS)
      for (const { fields } of alike) fields.summary = undefined;
}

export function followLinks(site: SiteMap): Links {
  const repeats = findRepeats([...site.pages.values()]);
  const listings = findListings(site, repeats);
  const entries = new Map(listings.all.map((listing) => [listing, entriesOf(listing, site, listings.indexes)]));
  dropCounts([...entries.values()].flat());
  // A digest is a page that repeats whole posts, so what it has under a title is no summary.
  for (const [{ path }, all] of entries)
    if (listings.indexes.get(path)?.name === 'digest') for (const { fields } of all) fields.summary = undefined;
  const entriesByPath = new Map<string, Entry[]>();
  for (const entry of [...entries.values()].flat())
    for (const { target } of entry.parts)
      if ((entriesByPath.get(target.path)?.length ?? 0) < MOST_ENTRIES_HEARD) addTo(entriesByPath, target.path, entry);
  const links = { site, repeats, listings, entries, entriesByPath };
  passThroughFrames(links);
  return links;
}
