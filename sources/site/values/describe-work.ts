import { posix } from 'node:path';
import { addTo } from '../../../support/collections.js';
import type { Entry } from '../entries/entry.js';
import type { Part } from '../entries/entry-parts.js';
import { isIndexName } from '../links/addresses.js';
import type { Listing } from '../links/listings.js';
import { isFolderListing } from '../links/listings.js';
import type { SiteMap } from '../links/site-map.js';
import { folded, wordsIn } from '../survey/line.js';
import type { Outline } from '../survey/outline.js';
import { type FactReader, unquoted } from '../templates/page-facts.js';
import type { Fields } from '../wording/fields.js';
import { mayBeName } from '../wording/fields.js';
import { isLoneNumber, LAST_PART, partName, stemOf } from '../wording/numbering.js';
import { isBareWord, isTopic, isTurn } from '../wording/words.js';
import type { Work } from '../works/works.js';
import { firstPath } from '../works/works.js';
import type { AuthorFinder } from './authors.js';
import type { Evidence } from './evidence.js';
import { strongest } from './evidence.js';

/** A work's values, each from its best evidence. */
export interface Description extends Pick<Fields, 'summary' | 'rating' | 'date' | 'isCompleted' | 'tags'> {
  title: Evidence;
  author: Evidence | undefined;
}

/** What a page of news says beside a story is seldom its summary. */
const NEWS_TRUST = 0.6;
const isNews = ({ page }: Listing): boolean =>
  /^(?:whats?.?)?(?:news?|updates?)(?:\b|[_\d])/i.test(posix.basename(page.path));

export function titleFromPath(path: string): string {
  const { dir, name } = posix.parse(path);
  const words = (isIndexName(path) && dir ? posix.basename(dir) : name)
    .replace(/[_+-]+/g, ' ')
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .trim();
  if (/^\p{Lu}.* /u.test(words)) return words;
  return words.replace(/(?<=^|\s)\p{Ll}/gu, (letter) => letter.toUpperCase()) || path;
}

/** The entries that are of the whole work, and not of one chapter that they list by itself. */
function entriesOfWhole(work: Work): Set<Entry> {
  const { parts, entries, contents } = work;
  if (parts.length === 1) return new Set(entries);
  const paths = new Set(parts.map(({ target }) => target.path));
  const isOfOnePart = (entry: Entry): boolean => entry.parts.length === 1 && paths.has(firstPath(entry));
  const isFirst = (entry: Entry): boolean => firstPath(entry) === firstPath(work);
  const titlingChapters = new Set(
    entries.filter((entry) => !isFirst(entry) && !partName(entry.fields.title ?? '')).map(({ listing }) => listing),
  );
  return new Set(
    entries.filter(
      (entry) => !isOfOnePart(entry) || (isFirst(entry) && !contents && !titlingChapters.has(entry.listing)),
    ),
  );
}

export class Describer {
  private readonly linkTexts = new Map<string, string[]>();
  private readonly summaryShares = new Map<Listing, number>();

