import { posix } from 'node:path';
import { addTo, groupBy, shareOf, tally } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { Listing } from '../links/listings.js';
import type { SiteMap } from '../links/site-map.js';
import { folded, wordsIn } from '../survey/line.js';
import type { PageFacts } from '../templates/page-facts.js';
import { cleanName, looksPersonal, mayBeName, splitNames } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isSitePageName, isTopic, labelNamed, namesAuthors } from '../wording/words.js';
import type { Offer } from './decide.js';
import { ownerIn } from './site-owner.js';

/** A few words in an entry, or above it, that may be its writer's name. */
interface Name {
  entry: Entry;
  /** Where it stood: the same for the like cell of every row, or for headings of one rank. */
  slot: string;
  text: string;
  email?: string | undefined;
  isHeading: boolean;
}

/** How far the names in one slot are trusted, by what speaks for them. */
const WEIGHTS = { borneOut: 7, underAuthors: 6.5, pageWithAddress: 4.5, personalInEntry: 4, personalInHeading: 3 };
const LIMITS = {
  /** A listing with fewer names in a slot is judged with the rest of the site. */
  fewestNames: 4,
  /**
   * The share of the stories' pages that must credit the names (`agreement`), and of a listing's entries that must have
   * one (`coverage`).
   */
  agreement: 0.3,
  coverage: 0.4,
  personal: { plausible: 0.5, likely: 0.7 },
  withAddress: 0.3,
  inverted: { fewest: 3, share: 0.4 },
  wordsBesideACredit: 4,
};
const PAIRING = /^[\p{L} ]+(?:\/[\p{L} ]+)+(?:,|$)/u;
const SURNAME_FIRST = /^(\p{Lu}[^\s,]+), (\p{Lu}[^\s,]*(?: \p{Lu}[^\s,]*)?)$/u;

const looksLikeName = (text: string): boolean =>
  mayBeName(text) &&
  text.length > 2 &&
  !PAIRING.test(text) &&
  !isTopic(text) &&
  !isSitePageName(text) &&
  !partName(text) &&
  !labelNamed(text) &&
  !ownerIn(text);

const distinct = (names: Name[]): string[] => [...new Set(names.map(({ text }) => text))];

/** "Ashby, Wren" is two writers, unless many names in its place are written so. */
function putSurnamesLast(names: Name[]): void {
  const { fewest, share } = LIMITS.inverted;
  if (distinct(names).length < fewest || shareOf(distinct(names), (text) => SURNAME_FIRST.test(text)) < share) return;
  for (const name of names) name.text = name.text.replace(SURNAME_FIRST, '$2 $1');
}

/**
 * Works out who wrote what where no label says so. A slot in the entries holds authors if the stories' own pages agree.
 */
export class EntryAuthors {
  private readonly offers = new Map<Entry, Offer[]>();

  constructor(
    entries: Entry[],
    private readonly site: SiteMap,
    /** The entries that lead to each listing. */
    private readonly parents: Map<string, Entry[]>,
  ) {
    const names = [...groupBy(entries, ({ listing }) => listing).values()].flatMap((same) => {
      const pageHeading = this.pageHeadingOver(same);
      return same.flatMap((entry) => this.namesIn(entry, pageHeading));
    });
    const entryCounts = tally(entries.map(({ listing }) => listing));
    for (const inSlot of groupBy(names, ({ slot }) => slot).values()) {
      putSurnamesLast(inSlot);
      // An index with a page for each letter has too few entries on some to tell by.
      const siteWide = {
        agreement: this.agreement(inSlot),
        look: inSlot[0]?.isHeading || inSlot.length < LIMITS.coverage * entries.length ? 0 : this.weightByLook(inSlot),
      };
      for (const [listing, same] of groupBy(inSlot, ({ entry }) => entry.listing)) {
        const bonus = this.weightOf(same, same.length / (entryCounts.get(listing) ?? 1), siteWide);
        for (const { entry, text, email } of bonus > 0 ? same : [])
          addTo(this.offers, entry, { value: text, bonus, email: entry.fields.email ?? email, path: listing.path });
      }
    }
  }

  of(entry: Entry): Offer[] {
    return this.offers.get(entry) ?? [];
  }

  private weightOf(same: Name[], coverage: number, siteWide: { agreement: number; look: number }): number {
    const isFew = same.length < LIMITS.fewestNames;
    const agreement = isFew ? siteWide.agreement : this.agreement(same);
    const arePersonal =
      (isFew && siteWide.look > 0) ||
      shareOf(same, ({ text }) => splitNames(text).every(looksPersonal)) >= LIMITS.personal.plausible;
    // An epigraph's source and a subtitle are on the story's page too, but few entries have them.
    if (!same[0]?.isHeading && (coverage < LIMITS.coverage || !arePersonal)) return 0;
    // Stories' pages repeat ratings and genres as they do names. Names vary more, so variety breaks the tie.
    const variety = distinct(same).length / same.length;
    if (agreement >= LIMITS.agreement) return WEIGHTS.borneOut + (agreement * Math.min(1, coverage)) / 2 + variety / 10;
    return this.weightByLook(same) || (isFew ? siteWide.look : 0);
  }

  private factsOf({ page }: Listing): Partial<PageFacts> {
    return page ? this.site.facts.of(page) : {};
  }

