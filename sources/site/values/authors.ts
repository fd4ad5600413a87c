import { posix } from 'node:path';
import { addTo, best, groupBy, shareOf, tally } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import { isIndexName } from '../links/addresses.js';
import type { SiteMap } from '../links/site-map.js';
import { folded, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import type { FactReader } from '../templates/page-facts.js';
import { cleanName, looksPersonal, mayBeName, splitNames } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isSitePageName, isTopic, labelNamed, namesAuthors } from '../wording/words.js';
import type { Evidence } from './evidence.js';
import { findSiteOwner, ownerIn } from './site-owner.js';

interface Candidate {
  entry: Entry;
  slot: string;
  name: string;
  email?: string | undefined;
  isHeading: boolean;
}

const PAIRING = /^[\p{L} ]+(?:\/[\p{L} ]+)+(?:,|$)/u;

const looksLikeName = (text: string): boolean =>
  mayBeName(text) &&
  text.length > 2 &&
  !PAIRING.test(text) &&
  !isTopic(text) &&
  !isSitePageName(text) &&
  !partName(text) &&
  !labelNamed(text);

/** From 0 to 1. Ratings and genres are repeated on the stories' pages as names are, but there are fewer of them. */
const varietyOf = (candidates: Candidate[]): number =>
  new Set(candidates.map(({ name }) => name)).size / candidates.length;

/** "Ashby, Wren" is two writers, unless many names in its place are written so. */
function putSurnamesLast(candidates: Candidate[]): void {
  const inverted = /^(\p{Lu}[^\s,]+), (\p{Lu}[^\s,]*(?: \p{Lu}[^\s,]*)?)$/u;
  const names = [...new Set(candidates.map(({ name }) => name))];
  if (names.length < 3 || shareOf(names, (name) => inverted.test(name)) < 0.4) return;
  for (const candidate of candidates) candidate.name = candidate.name.replace(inverted, '$2 $1');
}

/** Works out who wrote what where no label says so. A place in the entries holds authors if the stories' own pages agree. */
export class AuthorFinder {
  private readonly evidence = new Map<Entry, Evidence[]>();
  readonly siteOwner: Evidence | undefined;

  constructor(
    entries: Entry[],
    private readonly site: SiteMap,
    private readonly facts: FactReader,
    /** The entries that lead to each listing. */
    private readonly parents: Map<string, Entry[]>,
  ) {
    const candidates = [...groupBy(entries, ({ listing }) => listing).values()].flatMap((same) => {
      const pageHeading = this.pageHeadingOver(same);
      return same.flatMap((entry) => this.candidatesIn(entry, pageHeading));
    });
    const bySlot = groupBy(candidates, ({ slot }) => slot);
    for (const same of bySlot.values()) putSurnamesLast(same);
    const entryCounts = tally(entries.map(({ listing }) => listing));
    const siteWide = new Map([...bySlot].map(([slot, all]) => [slot, this.agreement(all)]));
    // An index with a page for each letter has too few entries on some to tell by.
    const siteWideLook = new Map(
      [...bySlot].map(([slot, all]) => [
        slot,
        all[0]?.isHeading || all.length < 0.4 * entries.length ? 0 : this.weightByLook(all),
      ]),
    );
    for (const same of groupBy(candidates, ({ slot, entry }) => `${slot} ${entry.listing.page.path}`).values()) {
      const agreement = same.length >= 4 ? this.agreement(same) : (siteWide.get(same[0]?.slot ?? '') ?? 0);
      const { entry, isHeading } = same[0] as Candidate;
      const coverage = same.length / (entryCounts.get(entry.listing) ?? 1);
      // An epigraph's source and a subtitle are on the story's page too, but few entries have them.
      const isPlausible =
        (isHeading || coverage >= 0.4) &&
        (isHeading ||
          (same.length < 4 && (siteWideLook.get(same[0]?.slot ?? '') ?? 0) > 0) ||
          shareOf(same, ({ name }) => splitNames(name).every(looksPersonal)) >= 0.5);
      const weight = !isPlausible
        ? 0
        : agreement >= 0.3
          ? 7 + (agreement * Math.min(1, coverage)) / 2 + varietyOf(same) / 10
          : this.weightByLook(same) || (same.length < 4 ? (siteWideLook.get(same[0]?.slot ?? '') ?? 0) : 0);
      for (const { entry, name, email, isHeading } of weight > 0 ? same : [])
        addTo(this.evidence, entry, {
          value: name,
          weight,
          email,
          basis: `${isHeading ? 'a heading' : 'an unlabelled name'} in ${entry.listing.page.path}`,
        });
    }
    const owner = findSiteOwner(site, facts);
    const others = entries
      .flatMap((entry) => best(this.of(entry), ({ weight }) => weight) ?? [])
      .filter(({ value, weight }) => weight >= 4 && folded(value) !== folded(owner?.value ?? ''));
    // Where many writers are credited, the site's keeper did not write the rest.
    this.siteOwner =
      new Set(others.map(({ value }) => value)).size >= 3 && others.length >= entries.length / 3 ? undefined : owner;
  }

