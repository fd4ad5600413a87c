import { posix } from 'node:path';
import type { SiteSettings } from '../../../settings/settings.js';
import { groupBy, shareOf, tally } from '../../../support/collections.js';
import { globMatcher } from '../../../text/patterns.js';
import type { Entry } from '../entries/entry.js';
import type { Links } from '../entries/links.js';
import { pageFolder, pageName } from '../links/addresses.js';
import { nextLinksOf } from '../links/next-links.js';
import { longestPassage, ownWords, WORDS } from '../links/prose.js';
import type { Reference } from '../links/site-map.js';
import { strongestAgainst, strongestFor, type Verdict, weigh } from '../rules.js';
import type { Page } from '../templates/templates.js';
import { partName } from '../wording/numbering.js';
import { isAsideWord, isSitePageName, namesAuthors } from '../wording/words.js';
import { type Candidate, STORY_SCORE, STORY_WITNESSES } from './story-rules.js';

/** What a page is to the site. */
export interface Role {
  is: 'story' | 'index' | 'other' | 'excluded';
  /** Completes "since …". */
  reason: string;
  verdict?: Verdict;
  /** The witnesses nearly balance. */
  isGuess?: boolean;
  /** It is kept as a story, though more speaks against that, since it has prose that must not be lost. */
  isUnlikely?: boolean;
}

const LIMITS = {
  /** A site has an index if this share of its pages are listed. */
  indexed: 0.3,
  /** A list is one of stories if this share of its entries are, and it has this many. */
  listOfStories: { share: 0.6, entries: 3 },
  /** The look of a site's stories is learnt from at least this many, and this share of its pages. */
  learning: { stories: 10, share: 0.25 },
  /**
   * The indexes' look is the lines that at least `ofIndexes` of the indexes have, and under `ofStories` of the stories.
   * A page has that look if it has the share `toHaveIt` of those lines.
   */
  look: { ofIndexes: 0.5, ofStories: 0.1, toHaveIt: 1 / 3 },
  inFolders: 0.8,
  /** A menu that leads to more of the pages than this is the site's index. */
  mostInMenu: 0.5,
};

/**
 * Gives a test for the lines that the indexes share and the stories lack. Where writers made their own files, a page
 * with those lines is about the site, unless it is in a folder with stories that lack them.
 */
function lookOfIndexes(pages: Page[], { site, listings, entriesByPath }: Links): (page: Page) => boolean {
  const { learning, look } = LIMITS;
  const credited = pages.filter(({ path }) =>
    entriesByPath.get(path)?.some(({ fields }) => fields.author && fields.summary),
  );
  if (credited.length < Math.max(learning.stories, learning.share * pages.length)) return () => false;
  const signaturesOf = (page: Page | undefined): number[] =>
    [...new Set(page?.lines.map(({ signature }) => signature))].filter(Boolean);
  const onStories = tally(credited.flatMap(signaturesOf));
  const onIndexes = tally([...listings.indexes.keys()].flatMap((path) => signaturesOf(site.pages.get(path))));
  const lines = new Set(
    [...onIndexes].flatMap(([signature, count]) =>
      count >= Math.max(2, look.ofIndexes * listings.indexes.size) &&
      (onStories.get(signature) ?? 0) < look.ofStories * credited.length
        ? signature
        : [],
    ),
  );
  const hasLook = (page: Page): boolean =>
    page.lines.filter(({ signature }) => lines.has(signature)).length >= Math.max(2, look.toHaveIt * lines.size);
  const storyFolders = new Set(credited.filter((page) => !hasLook(page)).map(({ path }) => posix.dirname(path)));
  return (page) => !storyFolders.has(posix.dirname(page.path)) && hasLook(page);
}

