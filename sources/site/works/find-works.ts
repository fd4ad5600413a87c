import type { SiteSettings } from '../../../settings/settings.js';
import { globMatcher } from '../../../text/patterns.js';
import type { Entry } from '../entries/entry.js';
import type { Part } from '../entries/entry-parts.js';
import type { Links } from '../entries/links.js';
import { pageFolder } from '../links/addresses.js';
import { isBlogsList } from '../links/index-rules.js';
import type { Role } from '../roles/roles.js';
import { folded } from '../survey/line.js';
import { CHAINS } from './chains.js';
import { CONTENTS } from './contents.js';
import { findNearCopies, holdBack } from './held-back.js';
import type { Joining, JoinRule } from './joining.js';
import { NAMED_PARTS, NUMBERED_FILES, NUMBERED_HEADINGS, NUMBERED_TITLES } from './numbered.js';
import { entriesOfWorks } from './work-entries.js';
import { filePart, firstPath, pathsOf, type Series, type Work, Works } from './works.js';

/** Stage 4: which pages make one story. */
export interface FoundWorks {
  works: Work[];
  series: Series[];
  workEntries: Joining['workEntries'];
  verdicts: Joining['verdicts'];
  /** Why a work must not be published until the operator has seen it. */
  heldBack: Map<Work, string>;
}

const titleKey = ({ fields }: Entry): string => folded(fields.title ?? '');

/** A title page, a frameset or a warning holds one work. What an index says of that page, it says of the work. */
function passOnToSoleWork(work: Work, entry: Entry, parents: Entry[]): void {
  const { title } = entry.fields;
  const hasSameTitle = (parent: Entry): boolean => titleKey(parent) === titleKey(entry);
  if (entry.parts.length === 1 && title && !parents.some(hasSameTitle)) return;
  // An entry under a heading, with a title that no index gives this page, may be an author's only story.
  if (title && entry.headings.length > 0 && !parents.some(hasSameTitle)) return;
  work.contents ??= entry.listing;
  work.entries.push(...parents.filter((parent) => !title || parent.fields.author || hasSameTitle(parent)));
}

const ENTRIES: JoinRule = {
  name: 'entry',
  reason: 'one entry of an index links to them as its parts',
  join({ works, workEntries, entriesByPath, listings }, rule) {
    for (const [{ page }, entries] of workEntries) {
      for (const entry of entries) {
        // A list of the newest chapters runs from one story into the next.
        const serials = new Set(pathsOf(entry).flatMap((path) => works.of(path)?.contents ?? []));
        if (serials.size > 1 || (entry.isOfLaterParts && new Set(pathsOf(entry).map(pageFolder)).size > 1)) continue;
        const work = entry.parts.length > 1 ? works.join(entry.parts, rule) : works.hold(entry.parts[0] as Part);
        if (page && entries.length === 1 && !isBlogsList(listings.indexes.get(page.path)))
          passOnToSoleWork(work, entry, entriesByPath.get(page.path) ?? []);
        work.entries.push(entry);
      }
    }
  },
};

/** In this order: what the site says outright comes before what only its names suggest. */
export const JOIN_RULES: JoinRule[] = [
  CONTENTS,
  ENTRIES,
  NAMED_PARTS,
  NUMBERED_TITLES,
  CHAINS,
  NUMBERED_FILES,
  NUMBERED_HEADINGS,
];

export function findWorks(links: Links, roles: Map<string, Role>, settings: SiteSettings): FoundWorks {
  const all = [...roles].flatMap(([path, role]) => (role.is === 'story' ? path : []));
  const isIncluded = globMatcher(settings.include);
  const isChosen = (path: string): boolean => isIncluded(path) || links.site.pages.get(path)?.told?.role === 'story';
  const nearCopies = findNearCopies(
    all.filter((path) => !isChosen(path)),
    links,
  );
  // A draft or a second copy must not hold a whole serial back, nor be published as a chapter of it.
  const isApart = (path: string): boolean =>
    nearCopies.has(path) || Boolean(roles.get(path)?.isUnlikely || links.site.pages.get(path)?.declared.isDraft);
  const stories = new Set(all.filter((path) => !isApart(path)));
  const isExcluded = globMatcher(settings.exclude);
  const workEntries = new Map(
    [...links.entries].map(([listing, entries]) => [
      listing,
      listing.source === 'lines' && roles.get(listing.path)?.is === 'story'
        ? []
        : entriesOfWorks(entries, stories, links.site, isExcluded),
    ]),
  );
  const joining: Joining = { ...links, stories, workEntries, works: new Works(), series: [], verdicts: new Map() };
  for (const path of all) joining.works.hold(filePart(path));
  for (const rule of JOIN_RULES) rule.join(joining, rule);
  const works = joining.works.all().sort((a, b) => (firstPath(a) < firstPath(b) ? -1 : 1));
  for (const work of works.filter((each) => isApart(firstPath(each))))
    work.entries.push(...(links.entriesByPath.get(firstPath(work)) ?? []));
  const heldBack = holdBack(works, { ...links, roles, nearCopies, isChosen });
  return { works, series: joining.series, workEntries, verdicts: joining.verdicts, heldBack };
}