  /** The heading of the entries' page, unless it is only the first of several like it. */
  private pageHeadingOver(entries: Entry[]): string | undefined {
    const { heading } = this.factsOf((entries[0] as Entry).listing);
    const all = entries.flatMap(({ headings }) => headings);
    const rank = all.find(({ text }) => text === heading)?.rank;
    return all.some((other) => other.rank === rank && other.text !== heading) ? undefined : heading;
  }

  private namesIn(entry: Entry, pageHeading: string | undefined): Name[] {
    const { listing, fields, headings } = entry;
    const { heading, email } = this.factsOf(listing);
    const inbound =
      listing.page && this.parents.get(listing.path)?.find((parent) => !parent.fields.author)?.fields.title;
    const ofPage = isSitePageName(posix.parse(listing.path).name) ? '' : (inbound ?? heading ?? '');
    const bare = (text: string): string => text.replace(/\s(?:[([]|[|~–—-]+\s).*$/, '');
    return [
      ...fields.unlabelled.map(({ slot, text }) => ({ slot, text: text.replace(/['’]s$/, ''), isHeading: false })),
      ...headings
        .filter(({ text }) => text !== pageHeading)
        .map(({ text, rank, email }) => ({ slot: `heading ${rank}`, text: bare(text), email, isHeading: true })),
      { slot: 'page', text: ofPage, email, isHeading: true },
    ].flatMap((name) => (looksLikeName(cleanName(name.text)) ? { ...name, text: cleanName(name.text), entry } : []));
  }

  /** The share of the stories whose own page credits this name. It is negative where the pages credit others. */
  private agreement(names: Name[]): number {
    const verdicts = names.flatMap(({ entry, text }) => {
      const page = this.site.pages.get(entry.parts[0]?.target.path ?? '');
      if (!page || page.lines.length === 0) return [];
      const { credits, byline, titleByline, labelled, marked, heading, title } = this.site.facts.of(page);
      const [credited, wanted] = [
        entry.fields.author ??
          labelled.author ??
          byline ??
          titleByline ??
          marked.author?.[0] ??
          (page.slot && page.declared.author),
        folded(text),
      ];
      if (credited && !entry.fields.title?.endsWith(` by ${credited}`))
        return folded(credited).includes(wanted) ? 1 : -1;
      // A work's title is at the top of each of its chapters too.
      const isTitle =
        [heading, title].some((each) => folded(each ?? '').includes(wanted)) || credits[0]?.includes(wanted);
      const isCredit = (line: string): boolean =>
        ` ${line} `.includes(` ${wanted} `) &&
        wordsIn(line.replace(wanted, '').replace(/\d+/g, '')) <= LIMITS.wordsBesideACredit;
      return !isTitle && !labelled.tags.some((tag) => folded(tag.name) === wanted) && credits.some(isCredit) ? 1 : 0;
    });
    const [agreeing, differing] = [
      shareOf(verdicts, (verdict) => verdict > 0),
      shareOf(verdicts, (verdict) => verdict < 0),
    ];
    return agreeing >= differing ? agreeing : -differing;
  }

  private titlesOn({ parts: [part] }: Entry): string[] {
    const page = this.site.pages.get(part?.target.path ?? '');
    return page ? [page.declared.title ?? '', this.site.facts.of(page).heading ?? ''] : [];
  }

  private listsAuthors(listing: Listing): boolean {
    const { title, heading } = this.factsOf(listing);
    return namesAuthors(`${listing.path} ${title} ${heading}`);
  }

  /**
   * Weighs names that the stories' pages do not confirm: by an e-mail address beside them, a page that says it lists
   * authors, or how much they look like people's names.
   */
  private weightByLook(same: Name[]): number {
    const [{ entry, slot, isHeading, email }] = same as [Name];
    const { listing } = entry;
    if (this.agreement(same) < -LIMITS.agreement) return 0;
    if (slot === 'page') {
      const parents = this.parents.get(listing.path) ?? [];
      const isUnderAuthors = (parent: Entry): boolean =>
        (this.listsAuthors(parent.listing) && !isSitePageName(this.factsOf(parent.listing).heading ?? '')) ||
        parent.headings.some(({ text }) => namesAuthors(text));
      if (parents.some(isUnderAuthors) || namesAuthors(posix.dirname(listing.path))) return WEIGHTS.underAuthors;
      // "Wren Ashby. The Stair" on each page that the page "Wren Ashby" lists.
      const leadsTitle = ({ entry, text }: Name): boolean =>
        /^\S+ \S/.test(text) &&
        looksPersonal(text) &&
        this.titlesOn(entry).some((title) => title.startsWith(`${text}. `));
      return parents.length > 0 && (email || same.every(leadsTitle)) ? WEIGHTS.pageWithAddress : 0;
    }
    const names = distinct(same);
    if (
      isHeading &&
      (shareOf(same, (name) => name.email) > LIMITS.withAddress || (names.length > 1 && this.listsAuthors(listing)))
    )
      return WEIGHTS.underAuthors;
    const isAmongTopics =
      isHeading &&
      listing.lines.some(({ text, size, indent }) => size > 0 && `heading ${size - indent}` === slot && isTopic(text));
    if (names.length < 2 || isAmongTopics || shareOf(names, looksPersonal) < LIMITS.personal.likely) return 0;
    return (isHeading ? WEIGHTS.personalInHeading : WEIGHTS.personalInEntry) + Math.min(0.4, names.length / 100);
  }
}