  of(entry: Entry): Evidence[] {
    const { fields, headings, listing, isSelected } = entry;
    const { path } = listing.page;
    const found = (this.evidence.get(entry) ?? []).map((evidence) => ({
      ...evidence,
      email: fields.email ?? evidence.email,
    }));
    if (fields.author)
      found.push({
        value: fields.author,
        weight: isSelected ? 100 : 9,
        email: fields.email,
        basis: `its entry in ${path}`,
      });
    const { title, heading } = this.facts.of(listing.page);
    // On the front page, a name may be only that of the site's keeper.
    const isFront = isIndexName(path) && !this.parents.has(path);
    for (const [at, { text, email }] of [
      { text: title ?? '', email: undefined },
      { text: heading ?? '', email: undefined },
      ...headings,
    ].entries()) {
      const name = ownerIn(text);
      if (name)
        found.push({
          value: name,
          weight: (isFront && at < 3 ? 5.5 : 8) + at / 100,
          email,
          basis: `a heading in ${path}`,
        });
    }
    return found;
  }

  /** The heading of the entries' page, unless it is only the first of several like it. */
  private pageHeadingOver(entries: Entry[]): string | undefined {
    const { heading } = this.facts.of((entries[0] as Entry).listing.page);
    const all = entries.flatMap(({ headings }) => headings);
    const rank = all.find(({ text }) => text === heading)?.rank;
    return all.some((other) => other.rank === rank && other.text !== heading) ? undefined : heading;
  }

  private candidatesIn(entry: Entry, pageHeading: string | undefined): Candidate[] {
    const { page } = entry.listing;
    const { heading, email } = this.facts.of(page);
    const inbound = this.parents.get(page.path)?.find(({ fields }) => !fields.author)?.fields.title;
    return [
      ...entry.fields.unlabelled.map(({ slot, text }) => ({
        slot,
        name: cleanName(text.replace(/['’]s$/, '')),
        isHeading: false,
      })),
      ...entry.headings
        .filter(({ text }) => text !== pageHeading)
        .map(({ text, rank, email }) => ({
          slot: `heading ${rank}`,
          name: cleanName(text.replace(/\s(?:[([]|[|~–—-]+\s).*$/, '')),
          email,
          isHeading: true,
        })),
      {
        slot: 'page',
        name: isSitePageName(posix.parse(page.path).name) ? '' : cleanName(inbound ?? heading ?? ''),
        email,
        isHeading: true,
      },
    ].flatMap((candidate) =>
      looksLikeName(candidate.name) && !ownerIn(candidate.name) ? { ...candidate, entry } : [],
    );
  }

  /** The share of the stories whose own page credits this name. It is negative where the pages credit others. */
  private agreement(candidates: Candidate[]): number {
    const verdicts = candidates.flatMap(({ entry, name }) => {
      const page = this.site.pages.get(entry.parts[0]?.target.path ?? '');
      if (!page || page.lines.length === 0) return [];
      const { credits, byline, labelled, heading, title } = this.facts.of(page);
      const [credited, wanted] = [entry.fields.author ?? labelled.author ?? byline, folded(name)];
      if (credited && !entry.fields.title?.endsWith(` by ${credited}`))
        return folded(credited).includes(wanted) ? 1 : -1;
      // A work's title is at the top of each of its chapters too.
      const isTitle =
        [heading, title].some((text) => folded(text ?? '').includes(wanted)) || credits[0]?.includes(wanted);
      const isCredit = (line: string): boolean =>
        ` ${line} `.includes(` ${wanted} `) && wordsIn(line.replace(wanted, '').replace(/\d+/g, '')) <= 4;
      return !isTitle && !labelled.tags.some((tag) => folded(tag.name) === wanted) && credits.some(isCredit) ? 1 : 0;
    });
    const [agreeing, differing] = [
      shareOf(verdicts, (verdict) => verdict > 0),
      shareOf(verdicts, (verdict) => verdict < 0),
    ];
    return agreeing >= differing ? agreeing : -differing;
  }

  /** With no help from the stories' pages: an address beside the names, or a page that says that it lists authors. */
  private weightByLook(same: Candidate[]): number {
    const [{ entry, slot, isHeading }] = same as [Candidate];
    const { page } = entry.listing;
    if (this.agreement(same) < -0.3) return 0;
    const saysAuthors = (listing: Outline): boolean =>
      namesAuthors(`${listing.path} ${this.facts.of(listing).title} ${this.facts.of(listing).heading}`);
    if (slot === 'page') {
      const parents = this.parents.get(page.path) ?? [];
      const isUnderAuthors = parents.some(
        ({ listing, headings }) =>
          (saysAuthors(listing.page) && !isSitePageName(this.facts.of(listing.page).heading ?? '')) ||
          headings.some(({ text }) => namesAuthors(text)),
      );
      return isUnderAuthors || namesAuthors(posix.dirname(page.path))
        ? 6.5
        : same[0]?.email && parents.length > 0
          ? 4.5
          : 0;
    }
    const names = new Set(same.map(({ name }) => name));
    if (isHeading && (shareOf(same, ({ email }) => email) > 0.3 || (names.size > 1 && saysAuthors(page)))) return 6.5;
    const isPersonal = shareOf([...names], looksPersonal) >= 0.7;
    const isAmongTopics =
      isHeading &&
      entry.listing.lines.some(({ text, size }) => size > 0 && `heading ${size}` === slot && isTopic(text));
    return isPersonal && names.size > 1 && !isAmongTopics ? (isHeading ? 3 : 4) + Math.min(0.4, names.size / 100) : 0;
  }
}
