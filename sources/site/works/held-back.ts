import { best, sum } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { Links } from '../entries/links.js';
import type { Role } from '../roles/roles.js';
import type { Rule } from '../rules.js';
import type { Page } from '../templates/templates.js';
import { firstPath, pathsOf, type Work } from './works.js';

const LIMITS = {
  /** A page is other stories gathered on one page if they make up this share of its text. */
  gathered: 0.85,
  /** A story whose text another has is a near-copy at this share of the other's length. If shorter, it is a part. */
  sameLength: 0.8,
  /** An index names most stories if it names this share of their pages, and this many. */
  indexed: { share: 0.5, pages: 3 },
};

/** For each story that says little but what others do, the sentence that names them. */
export function findNearCopies(paths: string[], { site, repeats, entriesByPath }: Links): Map<string, string> {
  const stories = new Set(paths.flatMap((path) => site.pages.get(path) ?? []));
  const entriesOf = ({ path }: Page): Entry[] => entriesByPath.get(path) ?? [];
  const canonicalOf = (page: Page): string =>
    page.declared.canonical ? site.resolve(page.declared.canonical, page).path : page.path;
  const rank = (page: Page): number =>
    8 * Number(canonicalOf(page) === page.path) +
    4 * Number(entriesOf(page).length > 0) +
    2 * Number(site.timesLinked(page.path) > 0) +
    Number(page.kind === 'html');
  const outranks = (one: Page, other: Page): boolean =>
    (rank(one) - rank(other) || other.path.length - one.path.length || (one.path < other.path ? 1 : -1)) > 0;
  const copies = new Map<string, string>();
  for (const page of stories) {
    const { holders = [], sources = [], borrowed = 0 } = repeats.get(page) ?? {};
    // A page that an index gives an author or a summary was published as a work, even if it repeats another.
    if (entriesOf(page).some(({ fields }) => fields.author || fields.summary) && canonicalOf(page) === page.path)
      continue;
    const isAsLong = (other: Page): boolean =>
      Math.min(page.prints.length, other.prints.length) >=
      LIMITS.sameLength * Math.max(page.prints.length, other.prints.length);
    const twin = best(
      holders.filter((other) => stories.has(other) && isAsLong(other) && outranks(other, page)),
      rank,
    );
    const parts = sources.filter((other) => stories.has(other) && !isAsLong(other) && rank(other) >= rank(page));
    if (twin) copies.set(page.path, `It is a near-copy of ${twin.path}.`);
    else if (parts.length >= 2 && borrowed >= LIMITS.gathered)
      copies.set(page.path, `It repeats, on one page, ${parts[0]?.path} and ${parts.length - 1} more.`);
  }
  return copies;
}

interface Holding extends Links {
  roles: Map<string, Role>;
  nearCopies: Map<string, string>;
  /** The operator has said that the page is a story. */
  isChosen(path: string): boolean;
}

interface WorkOnSite extends Holding {
  path: string;
  isUnnamed: boolean;
}

/** The reasons to hold a work back. Where a rule applies, its `why` gives the sentence for the operator. */
export const HOLD_RULES: (Rule & { why(work: WorkOnSite): string | false | undefined })[] = [
  {
    name: 'draft',
    reason: 'its markup marks it as a draft',
    why: ({ site, path }) => site.pages.get(path)?.declared.isDraft && 'Its own markup marks it as a draft.',
  },
  { name: 'near-copy', reason: 'it repeats another story', why: ({ nearCopies, path }) => nearCopies.get(path) },
  {
    name: 'unlikely-story',
    reason: 'it has prose, but is more likely a page about the site',
    why: ({ roles, path }) =>
      roles.get(path)?.isUnlikely && `It has prose, but may be no story, since ${roles.get(path)?.reason}.`,
  },
  {
    name: 'unnamed',
    reason: 'nothing in the site names it',
    why: ({ isUnnamed }) => isUnnamed && 'Nothing in the site names it, though an index names most of the stories.',
  },
];

/** A work is named if an entry, another page, a sitemap, a feed or a script has the address of any of its pages. */
function namedWorks(works: Work[], { site }: Holding): Set<Work> {
  const byPath = new Map(works.flatMap((work) => pathsOf(work).map((path) => [path, work])));
  const named = new Set(works.filter(({ entries, contents }) => entries.length > 0 || contents?.page));
  for (const file of site.survey.outlines) {
    const inData = file.named.map((href) => site.resolveInScript(href, file).path);
    for (const path of [...site.linksFrom(file.path), ...inData]) {
      const work = byPath.get(path);
      if (work && work !== byPath.get(file.path)) named.add(work);
    }
  }
  return named;
}

export function holdBack(works: Work[], holding: Holding): Map<Work, string> {
  const named = namedWorks(works, holding);
  const here = works.filter(
    (work) => holding.site.pages.has(firstPath(work)) && !holding.nearCopies.has(firstPath(work)),
  );
  const listed = here.filter(({ entries, contents }) => entries.length > 0 || contents?.page);
  const isIndexed =
    sum(listed, ({ parts }) => parts.length) >= LIMITS.indexed.pages &&
    listed.length > LIMITS.indexed.share * here.length;
  return new Map(
    works.flatMap((work) => {
      const path = firstPath(work);
      const isUnnamed =
        isIndexed &&
        !named.has(work) &&
        !pathsOf(work).some(holding.isChosen) &&
        !holding.site.pages.get(path)?.failure;
      const why = HOLD_RULES.map((rule) => rule.why({ ...holding, path, isUnnamed })).find(Boolean);
      return why ? [[work, why]] : [];
    }),
  );
}