function candidatesAmong(pages: Page[], links: Links): Candidate[] {
  const { site, listings, entriesByPath } = links;
  const references = listings.all.flatMap(({ page, lines }) =>
    page ? lines.flatMap((line) => site.references(page, line)) : [],
  );
  const byWord = groupBy(references, ({ text }) => isAsideWord(text));
  const asides = new Set(byWord.get(true)?.map(({ target }) => target.path));
  // "3 comments" also leads to the foot of a story.
  for (const { target } of byWord.get(false) ?? []) asides.delete(target.path);
  const menuLines = (page: Page): string[] =>
    page.lines
      .flatMap((line) => (line.links.length > 0 && site.places.isEverywhere(line) ? site.references(page, line) : []))
      .map(({ target }) => target.path);
  const menuCounts = tally(pages.flatMap((page) => [...new Set(menuLines(page))]));
  const isInMenu = ({ path }: Page): boolean => (menuCounts.get(path) ?? 0) > pages.length / 2;
  const isMenuOfFew = shareOf(pages, isInMenu) <= LIMITS.mostInMenu;
  const isIndexed = shareOf(pages, ({ path }) => entriesByPath.has(path)) > LIMITS.indexed;
  const top = posix.dirname(site.front?.path ?? '.');
  const isAtTop = ({ path }: Page): boolean => site.front !== undefined && pageFolder(path) === top;
  const longPages = pages.filter((page) => ownWords(page, site) >= WORDS.drabble);
  const areInFolders = longPages.length > 0 && shareOf(longPages, isAtTop) < 1 - LIMITS.inFolders;
  const asParts = (page: Page): Reference[] => [
    ...nextLinksOf(page.path, site),
    ...page.lines
      .flatMap((line) => site.pagesIn(page, line))
      .filter(({ text, target }) => target.path !== page.path && partName(text)?.work === ''),
  ];
  const isBeside = ({ path }: Page, other: string): boolean => pageFolder(path) === pageFolder(other);
  const parts = new Set(
    pages.flatMap((page) => asParts(page).flatMap(({ target: { path } }) => (isBeside(page, path) ? path : []))),
  );
  const looksLikeIndexes = lookOfIndexes(pages, links);
  return pages.map((page) => ({
    page,
    site,
    facts: site.facts.of(page),
    entries: entriesByPath.get(page.path) ?? [],
    entriesByPath,
    words: ownWords(page, site),
    passage: longestPassage(page, site),
    isUnlisted: isIndexed && !entriesByPath.has(page.path) && !isInMenu(page),
    isAmongStories: false,
    isBesideStories: false,
    isLinkedAsPart: parts.has(page.path),
    isOnlyAnAside: isIndexed && asides.has(page.path),
    isInSiteMenu: isMenuOfFew && isInMenu(page),
    isAboveStories: areInFolders && isAtTop(page),
    looksLikeIndexes: looksLikeIndexes(page),
  }));
}

/** What an index lists beside stories is a work too, be it a comic or a poem of two lines. */
function markAmongStories(candidates: Candidate[], { entries, site }: Links): void {
  const stories = new Set(
    candidates.filter((each) => weigh(STORY_WITNESSES, each).score > STORY_SCORE.story).map(({ page }) => page.path),
  );
  const isStory = ({ parts }: Entry): boolean => parts.some(({ target }) => stories.has(target.path));
  const { share, entries: fewest } = LIMITS.listOfStories;
  const lists = new Set(
    [...entries].flatMap(([listing, all]) => (all.length >= fewest && shareOf(all, isStory) >= share ? listing : [])),
  );
  for (const [folder, inside] of groupBy(candidates, ({ page }) => pageFolder(page.path)))
    if (
      folder !== posix.dirname(site.front?.path ?? '.') &&
      inside.length > fewest &&
      shareOf(inside, ({ page }) => stories.has(page.path)) >= LIMITS.inFolders
    )
      for (const each of inside) each.isBesideStories = true;
  for (const each of candidates) each.isAmongStories = each.entries.some(({ listing }) => lists.has(listing));
}

