import { posix } from 'node:path';
import { isPictureName } from '../../../archive/file-names.js';
import { sum } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import { pageName } from '../links/addresses.js';
import { WORDS } from '../links/prose.js';
import type { SiteMap } from '../links/site-map.js';
import type { Witness } from '../rules.js';
import { folded, unlinkedWords } from '../survey/line.js';
import type { PageFacts } from '../templates/page-facts.js';
import type { Page } from '../templates/templates.js';
import { numberedFile } from '../wording/numbering.js';
import { isEditorial, isSitePageName, mayBeTitle, namesAuthors } from '../wording/words.js';

/** What is known of a page that is no index, when it is asked whether it is a story. */
export interface Candidate {
  page: Page;
  site: SiteMap;
  facts: PageFacts;
  /** The entries that lead to it, and those that lead to any page. */
  entries: Entry[];
  entriesByPath: Map<string, Entry[]>;
  words: number;
  passage: number;
  /** The site has an index, and this page is not in it. */
  isUnlisted: boolean;
  isAmongStories: boolean;
  /** Nearly all the other pages of its folder are stories. */
  isBesideStories: boolean;
  isOnlyAnAside: boolean;
  /** A page that is no index links to it as the next page, or by a part's number. */
  isLinkedAsPart: boolean;
  isInSiteMenu: boolean;
  /** Nearly all the stories are in folders, and this page is at the top. */
  isAboveStories: boolean;
  /** It has the lines that the site's indexes share and its stories lack. */
  looksLikeIndexes: boolean;
}

/** A page is a story if its score is above `story`. Within `doubt` of that, on either side, it is a guess. */
export const STORY_SCORE = { story: 0, doubt: 1.25 };
const LIMITS = { linksOrPictures: 3, wordsALink: 60, wordsAPicture: 20, wordsOfAShell: 6 };

const namesOf = ({ page, facts, entries }: Candidate): string[] => [
  pageName(page.path),
  facts.heading ?? '',
  ...entries.map(({ fields }) => fields.title ?? ''),
];
const hasSitePageName = (candidate: Candidate): boolean =>
  [...namesOf(candidate), candidate.facts.title ?? ''].some(isSitePageName);
const isSigned = ({ facts }: Candidate): boolean =>
  Boolean(facts.labelled.author ?? facts.labelled.title ?? facts.byline);
const isTitled = ({ entries }: Candidate): boolean => entries.some(({ fields }) => /^\P{Ll}/u.test(fields.title ?? ''));

/**
 * An author's page is headed with a name and links to a story credited to that name, or is a short page in a folder
 * such as `authors/`.
 */
function isAuthorsPage({ page, site, facts, entriesByPath, words }: Candidate): boolean {
  const name = folded(facts.heading ?? '');
  const credits = ({ fields: { author, unlabelled } }: Entry): boolean =>
    [author ?? '', ...unlabelled.map(({ text }) => text)].some((text) => folded(text) === name);
  const leadsToOwnStory =
    name !== '' && [...site.linksFrom(page.path)].some((path) => entriesByPath.get(path)?.some(credits));
  const isAmongAuthors = namesAuthors(posix.basename(posix.dirname(page.path))) && words < WORDS.drabble;
  return isAmongAuthors || (words < 2 * WORDS.prose && leadsToOwnStory);
}

function isOfLinksOrPictures({ page, site, words, passage }: Candidate): boolean {
  const own = page.own.filter((line) => !site.places.isEverywhere(line));
  const links = own.filter((line) =>
    site.references(page, line).some(({ target }) => target.kind === 'external' || isPictureName(target.path)),
  ).length;
  const pictures = sum(own, (line) => line.pictures);
  const room = Math.max(LIMITS.wordsALink * links, LIMITS.wordsAPicture * pictures);
  return Math.max(links, pictures) >= LIMITS.linksOrPictures && words < room && passage < WORDS.prose;
}

function isShell(candidate: Candidate): boolean {
  const { page, site } = candidate;
  const text = page.own.filter((line) => line.size < 2 && !site.places.isEverywhere(line));
  return page.kind === 'html' && sum(text, unlinkedWords) < LIMITS.wordsOfAShell && !isOfLinksOrPictures(candidate);
}

