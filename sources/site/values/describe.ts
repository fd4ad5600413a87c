import { posix } from 'node:path';
import type { Tag } from '../../../model/records.js';
import { tally } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { Links } from '../entries/links.js';
import type { Listing } from '../links/listings.js';
import type { SiteMap } from '../links/site-map.js';
import { folded } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import type { Fields } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import type { FoundWorks } from '../works/find-works.js';
import { NUMBERED_HEADINGS } from '../works/numbered.js';
import { firstPath, pathsOf, type Work } from '../works/works.js';
import { AUTHOR_RULES } from './authors.js';
import { type Candidate, candidatesFor, type Decision, decide, SURE } from './decide.js';
import { DATE_RULES, SUMMARY_RULES, tagsOf, withFacts } from './details.js';
import { EntryAuthors } from './entry-authors.js';
import { OWNER_RULES } from './site-owner.js';
import type { Subject } from './subject.js';
import { chapterTitle, findLinkTexts, titleCandidates } from './titles.js';
import { candidatesFromOthers } from './uncredited.js';

/** Stage 5: a work with its values, each with its source and its rivals. */
export interface Story extends Work, Pick<Fields, 'rating' | 'isCompleted'> {
  title: Decision;
  author: Decision | undefined;
  summary: Decision | undefined;
  date: Decision | undefined;
  tags: Tag[];
  heldBack: string | undefined;
}

const LIMITS = {
  /** What a page of news says beside a story is seldom its summary. */
  trustInNews: 0.6,
  /** Enough for the operator's selectors to outweigh every guess. Any other listing has from 0 to 1. */
  trustInSelectors: 2,
  /** A title that the pages of `works` works give comes from their template, and loses at least `penalty` in weight. */
  commonTitle: { works: 3, penalty: 2.5 },
  /** Where this many writers are credited, with this share of the works, the site's keeper did not write the rest. */
  manyWriters: { names: 3, share: 1 / 3, sureEnough: 4 },
};
const NEWS = /^(?:whats?.?)?(?:news?|updates?)(?:\b|[_\d])/i;
const ENTRY_DATE = { name: 'entry-date', reason: 'its entry in %' };

function entriesOfWhole(work: Work): Set<Entry> {
  const { parts, entries, contents } = work;
  if (parts.length === 1) return new Set(entries);
  const paths = new Set(pathsOf(work));
  const isOfOnePart = (entry: Entry): boolean => entry.parts.length === 1 && paths.has(firstPath(entry));
  const isFirst = (entry: Entry): boolean => firstPath(entry) === firstPath(work);
  const isChapters = ({ fields, listing }: Entry): boolean =>
    !partName(fields.title ?? '')?.work && listing.source === 'lines' && work.joinedBy.includes(NUMBERED_HEADINGS);
  const titlingChapters = new Set(
    entries
      .filter((entry) => isOfOnePart(entry) && !isFirst(entry) && !partName(entry.fields.title ?? ''))
      .map(({ listing }) => listing),
  );
  return new Set(
    entries.filter(
      (entry) =>
        !isOfOnePart(entry) ||
        (isFirst(entry) && !contents?.page && !titlingChapters.has(entry.listing) && !isChapters(entry)),
    ),
  );
}

/** A list of news names stories too, but the real index describes them. */
function trustInListings({ entries }: Links): (entry: Entry) => number {
  const trust = new Map<Listing, number>();
  for (const [listing, all] of entries) {
    const described = all.filter(({ fields }) => fields.summary).length / (all.length + 1);
    trust.set(listing, NEWS.test(posix.basename(listing.path)) ? LIMITS.trustInNews * described : described);
  }
  return ({ listing }) => (listing.source === 'selectors' ? LIMITS.trustInSelectors : (trust.get(listing) ?? 0));
}

function decideTitles(subjects: Subject[], site: SiteMap): Decision[] {
  const linkTexts = findLinkTexts(site);
  const all = subjects.map((subject) => titleCandidates({ ...subject, linkTexts }));
  const isFromPage = ({ rule }: Candidate): boolean =>
    /^(?:heading|head-title|shared-name|title-slot|first-line)$/.test(rule.name);
  const uses = tally(
    all.flatMap((candidates) => [...new Set(candidates.filter(isFromPage).map(({ value }) => folded(value)))]),
  );
  const { works, penalty } = LIMITS.commonTitle;
  const isCommon = (found: Candidate): boolean => isFromPage(found) && (uses.get(folded(found.value)) ?? 0) >= works;
  return all.map(
    (candidates) =>
      decide(
        candidates.map((found) =>
          isCommon(found) ? { ...found, weight: Math.min(found.weight, SURE + 2) - penalty } : found,
        ),
      ) as Decision,
  );
}

