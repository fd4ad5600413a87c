import { posix } from 'node:path';
import { groupBy, shareOf } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { Part } from '../entries/entry-parts.js';
import { isIndexName } from '../links/addresses.js';
import type { Listing } from '../links/listings.js';
import type { SiteMap } from '../links/site-map.js';
import type { StoryPages } from '../links/story-pages.js';
import { folded } from '../survey/line.js';
import { noFields } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isSitePageName } from '../wording/words.js';
import type { ContentsJudge } from './contents.js';
import type { Work, Works } from './works.js';
import { firstPath } from './works.js';

/** Stories that one page gathers under a name. */
export interface Series {
  listing: Listing;
  /** The entries that lead to its page. */
  parents: Entry[];
  paths: string[];
}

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

const titleKey = ({ fields }: Entry): string => folded(fields.title ?? '');

/** Whether a listing's only entry is what the page is for: its chapters, or a title page's link to the text. */
const isWholePage = (entry: Entry, parents: Entry[]): boolean =>
  entry.parts.length > 1 || !entry.fields.title || parents.some((parent) => titleKey(parent) === titleKey(entry));

/** A listing that holds one work only may be that work's own page. What leads to the page then speaks of the work. */
function addSoleWork(works: Works, entry: Entry, parents: Entry[]): void {
  const work = works.join(entry.parts);
  const { title } = entry.fields;
  const hasSameTitle = (parent: Entry): boolean => titleKey(parent) === titleKey(entry);
  // An author's page may list one work, but a table of contents has no title but that work's.
  if (!title || entry.headings.length === 0 || parents.some(hasSameTitle)) {
    work.contents ??= entry.listing;
    work.entries.push(...parents.filter((parent) => !title || parent.fields.author || hasSameTitle(parent)));
  }
  work.entries.push(entry);
}

function addChapters(works: Works, chapters: Entry[], parents: Entry[]): void {
  const first = chapters[0] as Entry;
  const work = works.join(
    chapters.map(({ parts: [part], fields }) => ({
      ...(part as Part),
      title: (fields.title ?? '').replace(/^\W?\d{1,3}[.:)]\s+/, ''),
      summary: fields.summary,
    })),
  );
  work.contents ??= first.listing;
  work.entries.push(...parents, { ...first, fields: noFields() });
}

/** Joins what the listings give as the parts of one work, and finds the series. */
export function addListedWorks(
  works: Works,
  entriesOfListings: Map<Listing, Entry[]>,
  parentsOf: Map<string, Entry[]>,
  judge: ContentsJudge,
): Series[] {
  const series: Series[] = [];
  for (const [listing, entries] of entriesOfListings) {
    const [first, second] = entries;
    if (!first) continue;
    const parents = parentsOf.get(listing.page.path) ?? [];
    const chapters = judge.chaptersAmong(entries, parents);
    if (chapters) addChapters(works, chapters, parents);
    else if (!second && isWholePage(first, parents)) addSoleWork(works, first, parents);
    else {
      for (const entry of entries)
        (entry.parts.length > 1 ? works.join(entry.parts) : works.hold(entry.parts[0] as Part)).entries.push(entry);
      const asWork = parents.filter(({ fields }) => fields.author);
      if (asWork.length > 0 && shareOf(entries, ({ fields }) => fields.author) < 0.5)
        series.push({ listing, parents: asWork, paths: entries.map(firstPath) });
    }
  }
  return series;
}

/**
 * "The Stair, Part 1" and "The Stair, Part 2" by one author are one work, though each has an entry of its own. A work
 * that has no entry goes by the title on its page.
 */
export function joinNamedParts(
  works: Works,
  authorOf: (work: Work) => string,
  ownTitleOf: (work: Work) => string | undefined,
): void {
  const named = works.all().flatMap((work) => {
    const entry = work.entries.find(({ fields }) => partName(fields.title ?? '')?.work) ?? work.entries[0];
    const title = entry ? entry.fields.title : ownTitleOf(work);
    const name = partName(title ?? '');
    if (!title || work.parts[0]?.target.kind === 'external' || (!entry && !name?.work)) return [];
    const key = `${folded(name?.work || title)}\0${folded(authorOf(work))}`;
    return { work, key, number: name?.work ? name.number : 1, fields: name?.work ? entry?.fields : undefined };
  });
  for (const same of groupBy(named, ({ key }) => key).values()) {
    if (same.length < 2 || new Set(same.map(({ number }) => number)).size < same.length) continue;
    same.sort((a, b) => a.number - b.number);
    works.join(
      same.flatMap(({ work: { parts }, fields }, at) => {
        const part = parts[0] as Part;
        const summary = part.summary ?? (at > 0 ? fields?.summary : undefined);
        return parts.with(0, { ...part, title: part.title || (fields?.title ?? ''), summary });
      }),
    );
  }
}
