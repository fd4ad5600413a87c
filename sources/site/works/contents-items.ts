import { best, commonest, groupBy, shareOf } from '../../../support/collections.js';
import type { Part } from '../entries/entry-parts.js';
import { pageFolder } from '../links/addresses.js';
import type { Listing } from '../links/listings.js';
import type { Reference } from '../links/site-map.js';
import { folded, isInSentence, type Line, textWithout } from '../survey/line.js';
import type { PageFacts } from '../templates/page-facts.js';
import {
  bareName,
  isLoneNumber,
  LAST_PART,
  listedPartName,
  type PartName,
  partName,
  trimMarks,
} from '../wording/numbering.js';
import { numberOf } from '../wording/numerals.js';
import { isArrow, isBareWord, isNextWord, isTurn } from '../wording/words.js';
import { factsAt, type Joining } from './joining.js';

/** A link in what may be a table of contents. */
export interface Item extends Part {
  /** The part that its words, or the words before it, name. */
  label: PartName | undefined;
  /**
   * It is called a part by a word such as "Chapter" or by a lone number. A list's numbering ("3. Down") is not enough.
   */
  isNamedPart: boolean;
  isNumbered: boolean;
  facts: PageFacts | undefined;
}

/** A table of contents, which may run over several pages. The first is the work's own. */
export interface Contents {
  listings: [Listing, ...Listing[]];
  items: Item[];
  /** How many stories it links to outside its usual folder. */
  strays: number;
}

/** A number alone in a cell, or a few words such as "Act 1, Scene 2:", may stand before the link. */
const LONGEST_LEAD = 60;
const COUNTED = /^(\p{L}+)\.? (\d{1,3}|[IVXLC]{1,8})(?:$|\s?[:.–—-]\s*(.*))/u;
const FEWEST_COUNTED = 3;

function itemOf(
  { text, target }: Pick<Reference, 'text' | 'target'>,
  lead: string,
  isNumbered: boolean,
  joining: Joining,
): Item {
  const before = lead.length <= LONGEST_LEAD ? partName(trimMarks(lead)) : undefined;
  const label = before ?? listedPartName(text);
  const isSpecial =
    label && !label.name && !label.work && !/\d/.test(text) && (label.number < 1 || label.number === LAST_PART);
  return {
    target,
    title: isBareWord(text) ? '' : before || !label || isSpecial ? text : label.name,
    label,
    isNamedPart: (before && !isLoneNumber(lead)) || partName(text) !== undefined,
    isNumbered: isNumbered || label !== undefined,
    facts: factsAt(joining, target.path),
  };
}

/**
 * "Luku 2" and "Letter IV": a word that most of a list's links or pages have before a number is that work's word for a
 * chapter.
 */
function withCountingWord(items: Item[]): Item[] {
  const counts = items.map(({ title, facts }) => COUNTED.exec(title) ?? COUNTED.exec(facts?.heading ?? '') ?? []);
  const word = commonest(counts.flatMap(([, word]) => word ?? []));
  if (!word || items.length < FEWEST_COUNTED || shareOf(counts, ([, each]) => each === word) <= 0.5) return items;
  return items.map((item, at) => {
    const [, each, number = '', name = ''] = counts[at] ?? [];
    return each === word && !item.isNamedPart
      ? { ...item, isNamedPart: true, label: { work: '', number: numberOf(number), name } }
      : item;
  });
}

