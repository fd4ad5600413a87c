import { shareOf, sum } from '../../../support/collections.js';
import type { Rule, Test } from '../rules.js';
import type { Line } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import { bylineIn } from '../wording/fields.js';
import { numberedFile, partName, stemOf } from '../wording/numbering.js';
import { isBareWord } from '../wording/words.js';
import { isIndexName } from './addresses.js';
import { WORDS } from './prose.js';
import type { Repeats } from './repeats.js';
import type { Reference, SiteMap } from './site-map.js';

/** What is known of a page when it is asked whether it is an index. */
export interface LinkingPage {
  page: Page;
  site: SiteMap;
  lines: Line[];
  /** Its links that lead down to other pages, and not up, back or to a sibling; and those pages. */
  down: Reference[];
  targets: string[];
  words: number;
  passage: number;
  repeats: Repeats;
  /** Some page that it leads down to has several times its words, or is absent. */
  leadsToMore: boolean;
  isMenuHead: boolean;
  isPeer: boolean;
  /** Most pages of its template are stories, and most of those have at least as many links as it has. */
  isLikeStories: boolean;
}

const LIMITS = {
  /** The share of a page's text that makes it a digest of the posts that it is taken from. */
  borrowed: 0.6,
  longestIntroduction: 1200,
  /** Under a long introduction, a list has this many titles that nothing else leads to. */
  titlesUnderProse: 8,
  /** A piece may recommend this many others. */
  recommendations: 2,
  longList: 5,
};
const LIST_FOLDER =
  '(?:tags?|tagged|categor(?:y|ies|ia)|archives?|author|label)/.+|page/?\\d+|(?:19|20)\\d\\d(?:/\\d\\d){0,2}';
const BLOG_LIST = new RegExp(
  `(?:^|/)(?:(?:${LIST_FOLDER})/index|page/\\d+|search/label/[^/]+|[\\d_]+_archive)\\.\\w+$`,
  'i',
);

export const mayBeBlogsList = ({ declared, path }: Page): boolean => declared.type === 'list' || BLOG_LIST.test(path);

/** A web server's own list of a folder, which knows nothing but file names. */
export const isFolderListing = ({ declared }: Page): boolean =>
  /^(?:index of|directory listing for) \//i.test(declared.title ?? '');

const isMostlyProse = ({ passage, words }: LinkingPage, least: number): boolean =>
  passage >= least && 2 * passage > words;

const headingLeadsTo = (page: Page, other: Page, site: SiteMap): boolean =>
  page.own.some(
    (line) =>
      line.size > 1 &&
      !site.places.isEverywhere(line) &&
      site.references(page, line).some(({ target }) => target.path === other.path),
  );

/** Of two pages that repeat each other, the post is the one that the other's heading leads to. */
function isDigest({ page, site, repeats: { sources, borrowed } }: LinkingPage): boolean {
  const isListPath = mayBeBlogsList(page);
  const isPost = (source: Page): boolean =>
    isListPath
      ? site.linksFrom(page.path).has(source.path)
      : headingLeadsTo(page, source, site) && (page === site.front || !headingLeadsTo(source, page, site));
  return borrowed >= LIMITS.borrowed && sources.some(isPost);
}

/** Whether the links come after a piece of prose, and lead only to what other pages lead to as well. */
function endsInRecommendations({ lines, down, site }: LinkingPage): boolean {
  const firstLink = lines.findIndex(({ links }) => links.some((link) => link === down[0]?.link));
  const before = sum(lines.slice(0, firstLink), ({ links, words }) => (links.length > 0 ? 0 : words));
  const isKnown = ({ text, target }: Reference): boolean =>
    !partName(text) && !isBareWord(text) && site.timesLinked(target.path) > 1;
  return before >= 2 * WORDS.shortPiece && down.every(isKnown);
}

function isShortPiece(linking: LinkingPage): boolean {
  const { page, site, lines, targets, words, passage, leadsToMore } = linking;
  const isSigned = words > WORDS.shortPiece / 2 && lines.some(({ text }) => bylineIn(text));
  const staysAPiece =
    ((passage > WORDS.shortPiece || isSigned) && !leadsToMore) ||
    (isMostlyProse(linking, 2 * WORDS.shortPiece) && endsInRecommendations(linking));
  return (
    targets.length <= LIMITS.recommendations &&
    site.timesLinked(page.path) > 0 &&
    !isFolderFront(linking) &&
    staysAPiece
  );
}

const isBeneath = (path: string, other: string): boolean =>
  isIndexName(path) && other.startsWith(path.slice(0, path.lastIndexOf('/') + 1));

/**
 * Whether the page is its folder's front page. Site generators call every story index.html, so a page of that name must
 * also have little prose, or link to several pages beneath it.
 */
function isFolderFront({ page: { path }, targets, passage }: LinkingPage): boolean {
  const beneath = targets.filter((target) => isBeneath(path, target));
  return isIndexName(path) && (passage <= WORDS.shortPiece || beneath.length >= 2);
}

