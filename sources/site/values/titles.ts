import { posix } from 'node:path';
import { addTo, best, tally } from '../../../support/collections.js';
import type { Part } from '../entries/entry-parts.js';
import { pageName } from '../links/addresses.js';
import { isFolderListing } from '../links/index-rules.js';
import type { SiteMap } from '../links/site-map.js';
import { folded } from '../survey/line.js';
import { unquoted } from '../templates/page-titles.js';
import {
  isLoneNumber,
  LAST_PART,
  listedPartName,
  numberedTitle,
  type PartName,
  partName,
  stemOf,
} from '../wording/numbering.js';
import { isBareWord, isContentsWord, isTurn } from '../wording/words.js';
import { NUMBERED_TITLES } from '../works/numbered.js';
import { firstPath, pathsOf } from '../works/works.js';
import { type Candidate, candidatesFor, type Offer, type ValueRule } from './decide.js';
import { fromPages, type Subject } from './subject.js';

export interface TitleSubject extends Subject {
  /** The words of the links to each page. */
  linkTexts: Map<string, string[]>;
}

const MOST_LINKS_HEARD = 5;
/** A name is the work's if this share of its chapters' pages have it. */
const SHARED_BY = 0.4;
const WHOLE_SITE = 0.6;

export function titleFromName(name: string): string {
  const words = name
    .replace(/[\s_+-]+/g, ' ')
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .trim();
  return /^\p{Lu}.* /u.test(words) ? words : words.replace(/(?<=^|\s)\p{Ll}/gu, (letter) => letter.toUpperCase());
}

