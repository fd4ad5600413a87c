import { posix } from 'node:path';
import { isPictureName } from '../../../archive/file-names.js';
import type { SiteSettings } from '../../../settings/settings.js';
import { groupBy, shareOf, sum, tally } from '../../../support/collections.js';
import { globMatcher } from '../../../text/patterns.js';
import type { Entry } from '../entries/entry.js';
import { folded } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import type { FactReader } from '../templates/page-facts.js';
import { numberedFile } from '../wording/numbering.js';
import { isAsideWord, isEditorial, isSitePageName, mayBeTitle } from '../wording/words.js';
import { isIndexName } from './addresses.js';
import { isDigest } from './digest.js';
import type { Listing } from './listings.js';
import { longestPassage, ownWords, PROSE_WORDS } from './prose.js';
import type { SiteMap } from './site-map.js';

/** Why a page is not taken for a story. */
export type PassedOver = Map<string, string>;

const FEWEST_WORDS = { alone: 12, besideAnIndex: 120 };
/** A mirroring tool puts the site in a folder named for its host. */
const AT_TOP = /^(?:(?:[\w-]+\.)+[a-z]{2,}\/)?[^/]*$/;
const FEWEST_TO_LEARN_FROM = 10;

/** Decides which pages are stories. What the index lists with a byline shows what this site's stories look like. */
export class StoryPages {
  readonly passedOver: PassedOver = new Map();
  readonly paths = new Set<string>();
  private readonly storyFolders: Set<string> | undefined;
  private readonly siteDress = new Set<number>();
  private readonly asides: Set<string>;
  private readonly isIndexed: boolean;

  constructor(
    private readonly site: SiteMap,
    listings: Map<string, Listing>,
    private readonly entriesByPath: Map<string, Entry[]>,
    private readonly facts: FactReader,
    settings: SiteSettings,
  ) {
    const pages = [...site.pages.values()].filter(({ path }) => !listings.has(path));
    const credited = pages.filter(({ path }) =>
      entriesByPath.get(path)?.some(({ fields }) => fields.author && fields.summary),
    );
    const links = [...listings.values()].flatMap(({ page }) =>
      page.lines.flatMap((line) => site.references(page, line)),
    );
    const byKind = groupBy(links, ({ text }) => isAsideWord(text));
    this.asides = new Set(byKind.get(true)?.map(({ target }) => target.path));
    // "3 comments" also leads to the foot of a story.
    for (const { target } of byKind.get(false) ?? []) this.asides.delete(target.path);
    this.isIndexed = shareOf(pages, ({ path }) => entriesByPath.has(path)) > 0.3;
    if (credited.length >= Math.max(FEWEST_TO_LEARN_FROM, pages.length / 4)) {
      const signaturesOf = ({ lines }: Outline): number[] => [...new Set(lines.map(({ signature }) => signature))];
      const onStories = tally(credited.flatMap(signaturesOf));
      for (const [signature, count] of tally([...listings.values()].flatMap(({ page }) => signaturesOf(page))))
        if (
          signature !== 0 &&
          count >= Math.max(2, listings.size / 2) &&
          (onStories.get(signature) ?? 0) < credited.length / 10
        )
          this.siteDress.add(signature);
      this.storyFolders = new Set(
        credited.filter((page) => !this.isDressed(page)).map(({ path }) => posix.dirname(path)),
      );
    }
    const isExcluded = globMatcher(settings.exclude);
    const isIncluded = globMatcher(settings.include);
    for (const page of site.pages.values()) {
      const { path } = page;
      const reason = isExcluded(path)
        ? 'site.exclude names it'
        : isIncluded(path)
          ? undefined
          : listings.has(path)
            ? 'it is an index or a table of contents'
            : this.objectionTo(page);
      if (reason) this.passedOver.set(path, reason);
      else this.paths.add(path);
    }
    for (const [path, original] of site.originals) this.passedOver.set(path, `it is a copy of ${original}`);
  }

  /** Whether the site has an index, and this page is not in it. */
  isUnlisted(path: string): boolean {
    return this.isIndexed && !this.entriesByPath.has(path);
  }