export const isBlogsList = (rule: Rule | undefined): boolean => rule?.name === 'digest' || rule?.name === 'blog-list';

/** Completes "It is an index, since …" or "It is no index, since …". */
export const INDEX_RULES: (Test<LinkingPage> & { isIndex: boolean })[] = [
  {
    name: 'folder-listing',
    reason: 'it is a web server’s list of a folder',
    isIndex: true,
    holds: ({ page }) => isFolderListing(page),
  },
  { name: 'digest', reason: 'it repeats the posts that it links to', isIndex: true, holds: isDigest },
  {
    name: 'blog-list',
    reason: 'its markup or its address says that it is a blog’s page for a tag, a month or the like',
    isIndex: true,
    holds: ({ page, passage, targets }) =>
      page.declared.type === 'list' || (BLOG_LIST.test(page.path) && passage < WORDS.prose && targets.length > 0),
  },
  {
    name: 'menu-head',
    reason: 'it has the menu that its chapters have, and is not among them',
    isIndex: true,
    holds: ({ isMenuHead }) => isMenuHead,
  },
  {
    name: 'post-with-links',
    reason: 'its markup says that it is a post, and its links are around its text or are few',
    isIndex: false,
    holds: ({ page, site, lines, down }) => {
      const slot = page.slot?.rule.name === 'declared-text' ? page.slot.place : undefined;
      const isPost = page.declared.type === 'post' || site.facts.of(page).isHeadingSure;
      const text = lines.filter((line) => slot?.holds(site.places.of(page, line)));
      const inText = text.flatMap(({ links }) => links);
      const leadsAway = (line: Line): boolean =>
        site.pagesIn(page, line).some(({ target }) => target.path !== page.path);
      const isList =
        text.filter((line) => line.size > 0 && leadsAway(line)).length > LIMITS.recommendations ||
        down.length >= LIMITS.titlesUnderProse ||
        down.filter(({ target }) => isBeneath(page.path, target.path)).length >= 2;
      return (
        slot && isPost && !isList && down.filter(({ link }) => inText.includes(link)).length < LIMITS.recommendations
      );
    },
  },
  {
    name: 'web-of-stories',
    reason: 'it is one of several stories that recommend one another',
    isIndex: false,
    holds: ({ isPeer }) => isPeer,
  },
  {
    name: 'template-of-stories',
    reason: 'the other pages of its template are stories, and have such links too',
    isIndex: false,
    holds: ({ isLikeStories }) => isLikeStories,
  },
  {
    name: 'chapter-with-links',
    reason: 'it is headed as a chapter, and what it links to is not',
    isIndex: false,
    holds: ({ page, site, words, targets }) => {
      const isChapter = (each: Page | undefined): unknown =>
        each && (site.facts.of(each).part ?? numberedFile(each.path));
      return (
        words >= WORDS.prose &&
        partName(site.facts.of(page).heading ?? '') &&
        shareOf(targets, (path) => isChapter(site.pages.get(path))) < 0.5
      );
    },
  },
  {
    name: 'first-part',
    reason: 'it links to no pages but later parts, so it may be part 1',
    isIndex: false,
    holds: ({ down, passage }) =>
      down.length === 0 || (passage >= WORDS.line && down.every(({ text }) => (partName(text)?.number ?? 1) >= 2)),
  },
  {
    name: 'folder-front',
    reason: 'it is the front page of a folder, and links to pages',
    isIndex: true,
    holds: (linking) => isFolderFront(linking) && linking.targets.length >= 2,
  },
  {
    name: 'list-under-prose',
    reason: 'under its introduction are many pages that nothing else leads to',
    isIndex: true,
    holds: ({ down, site, passage }) => {
      const sole = down.filter(({ text, target }) => !partName(text) && site.timesLinked(target.path) === 1);
      const isContents = down.length >= LIMITS.titlesUnderProse && shareOf(down, ({ text }) => partName(text)) > 0.5;
      const titles = new Set(sole.map(({ target }) => stemOf(target.path))).size;
      return (
        passage < LIMITS.longestIntroduction &&
        (titles >= LIMITS.titlesUnderProse || (isContents && down.some(({ text }) => partName(text)?.number === 1)))
      );
    },
  },
  {
    name: 'mostly-prose',
    reason: 'most of it is one long passage',
    isIndex: false,
    holds: (linking) => isMostlyProse(linking, WORDS.prose),
  },
  { name: 'short-piece', reason: 'it is a short piece that is itself listed', isIndex: false, holds: isShortPiece },
  {
    name: 'many-links',
    reason: 'it has little text for each page that it links to',
    isIndex: true,
    holds: ({ targets: { length }, words, passage, leadsToMore }) =>
      words < length * WORDS.entry * (leadsToMore ? 2 : 1) || (length >= LIMITS.longList && passage < WORDS.prose),
  },
];