/** Completes "It is a story, since …" or "It is no story, since …". */
export const STORY_WITNESSES: Witness<Candidate>[] = [
  {
    name: 'credited-entry',
    reason: 'an index lists it with an author, a rating or further parts',
    weight: 7,
    holds: ({ entries }) => entries.some(({ fields, parts }) => fields.author || fields.rating || parts.length > 1),
  },
  { name: 'titled-entry', reason: 'an index lists it', weight: 2, holds: isTitled },
  {
    name: 'described-entry',
    reason: 'an index describes it',
    weight: 2,
    holds: (candidate) =>
      candidate.entries.some(({ fields }) => fields.summary) &&
      (!hasSitePageName(candidate) || candidate.words >= WORDS.prose),
  },
  {
    name: 'among-stories',
    reason: 'an index lists it among the stories',
    weight: 3.5,
    // The site's own pages are listed before the stories or after them, and a story may be called "Help".
    holds: (candidate) =>
      candidate.isAmongStories &&
      (!hasSitePageName(candidate) ||
        (namesOf(candidate).some(mayBeTitle) && candidate.entries.some(({ isAmongTitles }) => isAmongTitles))),
  },
  {
    name: 'beside-stories',
    reason: 'it lies in a folder of stories',
    weight: 2,
    holds: ({ isBesideStories, words }) => isBesideStories && words >= WORDS.line,
  },
  { name: 'signed', reason: 'it has a byline', weight: 2.5, holds: isSigned },
  {
    name: 'declared-post',
    reason: 'its markup says that it is a post',
    weight: 3,
    holds: ({ page }) => page.declared.type === 'post',
  },
  {
    name: 'chapter-like',
    reason: 'its heading or its name is a chapter’s',
    weight: 3,
    holds: ({ page, facts, words }) => words >= WORDS.line && (facts.part ?? numberedFile(page.path)?.isMarked),
  },
  {
    name: 'linked-as-part',
    reason: 'a story links to it as its next part',
    weight: 2,
    holds: ({ isLinkedAsPart }) => isLinkedAsPart,
  },
  { name: 'some-text', reason: 'it has some text', weight: 0.5, holds: ({ words }) => words >= WORDS.line },
  {
    name: 'much-text',
    reason: 'it has as much text as a short story',
    weight: 1,
    holds: ({ words }) => words >= WORDS.drabble,
  },
  {
    name: 'prose',
    reason: 'it has a long passage of prose',
    weight: 1.5,
    holds: ({ passage }) => passage >= WORDS.prose,
  },
  {
    name: 'lost-page',
    reason: 'it is empty or an error page, and may have held a story',
    weight: 1,
    holds: ({ page }) => page.kind === 'broken',
  },
  {
    name: 'attachment-or-redirect',
    reason: 'its markup says that it only shows a picture, or sends readers on',
    weight: -12,
    holds: ({ page: { declared }, words }) =>
      declared.type === 'attachment' || (declared.type === 'redirect' && words < WORDS.drabble),
  },
  {
    name: 'editorial',
    reason: 'it is an editorial',
    weight: -25,
    holds: (candidate) => namesOf(candidate).some(isEditorial),
  },
  {
    name: 'aside',
    reason: 'only links such as “Reviews” lead to it',
    weight: -15,
    holds: ({ isOnlyAnAside }) => isOnlyAnAside,
  },
  {
    name: 'look-of-indexes',
    reason: 'it looks like the site’s own pages, and not like its stories',
    weight: -25,
    holds: ({ looksLikeIndexes }) => looksLikeIndexes,
  },
  { name: 'site-page-name', reason: 'its name says that it is about the site', weight: -5.25, holds: hasSitePageName },
  {
    name: 'no-title-of-a-story',
    reason: 'it has a name that only pages about a site have',
    weight: -1.5,
    holds: (candidate) => hasSitePageName(candidate) && !namesOf(candidate).some(mayBeTitle),
  },
  {
    name: 'authors-page',
    reason: 'it is an author’s page',
    weight: -6,
    holds: (candidate) => !candidate.isAmongStories && isAuthorsPage(candidate),
  },
  { name: 'links-or-pictures', reason: 'it is a page of links or pictures', weight: -3.5, holds: isOfLinksOrPictures },
  { name: 'shell', reason: 'it has headings and links, and no text', weight: -4, holds: isShell },
  {
    name: 'front-page',
    reason: 'it is the front page',
    weight: -4,
    holds: ({ page, site }) =>
      page === site.front && site.pages.size > 1 && page.path.split('/').length <= 2 && !/^[^.]*\//.test(page.path),
  },
  {
    name: 'site-menu',
    reason: 'the site’s menu leads to it, and no index',
    weight: -3,
    holds: ({ isInSiteMenu, entries }) =>
      isInSiteMenu && entries.every(({ isMention, fields }) => isMention || /^\p{Ll}/u.test(fields.title ?? '')),
  },
  {
    name: 'above-the-stories',
    reason: 'it lies beside the front page, and the stories are in folders',
    weight: -2.5,
    holds: (candidate) => candidate.isAboveStories && !isSigned(candidate),
  },
  { name: 'unlisted', reason: 'no index lists it', weight: -1, holds: ({ isUnlisted }) => isUnlisted },
];