  constructor(
    private readonly site: SiteMap,
    private readonly facts: FactReader,
    private readonly authors: AuthorFinder,
    entries: Map<Listing, Entry[]>,
    /** The entries that lead to each listing. */
    private readonly parents: Map<string, Entry[]>,
  ) {
    for (const [listing, all] of entries)
      this.summaryShares.set(
        listing,
        all.length === 0
          ? 1
          : ((isNews(listing) ? NEWS_TRUST : 1) * all.filter(({ fields }) => fields.summary).length) / (all.length + 1),
      );
    for (const page of site.pages.values()) {
      if (isFolderListing(page)) continue;
      for (const { text, target } of page.lines.flatMap((line) => site.references(page, line))) {
        const isWanted = target.kind === 'file' && (this.linkTexts.get(target.path)?.length ?? 0) < 5;
        if (
          isWanted &&
          /\p{L}/u.test(text) &&
          !isTurn(text) &&
          !isBareWord(text) &&
          !/^\(?\p{Ll}|\.\w{3,4}$/u.test(text)
        )
          addTo(this.linkTexts, target.path, text);
      }
    }
  }

  author(work: Work): Evidence | undefined {
    const listed = work.entries.flatMap((entry) =>
      [
        entry,
        ...(this.parents.get(entry.listing.page.path) ?? []).filter(({ fields }) => fields.author).slice(0, 3),
      ].flatMap((each, at) =>
        this.authors.of(each).map((found) => (at > 0 ? { ...found, weight: Math.min(found.weight, 7.5) } : found)),
      ),
    );
    const onPages = this.pagesOf(work).flatMap((page) => {
      const { labelled, byline, signed, mailName, email } = this.facts.of(page);
      const isOfTitle = work.entries.some(({ fields }) => fields.title?.endsWith(` by ${byline}`));
      return [
        { value: labelled.author, weight: 7, basis: `a label in ${page.path}`, email: labelled.email ?? email },
        { value: isOfTitle ? undefined : byline, weight: 6, basis: `the byline of ${page.path}`, email },
        { value: signed, weight: 5, basis: `the name under ${page.path}`, email },
        { value: mailName, weight: 3.6, basis: `a mail link in ${page.path}`, email },
        { value: mayBeName(page.author) ? page.author : undefined, weight: 3.5, basis: `the head of ${page.path}` },
      ];
    });
    return strongest(
      [...listed, ...onPages, ...(this.authors.siteOwner ? [this.authors.siteOwner] : [])].filter(
        (found): found is Evidence => Boolean(found.value),
      ),
    );
  }

  /** The title that a work's first page gives it. An episode is a story by itself, so its number is of no use. */
  ownTitle(work: Work): string | undefined {
    const [facts] = this.pagesOf(work).map((page) => this.facts.of(page));
    const title = facts?.labelled.title ?? facts?.heading;
    return /episode/i.test(title ?? '') ? undefined : title;
  }

  describe(work: Work): Description {
    const entries = work.entries.toSorted((a, b) => this.trustIn(b) - this.trustIn(a));
    const all = [
      ...entries.map(({ fields }) => fields),
      ...this.pagesOf(work).map((page) => this.facts.of(page).labelled),
    ];
    const author = this.author(work);
    const first = <Key extends keyof Fields>(key: Key): Fields[Key] | undefined =>
      all.find((fields) => fields[key] !== undefined)?.[key];
    const ofWhole = entriesOfWhole(work);
    // A few words in the place where the others have their summaries are one too.
    const brief = entries
      .flatMap(({ fields, listing }) =>
        (this.summaryShares.get(listing) ?? 0) > 0.5 ? fields.unlabelled.slice(-1) : [],
      )
      .find(({ text }) => folded(text) !== folded(author?.value ?? '') && (wordsIn(text) > 1 || /[.!]$/.test(text)));
    const summary =
      entries.find((entry) => ofWhole.has(entry) && entry.fields.summary)?.fields.summary ??
      first('summary') ??
      brief?.text;
    const topics = entries.flatMap(({ headings }) =>
      headings
        .filter(({ text }, at) => at > 0 && isTopic(text) && wordsIn(text) <= 2)
        .map(({ text }) => ({ kind: 'category', name: text })),
    );
    const tags = all.find((fields) => fields.tags.length > 0)?.tags ?? topics;
    return {
      title: this.title(work, ofWhole),
      author,
      summary,
      rating: first('rating'),
      date: first('date'),
      isCompleted: first('isCompleted'),
      tags: [...new Map(tags.map((tag) => [`${tag.kind} ${tag.name}`, tag])).values()],
    };
  }

  /** Empty where the chapter is known only by its number. */
  chapterTitle({ target, title }: Part, workTitle: string): string {
    const page = this.site.pages.get(target.path);
    const { heading } = page ? this.facts.of(page) : { heading: undefined };
    const named = partName(heading ?? '');
    const own =
      title || (named ? (named.number === 0 || named.number === LAST_PART ? heading : named.name) : heading) || '';
    return folded(own) === folded(workTitle) ? '' : own;
  }

  /** A list of news names stories too, but the real index describes them. */
  private trustIn({ listing, isSelected }: Entry): number {
    return isSelected ? 100 : (this.summaryShares.get(listing) ?? 1);
  }

  private pagesOf({ parts, contents }: Work): Outline[] {
    return [
      ...(contents ? [contents.page] : []),
      ...parts.slice(0, 2).flatMap(({ target }) => this.site.pages.get(target.path) ?? []),
    ];
  }

  private title(work: Work, ofWhole: Set<Entry>): Evidence {
    const path = firstPath(work);
    const isWhole = work.parts.length === 1;
    const listed = work.entries.map((entry) => ({
      value: entry.fields.title,
      weight: (ofWhole.has(entry) || partName(entry.fields.title ?? '')?.work ? 8 : 4.2) + this.trustIn(entry),
      basis: `its entry in ${entry.listing.page.path}`,
    }));
    const onPages = this.pagesOf(work).flatMap((page, at) => {
      const { labelled, heading, title } = this.facts.of(page);
      // The heading of a first chapter may be only that chapter's.
      const isOfWork = isWhole || page === work.contents?.page || partName(heading ?? '') !== undefined;
      return [
        { value: labelled.title, weight: 7.5 - at, basis: `a label in ${page.path}` },
        {
          value: heading,
          weight: (isOfWork ? (page.kind === 'text' && !this.facts.of(page).byline ? 5.2 : 6.5) : 5.5) - at / 4,
          basis: `the heading of ${page.path}`,
        },
        { value: title, weight: 6 - at / 4, basis: `the <title> of ${page.path}` },
      ];
    });
    const linked = (this.linkTexts.get(work.contents?.page.path ?? path) ?? []).map((value) => ({
      value,
      weight: isWhole ? 6.6 : 5.1,
      basis: 'a link to it',
    }));
    const named = [...listed, ...onPages, ...linked].flatMap((found) => {
      const part = partName(found.value ?? '');
      const value = unquoted(
        (part && (!isWhole || (part.work === '' && !isLoneNumber(found.value ?? ''))) ? part.work : found.value) ?? '',
      );
      return value ? { ...found, value } : [];
    });
    const stem = isWhole ? path : stemOf(path).replace(/\/$/, '').replace(/^\//, '') || path;
    return strongest(named) ?? { value: titleFromPath(stem), weight: 1, basis: 'the name of its file' };
  }
}