function linksOf(listing: Listing, joining: Joining): Item[] {
  const { page, lines, given } = listing;
  // A chapter may be called "Home".
  const isListedStory = (path: string, text: string): boolean =>
    joining.stories.has(path) && !isNextWord(text) && !isArrow(text);
  const inLine = (line: Line): Item[] =>
    (page ? joining.site.pagesIn(page, line) : [])
      .filter(
        ({ link, text, target }) =>
          !(isTurn(text) && !isListedStory(target.path, text)) && !(isInSentence(line, link) && !partName(text)),
      )
      .map((found) => {
        const lead = line.links.length === 1 ? line.text.slice(0, found.link.start) : '';
        const item = itemOf(found, lead, line.isNumbered, joining);
        const rest = line.links.length === 1 && !lead ? trimMarks(textWithout(line, line.links)) : '';
        return item.title === '' && /^\p{Lu}[^.]{0,60}$/u.test(rest) ? { ...item, title: rest } : item;
      });
  const listed = given.flatMap(({ links: [link], fields, isNumbered = false }) =>
    link ? itemOf({ ...link, text: fields.title ?? link.text }, '', isNumbered, joining) : [],
  );
  return withCountingWord(given.length > 0 ? listed : lines.flatMap(inLine));
}

/** The pages that carry on a listing: "Next page" or "2" leads to them, and they have its heading or none. */
function continuations(first: Listing, byPath: Map<string, Listing>, { site }: Joining): Listing[] {
  const headingOf = ({ page }: Listing): string => {
    const heading = (page && site.facts.of(page).heading) ?? '';
    return folded(partName(heading)?.work ?? heading).replace(/\s*\d+$/, '');
  };
  const chain = new Set([first]);
  for (const { page } of chain) {
    for (const { text, target, link } of page?.lines.flatMap((line) => site.references(page, line)) ?? []) {
      const next = byPath.get(target.path);
      const isOnward =
        next && (link.isNext || isNextWord(text) || (partName(text)?.work === '' && !partName(text)?.name));
      if (isOnward && [headingOf(first), ''].includes(headingOf(next))) chain.add(next);
    }
  }
  return [...chain];
}

/** Reads every listing as if it were a table of contents. Whether it is one is for the witnesses to say. */
export function readAsContents(joining: Joining): Contents[] {
  const { listings, stories } = joining;
  const byPath = new Map(
    listings.all.flatMap((listing) => (listing.source === 'lines' ? [[listing.path, listing]] : [])),
  );
  const links = new Map(listings.all.map((listing) => [listing, linksOf(listing, joining)]));
  const carriedOn = new Set<Listing>();
  const bySeniority = listings.all
    .filter(({ source, path }) => source !== 'lines' || !stories.has(path))
    .toSorted((a, b) => a.path.length - b.path.length);
  return bySeniority.flatMap((listing) => {
    if (carriedOn.has(listing)) return [];
    const pages = new Set(listing.source === 'lines' ? continuations(listing, byPath, joining) : [listing]);
    for (const page of pages) carriedOn.add(page);
    // "Book 1" and "Book 2" may each lead to a table of their own.
    const all = [...pages]
      .flatMap((page) => links.get(page) ?? [])
      .flatMap((item) => {
        const book = item.isNamedPart && item.label?.work === '' ? byPath.get(item.target.path) : undefined;
        if (!book || pages.has(book)) return item;
        pages.add(book);
        return links.get(book) ?? [];
      });
    const chapters = all.filter(({ target }) => stories.has(target.path) || target.kind === 'missing');
    // Of one chapter that is linked twice, or in two formats, the page and the fuller label are taken.
    const distinct = [...groupBy(chapters, ({ target }) => bareName(target.path)).values()].map(
      (same) =>
        best(
          same,
          ({ target, label, title }) =>
            4 * Number(target.kind === 'file') +
            2 * Number(!/\.txt$/i.test(target.path)) +
            Number(Boolean(label ?? title)),
        ) as Item,
    );
    const folder = commonest(distinct.map(({ target }) => pageFolder(target.path)));
    const items = distinct.filter(
      ({ target, isNamedPart, facts }) => pageFolder(target.path) === folder || isNamedPart || facts?.part,
    );
    const isOfPages = shareOf(items, ({ facts }) => facts) > 0;
    return items.length >= 2 && isOfPages
      ? { listings: [...pages] as [Listing], items, strays: distinct.length - items.length }
      : [];
  });
}