export function findLinkTexts(site: SiteMap): Map<string, string[]> {
  const texts = new Map<string, string[]>();
  for (const page of site.pages.values()) {
    for (const { text, target } of isFolderListing(page)
      ? []
      : page.lines.flatMap((line) => site.references(page, line))) {
      if (
        target.kind !== 'file' ||
        target.path === page.path ||
        (texts.get(target.path)?.length ?? 0) >= MOST_LINKS_HEARD
      )
        continue;
      if (/\p{L}/u.test(text) && !isTurn(text) && !isBareWord(text) && !/^\(?\p{Ll}|\.\w{3,4}$/u.test(text))
        addTo(texts, target.path, text);
    }
  }
  return texts;
}

/** The heading of a first chapter may be only that chapter's. */
const speaksOfWork = ({ page, heading, title }: Subject['pages'][number], { work }: Subject): boolean =>
  work.parts.length === 1 ||
  page === work.contents?.page ||
  [heading, title].some((text) => partName(text ?? '')?.work);

function sharedName({ work, site }: Subject): Offer | undefined {
  const pages = pathsOf(work).flatMap((path) => site.pages.get(path) ?? []);
  const names = pages
    .flatMap((page) => [...new Set(site.facts.of(page).names)])
    .filter((name) => !isContentsWord(name));
  const counts = tally(names.map(folded));
  const shared = names.filter((name) => (counts.get(folded(name)) ?? 0) >= Math.max(2, SHARED_BY * pages.length));
  // The site's name is the work's only where the site is little else.
  const isWholeSite = pages.length >= WHOLE_SITE * site.pages.size;
  const value = best(shared, (name) => (site.facts.titles.isSiteName(name) ? 0 : (counts.get(folded(name)) ?? 0)));
  return value && (isWholeSite || !site.facts.titles.isSiteName(value)) ? { value, path: pages[0]?.path } : undefined;
}

const entryTitles = (
  { entries, trustIn }: Subject,
  isWanted: (entry: Subject['entries'][number]) => unknown,
): Offer[] =>
  entries
    .filter(isWanted)
    .map((entry) => ({ value: entry.fields.title, path: entry.listing.path, bonus: trustIn(entry) }));

export const TITLE_RULES: ValueRule<TitleSubject>[] = [
  { name: 'told-title', reason: 'site.templates', weight: 100, offer: fromPages(({ page }) => page.told?.title) },
  {
    name: 'title-slot',
    reason: 'the template’s place for titles in %',
    weight: 9.5,
    offer: fromPages(
      (facts, subject) =>
        facts.isHeadingSure &&
        facts.page.slot &&
        facts.page.furniture.size > 0 &&
        speaksOfWork(facts, subject) &&
        facts.heading,
    ),
  },
  {
    name: 'entry-title',
    reason: 'its entry in %',
    weight: 8,
    offer: (subject) =>
      entryTitles(
        subject,
        (entry) => (subject.ofWhole.has(entry) && !entry.isMention) || partName(entry.fields.title ?? '')?.work,
      ),
  },
  {
    name: 'part-of',
    reason: 'the work that % says it is a part of',
    weight: 6.4,
    offer: fromPages(({ part, page }, { work }) => work.parts.length > 1 && page !== work.contents?.page && part?.work),
  },
  { name: 'labelled-title', reason: 'a label in %', weight: 7.5, offer: fromPages(({ labelled }) => labelled.title) },
  { name: 'shared-name', reason: 'the name that all its chapters have, as % does', weight: 6.3, offer: sharedName },
  {
    name: 'link-words',
    reason: 'a link to it',
    weight: 5.1,
    offer: ({ work, linkTexts }) =>
      linkTexts
        .get(work.contents?.page?.path ?? firstPath(work))
        ?.filter((text) => work.parts.length === 1 || !partName(text))
        .map((value) => ({ value, bonus: work.parts.length === 1 ? 1.5 : 0 })),
  },
  {
    name: 'heading',
    reason: 'the heading of %',
    weight: 6.5,
    offer: fromPages(
      (facts, subject) => speaksOfWork(facts, subject) && (facts.page.kind === 'html' || facts.byline) && facts.heading,
    ),
  },
  {
    name: 'head-title',
    reason: 'the <title> of %',
    weight: 6,
    offer: fromPages((facts, subject) => speaksOfWork(facts, subject) && facts.title),
  },
  {
    name: 'list-heading',
    reason: 'the heading of %, which lists its chapters',
    weight: 5.5,
    offer: ({ work: { contents }, site }) => {
      const page = contents?.source === 'lines' ? site.pages.get(contents.path) : undefined;
      return { value: page && site.facts.of(page).heading?.replace(/^[^:：]{1,30}[:：]\s*/, ''), path: contents?.path };
    },
  },
  {
    name: 'first-line',
    reason: 'the first line of %',
    weight: 5.2,
    offer: fromPages((facts, { work }) => work.parts.length === 1 && facts.heading),
  },
  {
    name: 'first-chapter',
    reason: 'what its first chapter is called',
    weight: 4,
    offer: ({ pages: [first], entries }) => ({ value: entries[0]?.fields.title ?? first?.heading ?? first?.title }),
  },
  {
    name: 'file-name',
    reason: 'the name of its file',
    weight: 1,
    offer: ({ work }) => {
      const path = firstPath(work);
      const name = work.parts.length === 1 ? pageName(path) : posix.basename(stemOf(path).replace(/\/#?$/, ''));
      return { value: titleFromName(name) || path };
    },
  },
];

/** A serial's title has no part's number, and "Chapter 1" alone is no title, though "24" may be. */
export function titleCandidates(subject: TitleSubject): Candidate[] {
  const { work, entries, pages } = subject;
  const firstOfSeveral = (title: string): PartName | undefined =>
    [numberedTitle(title)].find(
      (part) => work.parts.length > 1 && (part?.number === 1 || work.joinedBy.includes(NUMBERED_TITLES)),
    );
  // "Henry VI, Part 2" is a whole play, if that is what its own page and the entry for that page call it.
  const leadsToOwnPage = entries.filter((entry) => firstPath(entry) === work.contents?.page?.path);
  const ownPage = new Set([
    ...leadsToOwnPage.map(({ fields }) => fields.title),
    work.contents?.page && pages[0]?.heading,
  ]);
  return candidatesFor(TITLE_RULES, subject).flatMap((found) => {
    const part = found.rule.name === 'file-name' ? undefined : (partName(found.value) ?? firstOfSeveral(found.value));
    const isNumbered =
      part &&
      ((work.parts.length > 1 && !ownPage.has(found.value)) ||
        (part.work === '' && part.name === '' && !isLoneNumber(found.value)));
    const value = unquoted(isNumbered ? part.work : found.value);
    return value && !isContentsWord(value) ? { ...found, value } : [];
  });
}

/** Empty where the chapter is known only by its number. */
export function chapterTitle({ target, title }: Part, workTitle: string, site: SiteMap): string {
  const page = site.pages.get(target.path);
  const { heading = '', part = listedPartName(heading) } = page ? site.facts.of(page) : {};
  const isPrologueOrEpilogue = part?.number === 0 || part?.number === LAST_PART;
  const names = [
    title,
    part && !(isPrologueOrEpilogue && partName(heading)) ? part.name : '',
    listedPartName(heading) && !isPrologueOrEpilogue ? '' : heading,
  ];
  return names.find((name) => name !== '' && folded(name) !== folded(workTitle)) ?? '';
}