/**
 * Whether a page that was taken for an index only for its many links is a story that recommends others. It is if it is
 * mostly prose, an index lists it among stories, it links to no chapters, and no story is listed by it alone.
 */
function isStoryWithLinks(
  page: Page,
  { site, entries, entriesByPath, listings }: Links,
  stories: Set<string>,
): boolean {
  const passage = longestPassage(page, site);
  if (
    listings.indexes.get(page.path)?.name !== 'many-links' ||
    passage < Math.max(WORDS.shortPiece, ownWords(page, site) / 2)
  )
    return false;
  if (isSitePageName(pageName(page.path)) || namesAuthors(pageName(page.path))) return false;
  const isOfStories = ({ listing }: Entry): boolean =>
    shareOf(entries.get(listing) ?? [], ({ parts }) => stories.has(parts[0]?.target.path ?? '')) >=
    LIMITS.listOfStories.share;
  const needsThisPage = (path: string): boolean => {
    const own = entriesByPath.get(path) ?? [];
    return (
      stories.has(path) &&
      own.some(({ listing }) => listing.page === page) &&
      own.every(({ listing }) => listing.page === page)
    );
  };
  const linked = [...site.linksFrom(page.path)];
  const hasChapters =
    linked.filter((path) => stories.has(path) && site.facts.of(site.pages.get(path) as Page).part).length > 1;
  return (entriesByPath.get(page.path)?.some(isOfStories) ?? false) && !hasChapters && !linked.some(needsThisPage);
}

function judge(candidate: Candidate): Role {
  const verdict = weigh(STORY_WITNESSES, candidate);
  const margin = verdict.score - STORY_SCORE.story;
  const isGuess = Math.abs(margin) < STORY_SCORE.doubt;
  if (margin > 0) return { is: 'story', reason: strongestFor(verdict)?.reason ?? '', verdict, isGuess };
  const reason = strongestAgainst(verdict)?.reason ?? 'it has hardly any text, and nothing lists it';
  const isUnlikely = isGuess && candidate.passage >= WORDS.prose;
  return { is: isUnlikely ? 'story' : 'other', reason, verdict, isGuess, isUnlikely };
}

/** Says of every page whether it is a story. The settings come first, and then the witnesses. */
export function findRoles(links: Links, settings: SiteSettings): Map<string, Role> {
  const { site, listings, entriesByPath } = links;
  const [isExcluded, isIncluded] = [globMatcher(settings.exclude), globMatcher(settings.include)];
  const settled = ({ path, told, failure }: Page): Role | undefined => {
    const index = listings.indexes.get(path);
    if (isExcluded(path)) return { is: 'excluded', reason: 'site.exclude names it' };
    if (isIncluded(path)) return { is: 'story', reason: 'site.include names it' };
    if (told?.role) return { is: told.role, reason: 'site.templates says so' };
    if (failure) return { is: 'story', reason: 'it could not be read, and may be one' };
    if (index) return { is: 'index', reason: index.reason };
    const isSelected = entriesByPath.get(path)?.some(({ listing }) => listing.source === 'selectors');
    return isSelected ? { is: 'story', reason: 'site.selectors finds an entry for it' } : undefined;
  };
  const pages = [...site.pages.values()];
  const candidates = candidatesAmong(
    pages.filter(({ path }) => !listings.indexes.has(path)),
    links,
  );
  markAmongStories(candidates, links);
  const byPage = new Map(candidates.map((candidate) => [candidate.page, candidate]));
  const roles = new Map(pages.map((page) => [page.path, settled(page) ?? judge(byPage.get(page) as Candidate)]));
  const stories = new Set([...roles].flatMap(([path, role]) => (role.is === 'story' ? path : [])));
  for (const page of pages)
    if (roles.get(page.path)?.is === 'index' && !page.told?.role && isStoryWithLinks(page, links, stories))
      roles.set(page.path, {
        is: 'story',
        reason: 'an index lists it among the stories, though it has many links',
        isGuess: true,
      });
  return roles;
}