  private objectionTo(page: Outline): string | undefined {
    const entries = this.entriesByPath.get(page.path) ?? [];
    if (entries.some(({ isSelected }) => isSelected)) return undefined;
    const { heading, title, labelled, byline } = this.facts.of(page);
    if (this.asides.has(page.path) && this.isIndexed) return 'only links such as “Reviews” lead to it';
    if (isDigest(page, this.site)) return 'it repeats the stories that it links to';
    const fileName = isIndexName(page.path) ? posix.basename(posix.dirname(page.path)) : posix.parse(page.path).name;
    const names = [fileName, heading ?? '', ...entries.map(({ fields }) => fields.title ?? '')];
    if (names.some(isEditorial)) return 'it is an editorial';
    if (
      entries.some(({ fields, parts }) => fields.author || fields.rating || parts.length > 1) &&
      !this.wearsSiteDress(page)
    )
      return undefined;
    const words = ownWords(page, this.site);
    const isCredited = (labelled.author ?? labelled.title ?? byline) !== undefined;
    const isDescribed = entries.some(({ fields }) => fields.summary) && words >= PROSE_WORDS;
    if (
      entries.some(({ isAmongTitles }) => isAmongTitles) &&
      names.some(mayBeTitle) &&
      words >= FEWEST_WORDS.besideAnIndex
    )
      return undefined;
    if ([...names, title ?? ''].some(isSitePageName) && !(isCredited && words >= PROSE_WORDS) && !isDescribed)
      return 'its name says that it is about the site';
    if (entries.length === 0 && this.isAuthorsPage(page)) return 'it is an author’s page';
    if (this.wearsSiteDress(page)) return 'it looks like the site’s own pages, and not like its stories';
    const saysSiteName = this.facts.siteNames.some((name) => folded(heading ?? '').includes(folded(name)));
    if (saysSiteName && this.isUnlisted(page.path) && !isCredited && words < PROSE_WORDS)
      return 'it is headed with the name of the site';
    const own = page.lines.filter((line) => !this.site.isEverywhere(line));
    const outward = own.filter((line) =>
      this.site.references(page, line).some(({ target }) => target.kind === 'external' || isPictureName(target.path)),
    );
    const pictures = sum(own, (line) => line.pictures);
    if (
      Math.max(outward.length, pictures) >= 3 &&
      words < Math.max(60 * outward.length, 20 * pictures) &&
      longestPassage(page, this.site) < PROSE_WORDS
    )
      return 'it is a page of links or pictures';
    if (entries.some(({ fields }) => fields.title) && !isIndexName(page.path)) return undefined;
    const isFront = isIndexName(page.path) && AT_TOP.test(page.path) && this.site.pages.size > 1;
    if (isFront && words < PROSE_WORDS && !entries.some(({ fields }) => fields.title)) return 'it is the front page';
    if (entries.length > 0 && (page.kind === 'broken' || words >= FEWEST_WORDS.besideAnIndex)) return undefined;

    if (page.kind === 'broken' || page.kind === 'other')
      return this.isIndexed ? 'it has no text, and nothing lists it' : undefined;
    if (isFront && words < PROSE_WORDS) return 'it is the front page';
    return words <
      (this.isIndexed && !isCredited && !numberedFile(page.path) && !entries.some(({ fields }) => fields.summary)
        ? FEWEST_WORDS.besideAnIndex
        : FEWEST_WORDS.alone)
      ? 'it has little text, and nothing lists it'
      : undefined;
  }

  /** Headed with a name, it links to a story that the index credits to that name. */
  private isAuthorsPage(page: Outline): boolean {
    const name = folded(this.facts.of(page).heading ?? '');
    const credits = ({ fields: { author, unlabelled } }: Entry): boolean =>
      [author ?? '', ...unlabelled.map(({ text }) => text)].some((text) => folded(text) === name);
    const linked = [...this.site.linksFrom(page.path)];
    const isShort = ownWords(page, this.site) < 2 * PROSE_WORDS;
    return name !== '' && isShort && linked.some((path) => this.entriesByPath.get(path)?.some(credits));
  }

  private isDressed({ lines }: Outline): boolean {
    return (
      lines.filter(({ signature }) => this.siteDress.has(signature)).length >= Math.max(2, this.siteDress.size / 3)
    );
  }

  /** Whether it has the template of the indexes, on a site whose stories have not and are kept elsewhere. */
  wearsSiteDress(page: Outline): boolean {
    return this.storyFolders !== undefined && !this.storyFolders.has(posix.dirname(page.path)) && this.isDressed(page);
  }
}