function decideAuthors(
  subjects: Subject[],
  titles: Decision[],
  links: Links,
  found: FoundWorks,
): (Decision | undefined)[] {
  const entries = new Set([...[...found.workEntries.values()].flat(), ...found.works.flatMap((work) => work.entries)]);
  const entryAuthors = new EntryAuthors([...entries], links.site, links.entriesByPath);
  const own = subjects.map((subject) =>
    candidatesFor(AUTHOR_RULES, { ...subject, entryAuthors, parents: links.entriesByPath }),
  );
  const first = own.map(decide);
  const owner = candidatesFor(OWNER_RULES, links.site);
  const { names, share, sureEnough } = LIMITS.manyWriters;
  const guests = first.flatMap((author) =>
    author && !owner.some(({ value }) => folded(value) === folded(author.value)) ? author : [],
  );
  const areMany = (some: Decision[]): boolean =>
    new Set(some.map(({ value }) => value)).size >= names && some.length >= share * first.length;
  // Whoever keeps an archive of others' stories puts a copyright line under it too.
  const credited = areMany(guests.filter(({ weight }) => weight >= sureEnough))
    ? []
    : owner.filter(({ rule }) => rule.name !== 'site-copyright' || !areMany(guests));
  const fromOthers = candidatesFromOthers(subjects, titles, first);
  return own.map((candidates, at) => decide([...candidates, ...(fromOthers[at] ?? []), ...credited]));
}

export const dateOfPage = (page: Page, site: SiteMap): Decision | undefined =>
  decide(candidatesFor(DATE_RULES, withFacts(page, site)));

export function describeWorks(found: FoundWorks, links: Links): Story[] {
  const { site } = links;
  const trustIn = trustInListings(links);
  const storyPaths = new Set(found.works.flatMap(pathsOf));
  const subjects = found.works.map((work): Subject => {
    const pages = [
      work.contents?.page,
      ...pathsOf(work)
        .slice(0, 2)
        .map((path) => site.pages.get(path)),
    ];
    return {
      work,
      site,
      storyPaths,
      trustIn,
      entries: [...new Set(work.entries)].sort((a, b) => trustIn(b) - trustIn(a)),
      ofWhole: entriesOfWhole(work),
      pages: pages.flatMap((page) => (page ? withFacts(page, site) : [])),
    };
  });
  const titles = decideTitles(subjects, site);
  const authors = decideAuthors(subjects, titles, links, found);
  const descriptions = tally([...site.pages.values()].map(({ declared }) => declared.description));
  return subjects.map((subject, at) => {
    const { work, entries, pages } = subject;
    const [author, named] = [authors[at], titles[at] as Decision];
    // Where a file is called "Name - Title", the name is no part of the title.
    const title =
      author?.title && named.weight < SURE + 0.5
        ? { ...named, ...author, value: author.title, rivals: [named] }
        : named;
    const fields = [...entries.map((entry) => entry.fields), ...pages.map(({ labelled }) => labelled)];
    const firstPage = site.pages.get(firstPath(work));
    const onPage = firstPage && dateOfPage(firstPage, site);
    const listed = entries.flatMap(({ fields, listing }) =>
      fields.date ? { value: fields.date, path: listing.path, weight: 7.5, rule: ENTRY_DATE } : [],
    );
    return {
      ...work,
      parts: work.parts.map((part) => ({
        ...part,
        title: work.parts.length > 1 ? chapterTitle(part, title.value, site) : title.value,
      })),
      title,
      author,
      summary: decide(
        candidatesFor(SUMMARY_RULES, { ...subject, author: author?.value ?? '', descriptions }).filter(
          ({ value }) => folded(value) !== folded(title.value),
        ),
      ),
      date: decide([...listed.slice(0, 1), ...(onPage ? [onPage, ...onPage.rivals] : [])]),
      rating: fields.find(({ rating }) => rating !== undefined)?.rating,
      isCompleted: fields.find(({ isCompleted }) => isCompleted !== undefined)?.isCompleted,
      tags: tagsOf(subject),
      heldBack: found.heldBack.get(work),
    };
  });
}
