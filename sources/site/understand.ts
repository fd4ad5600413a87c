import type { Settings } from '../../settings/settings.js';
import { addTo } from '../../support/collections.js';
import { globMatcher } from '../../text/patterns.js';
import { Furniture } from './cuts/furniture.js';
import { entriesOf } from './entries/entries.js';
import type { Entry } from './entries/entry.js';
import type { Listing } from './links/listings.js';
import { findListings } from './links/listings.js';
import { SiteMap } from './links/site-map.js';
import { StoryPages } from './links/story-pages.js';
import type { Survey } from './survey/survey.js';
import { FactReader } from './templates/page-facts.js';
import { AuthorFinder } from './values/authors.js';
import type { Description } from './values/describe-work.js';
import { Describer } from './values/describe-work.js';
import { creditUncredited } from './values/uncredited.js';
import { ContentsJudge } from './works/contents.js';
import { PartJoiner } from './works/linked-parts.js';
import type { Series } from './works/listed-works.js';
import { addListedWorks, joinNamedParts, workEntries } from './works/listed-works.js';
import type { Work } from './works/works.js';
import { filePart, firstPath, Works } from './works/works.js';

/** What a folder of pages turns out to hold. */
export interface Understanding {
  site: SiteMap;
  listings: Map<string, Listing>;
  stories: StoryPages;
  works: (Work & { description: Description })[];
  series: Series[];
  furniture: Furniture;
}

/** Further entries for one page add no evidence, and each would be weighed for every story that the page lists. */
const MOST_ENTRIES_HEARD = 30;
const MOST_FRAMES = 4;

function byTarget(entries: Entry[]): Map<string, Entry[]> {
  const found = new Map<string, Entry[]>();
  for (const entry of entries)
    for (const { target } of entry.parts)
      if ((found.get(target.path)?.length ?? 0) < MOST_ENTRIES_HEARD) addTo(found, target.path, entry);
  return found;
}

/** What is said of a frameset is said of the menu in it. */
function passThroughFrames(entriesByPath: Map<string, Entry[]>, listings: Map<string, Listing>, site: SiteMap): void {
  for (const [path, { lines }] of listings) {
    if (lines.length > MOST_FRAMES || lines.some(({ words }) => words > 0)) continue;
    const credited = entriesByPath.get(path)?.filter(({ fields }) => fields.author) ?? [];
    const menus = [...site.linksFrom(path)].filter((target) => listings.has(target));
    if (menus.length === 1) for (const entry of credited) addTo(entriesByPath, menus[0] as string, entry);
  }
}

export function understandSite(survey: Survey, settings: Settings): Understanding {
  const site = new SiteMap(survey, settings.options.siteUrl?.toString());
  const facts = new FactReader(site);
  const listings = findListings(site);
  const allEntries = new Map([...listings.values()].map((listing) => [listing, entriesOf(listing, site, listings)]));
  const entriesByPath = byTarget([...allEntries.values()].flat());
  passThroughFrames(entriesByPath, listings, site);
  const stories = new StoryPages(site, listings, entriesByPath, facts, settings.site);
  const isExcluded = globMatcher(settings.site.exclude);
  const entries = new Map(
    [...allEntries].map(([listing, all]) => [listing, workEntries(all, stories, site, isExcluded)]),
  );

  const found = new Works();
  const series = addListedWorks(found, entries, entriesByPath, new ContentsJudge(site, facts));
  const authors = new AuthorFinder(
    [...new Set([...[...entries.values()].flat(), ...found.all().flatMap((work) => work.entries)])],
    site,
    facts,
    entriesByPath,
  );
  const describer = new Describer(site, facts, authors, entries, entriesByPath);
  for (const path of stories.paths) found.hold(filePart(path));
  joinNamedParts(
    found,
    (work) => describer.author(work)?.value ?? '',
    (work) => describer.ownTitle(work),
  );
  new PartJoiner(found, site, stories, facts).joinAll();

  const works = found.all().map((work) => {
    const description = describer.describe(work);
    const parts = work.parts.map((part) => ({
      ...part,
      title: work.parts.length > 1 ? describer.chapterTitle(part, description.title.value) : description.title.value,
    }));
    return { ...work, parts, description };
  });
  creditUncredited(works, site, facts);
  works.sort((a, b) => (firstPath(a) < firstPath(b) ? -1 : 1));
  const storyPages = works.flatMap(({ parts, description: { author, title, summary = '' } }) =>
    parts.flatMap((part) => {
      const page = site.pages.get(part.target.path);
      const name = author?.value ?? '';
      return page?.lines.length ? { page, author: name, said: [name, `by ${name}`, title.value, summary] } : [];
    }),
  );
  const contents = new Set(works.map((work) => work.contents?.page));
  const sitePages = [...site.pages.values()].filter(
    (page) => !stories.paths.has(page.path) && (!contents.has(page) || works.length === 1),
  );
  return { site, listings, stories, works, series, furniture: new Furniture(site, sitePages, storyPages) };
}
