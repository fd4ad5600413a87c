import { posix } from 'node:path';
import { commonest, groupBy, shareOf } from '../../support/collections.js';
import { isIndexName } from './addresses.js';
import type { Entry } from './entries.js';
import type { Part } from './entry-parts.js';
import { noFields } from './fields.js';
import { folded } from './line.js';
import type { Listing } from './listings.js';
import { numberedFile, partName } from './numbering.js';
import type { SiteMap } from './site-map.js';
import type { StoryPages } from './story-pages.js';
import { isSitePageName } from './wording.js';
import type { Work, Works } from './works.js';

/** Stories that one page gathers under a name. */
export interface Series {
  listing: Listing;
  /** The entries that lead to its page. */
  parents: Entry[];
  paths: string[];
}

export const firstPath = ({ parts }: Entry | Work): string => parts[0]?.target.path ?? '';

/** The entries of a listing that are works: stories that are here, and those among them that are absent or elsewhere. */
export function workEntries(
  entries: Entry[],
  stories: StoryPages,
  site: SiteMap,
  isExcluded: (path: string) => boolean,
): Entry[] {
  const isHere = ({ parts }: Entry): boolean => parts.some(({ target }) => stories.paths.has(target.path));
  const here = entries.filter(isHere);
  const isDescribed = ({ fields }: Entry): boolean => Boolean(fields.author || fields.summary || fields.rating);
  const needsDescription = shareOf(here, isDescribed) > 0.8;
  const folders = new Set(here.map((entry) => posix.dirname(firstPath(entry))));
  const isOfWorks =
    here.length > 0 && here.length >= entries.filter((entry) => entry.parts[0]?.target.kind === 'file').length / 4;
  const isAbsentWork = (entry: Entry): boolean => {
    const { target } = entry.parts[0] as Part;
    const { title = '', author } = entry.fields;
    if (entry.isSelected) return !site.pages.has(target.path);
    if (site.pages.has(target.path) || (!author && [title, posix.parse(target.path).name].some(isSitePageName)))
      return false;
    if (entry.headings.some(({ text }) => isSitePageName(text)) && !author) return false;
    if (target.kind === 'external')
      return (
        title !== '' &&
        (isOfWorks
          ? !needsDescription || isDescribed(entry)
          : author !== undefined && entry.fields.summary !== undefined) &&
        (author !== undefined || /\/\/[^/]+\/./.test(target.path))
      );
    return isOfWorks
      ? isDescribed(entry) ||
          (!needsDescription && 2 * here.length >= entries.length - 2 && !isIndexName(target.path)) ||
          (folders.has(posix.dirname(target.path)) && target.path.includes('/'))
      : author !== undefined || entry.parts.length > 1;
  };
  return entries
    .filter((entry) => isHere(entry) || isAbsentWork(entry))
    .map((entry) => ({
      ...entry,
      parts: entry.parts.filter(({ target }) => !stories.passedOver.has(target.path) && !isExcluded(target.path)),
    }))
    .filter(({ parts }) => parts.length > 0);
}

/** Whether titled entries are the chapters of one work: numbered alike in the list and in their files. */
function areChapters(entries: Entry[], listing: Listing, parents: Entry[], site: SiteMap): boolean {
  const paths = entries.map(firstPath);
  if (
    entries.length < 2 ||
    entries.some(({ parts, isSelected }) => parts.length > 1 || isSelected) ||
    shareOf(entries, ({ fields }) => fields.author || fields.rating) > 0.3
  )
    return false;
  const files = paths.flatMap((path) => numberedFile(path) ?? []);
  const stem = commonest(files.map((file) => file.stem));
  const inStep = files.filter((file) => file.stem === stem);
  const isInStep =
    inStep.length >= 0.75 * paths.length && inStep.every(({ number }, at) => number > (inStep[at - 1]?.number ?? -1));
  const isChained =
    shareOf(paths.slice(1), (path) => site.linksFrom(paths[paths.indexOf(path) - 1] ?? '').has(path)) > 0.7;
  const isNumbered = shareOf(entries, (entry) => entry.isNumbered || /^\S+ \d+\b/.test(entry.fields.title ?? '')) > 0.7;
  const isDescribed = shareOf(entries, ({ fields }) => fields.summary) > 0.5;
  const isOwnFolder =
    listing.page.path.includes('/') && paths.every((path) => posix.dirname(path) === posix.dirname(listing.page.path));
  const isListedAsWork = parents.some(({ fields }) => fields.author);
  if (isInStep && inStep.some(({ isMarked }) => isMarked)) return true;
  if (isDescribed) return false;
  const signs = [isInStep, isChained, isNumbered, isOwnFolder && parents.length > 0, isListedAsWork].filter(
    Boolean,
  ).length;
  return isListedAsWork ? signs >= 2 : isNumbered && signs >= 3;
}

/** Joins what the listings give as the parts of one work, and finds the series. */
export function addListedWorks(
  works: Works,
  entriesOfListings: Map<Listing, Entry[]>,
  parentsOf: Map<string, Entry[]>,
  site: SiteMap,
): Series[] {
  const series: Series[] = [];
  for (const [listing, all] of entriesOfListings) {
    const parents = parentsOf.get(listing.page.path) ?? [];
    // Beside its chapters, a table of contents may link to a shop or to another story.
    const folder = commonest(all.map((entry) => posix.dirname(firstPath(entry))));
    const core = all.filter(
      (entry) => entry.parts[0]?.target.kind !== 'external' && posix.dirname(firstPath(entry)) === folder,
    );
    const isContents = core.length >= 0.75 * all.length && areChapters(core, listing, parents, site);
    const entries = isContents ? core : all;
    const [first] = entries;
    if (!first) continue;
    if (isContents || (entries.length === 1 && (first.parts.length > 1 || !first.fields.title))) {
      const parts = isContents
        ? entries.map(({ parts: [part], fields }) => ({
            ...(part as Part),
            title: (fields.title ?? '').replace(/^\W?\d{1,3}[.:)]\s+/, ''),
            summary: fields.summary,
          }))
        : first.parts;
      const work = works.join(parts);
      // An author's page may list one work, but a table of contents has no title but that work's.
      const isOwnPage =
        isContents ||
        !first.fields.title ||
        first.headings.length === 0 ||
        parents.some(({ fields }) => folded(fields.title ?? '') === folded(first.fields.title ?? ''));
      if (isOwnPage) work.contents ??= listing;
      work.entries.push(
        ...(isOwnPage
          ? parents.filter(
              ({ fields }) =>
                isContents ||
                !first.fields.title ||
                fields.author ||
                folded(fields.title ?? '') === folded(first.fields.title),
            )
          : []),
        { ...first, fields: isContents ? noFields() : first.fields },
      );
      continue;
    }
    for (const entry of entries)
      (entry.parts.length > 1 ? works.join(entry.parts) : works.hold(entry.parts[0] as Part)).entries.push(entry);
    const asWork = parents.filter(({ fields }) => fields.author);
    if (asWork.length > 0 && shareOf(entries, ({ fields }) => fields.author) < 0.5)
      series.push({ listing, parents: asWork, paths: entries.map(firstPath) });
  }
  return series;
}

/** "The Stair, Part 1" and "The Stair, Part 2" by one author are one work, though each has an entry of its own. */
export function joinNamedParts(works: Works, authorOf: (work: Work) => string): void {
  const named = works.all().flatMap((work) => {
    const entry = work.entries.find(({ fields }) => partName(fields.title ?? '')?.work);
    const name = partName(entry?.fields.title ?? '');
    const title = name?.work ?? work.entries[0]?.fields.title;
    return title && work.parts[0]?.target.kind !== 'external'
      ? [{ work, entry, name, key: `${folded(title)}\0${folded(authorOf(work))}` }]
      : [];
  });
  for (const same of groupBy(named, ({ key }) => key).values()) {
    const numberOf = ({ name }: (typeof same)[number]): number => name?.number ?? 1;
    if (same.length < 2 || new Set(same.map(numberOf)).size < same.length) continue;
    same.sort((a, b) => numberOf(a) - numberOf(b));
    works.join(
      same.flatMap(({ work, entry }, at) =>
        work.parts.map((part, index) =>
          index > 0
            ? part
            : {
                ...part,
                title: part.title || (entry?.fields.title ?? ''),
                summary: part.summary ?? (at > 0 ? entry?.fields.summary : undefined),
              },
        ),
      ),
    );
  }
}
