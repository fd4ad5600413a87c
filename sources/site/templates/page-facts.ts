import { best } from '../../../support/collections.js';
import { folded, GAP, type Line, unlinkedWords } from '../survey/line.js';
import type { Field } from '../survey/markup-roles.js';
import { copyrightHolder, findByline, isLoneBy, mailNameIn, nameWithAddress } from '../wording/bylines.js';
import { dateIn } from '../wording/dates.js';
import { bylineIn, EMAIL, type Fields, mayBeName, splitByline } from '../wording/fields.js';
import { isLoneNumber, type PartName, partName, trimMarks } from '../wording/numbering.js';
import { isClosingWords, labelOf, startsWithLabel } from '../wording/words.js';
import { DECLARED_MENU, FIXED_PART } from './furniture.js';
import { readHeader, withColon } from './header.js';
import { namesakeOf } from './namesake.js';
import { MOST_TITLE_WORDS, PageTitles, piecesOf, unquoted } from './page-titles.js';
import type { Places } from './places.js';
import type { Page, Template, Templates } from './templates.js';
import { findValueSlots, isName, type Opening, type ValueSlots } from './value-slots.js';

/** What a page says of itself, read with the help of its template. */
export interface PageFacts {
  /** From labels such as `Title:`. */
  labelled: Fields;
  heading: string | undefined;
  /** The heading is in its template's slot for titles, and the page's head agrees. */
  isHeadingSure: boolean;
  /** Its `<title>`, less what the site puts in every one. */
  title: string | undefined;
  /** Its headings and the pieces of its `<title>`. On a chapter's page, one is often the name of the work. */
  names: string[];
  /** The part that its title, its headings or its tags name, such as "Chapter 2". */
  part: PartName | undefined;
  byline: string | undefined;
  /** The name in a title such as "The Stair by Wren". */
  titleByline: string | undefined;
  /** The name in its template's slot for one. */
  slotName: string | undefined;
  /** A name in a copyright line, or under the last words. */
  signed: string | undefined;
  /** Its last line, if that is set apart and may be a name. */
  lastName: string | undefined;
  mailName: string | undefined;
  email: string | undefined;
  /** The values that its markup names. */
  marked: Partial<Record<Field, string[]>>;
  /** A line of the template that is a date. */
  dateLine: Line | undefined;
  /** Its short lines at either end, folded: where an author's name would be. */
  credits: string[];
}

/** How many of a page's own lines are looked at. */
const LINES = { header: 30, byline: 12, headings: 4, foot: 5, titleWithoutProse: 8, titleAfterProse: 4 };
const WORDS = { prose: 25, plainTitle: 8, credit: 10, dateLine: 12, besideLinks: 2 };
/**
 * A line with no link is the template's only on this share of the pages. A count would not do: on a large site, one
 * busy writer's name is on very many.
 */
const TEMPLATE_SHARE = 0.15;

const isMarked = ({ marks }: Line, field: Field): boolean => marks?.some((mark) => mark.field === field) ?? false;

/** Notes often come first in a text file. The title is then the line above the byline. */
function aboveByline(top: Line[]): Line | undefined {
  const at = top.findIndex(({ text }) => isLoneBy(text) || (/^by\s/i.test(text) && bylineIn(text)));
  const line = top[at - 1];
  const isSetApart = line !== undefined && line.gap > GAP.line && line.words <= MOST_TITLE_WORDS;
  return isSetApart && line.text !== '' && !startsWithLabel(line.text) ? line : undefined;
}

/** With nothing to go by but its look, the title is in the largest type, or is a short first line. */
function headingByLook({ page, lines }: Opening, top: Line[]): Line | undefined {
  const largest = best(lines, ({ size }) => size);
  const isFirstAndShort =
    largest === top[0] &&
    !/[.,]$/.test(largest?.text ?? '.') &&
    (top[1]?.gap !== GAP.line || (largest?.words ?? 0) <= WORDS.plainTitle);
  return namesakeOf(page.path, top, largest) ?? (largest?.size || isFirstAndShort ? largest : aboveByline(top));
}

function signatureIn(bottom: Line[]): string | undefined {
  const last = bottom.at(-1)?.text ?? '';
  return /^[~–—-]+\s?\p{Lu}[^.!?,]*$/u.test(last) && mayBeName(trimMarks(last)) && !isClosingWords(last)
    ? trimMarks(last)
    : undefined;
}

/** A post may be called "Chapter 2" only in its tags. The work is then the tag that comes first in its address. */
function partInTags({ declared: { tags = [] }, path }: Page): PartName | undefined {
  const part = tags.flatMap((tag) => (isLoneNumber(tag) ? [] : (partName(tag) ?? [])))[0];
  const work = best(tags, (tag) =>
    folded(path).includes(folded(tag)) ? -folded(path).indexOf(folded(tag)) : -path.length - 1,
  );
  return part && work && folded(path).includes(folded(work)) ? { ...part, work: part.work || work } : undefined;
}

export class FactReader {
  readonly titles: PageTitles;
  private readonly places: Places;
  private readonly known = new Map<Page, PageFacts>();
  private readonly openings = new Map<Page, Opening & { own: Line[] }>();
  private readonly slots = new Map<Template, ValueSlots>();

  constructor({ pages, places }: Templates) {
    this.places = places;
    this.titles = new PageTitles(pages);
  }

  of(page: Page): PageFacts {
    const facts = this.known.get(page) ?? this.read(page);
    this.known.set(page, facts);
    return facts;
  }

  slotsOf(template: Template): ValueSlots {
    const slots =
      this.slots.get(template) ??
      findValueSlots(
        template.pages.map((page) => this.openingOf(page)),
        this.places,
      );
    this.slots.set(template, slots);
    return slots;
  }

  /** A byline or a label says something of the page even where every page has the same one. */
  private speaksOfPage(page: Page, line: Line): boolean {
    const { places } = this;
    const rule = page.furniture.get(line);
    if (line.words === 0 || (rule && rule !== FIXED_PART)) return false;
    const isCredit =
      line.words <= MOST_TITLE_WORDS && (bylineIn(line.text) !== undefined || labelOf(line.text) !== undefined);
    if (isCredit || isLoneBy(line.text)) return true;
    if (rule) return false;
    const leadsAway = line.links.some(({ href }) => !/^(?:mailto:|#)/i.test(href));
    if (leadsAway && line.size < 2 && unlinkedWords(line) <= WORDS.besideLinks && !isMarked(line, 'title'))
      return false;
    const isTemplate =
      places.isEverywhere(line) &&
      (line.links.length > 0 || places.timesSeen(line) >= TEMPLATE_SHARE * places.pageCount);
    return (
      !isTemplate ||
      (isMarked(line, 'title') && !leadsAway) ||
      startsWithLabel(line.text) ||
      partName(line.text) !== undefined
    );
  }

  private openingOf(page: Page): Opening & { own: Line[] } {
    const known = this.openings.get(page);
    if (known) return known;
    const own = page.lines.filter((line) => this.speaksOfPage(page, line));
    const { title, headline } = page.declared;
    const inHead = [title, headline].flatMap((text) => this.titles.withoutSiteName(text) ?? []);
    const heads = new Set(
      inHead.flatMap((text) => [text, splitByline(text)?.title ?? '', ...piecesOf(text)]).map(folded),
    );
    const isNamed = (line: Line): boolean => heads.has(folded(line.text) || '\0');
    const prose = own.findIndex(({ words }) => words > WORDS.prose);
    const lines = own
      .slice(0, Math.min(LINES.header, prose < 0 ? LINES.titleWithoutProse : prose + LINES.titleAfterProse))
      .filter(({ text, words }) => text !== '' && words <= MOST_TITLE_WORDS && !EMAIL.test(text) && !isLoneBy(text))
      // "De Profundis" and "By Candlelight" are titles, if the head says so.
      .filter((line) => isNamed(line) || !(bylineIn(line.text) || labelOf(withColon(line.text))));
    const standing = (line: Line): number =>
      2 * Number(isNamed(line)) + Number(isMarked(line, 'title')) + Number(line.size > 1) / 2;
    const named = lines.filter((line) => standing(line) >= 1).sort((a, b) => standing(b) - standing(a));
    const opening = { page, own, lines, named };
    this.openings.set(page, opening);
    return opening;
  }

  private read(page: Page): PageFacts {
    const opening = this.openingOf(page);
    const slots = this.slotsOf(page.template);
    const [top, bottom] = [opening.own.slice(0, LINES.header), opening.own.slice(-LINES.foot)];
    const inSlot = (place: ValueSlots['title']): Line[] =>
      opening.lines.filter((line) => this.places.of(page, line) === place);
    const slotted = inSlot(slots.title)[0] ?? opening.named.find((line) => line.size > 1 && isMarked(line, 'title'));
    const headingLine = slotted ?? headingByLook(opening, top);
    const labelled = readHeader(top, page.kind === 'text');
    labelled.author ??= readHeader(bottom, false).author;
    // Above the title, a byline is as often a picture's.
    const titleAt = Math.max(0, top.indexOf(headingLine as Line));
    const mayCredit = (line: Line): boolean =>
      !opening.named.includes(line) && this.places.of(page, line).region !== 'caption';
    const byline =
      findByline(top.slice(titleAt, titleAt + LINES.byline).filter(mayCredit)) ??
      findByline(top.slice(0, titleAt).filter((line) => mayCredit(line) && line.pictures === 0)) ??
      bottom
        .filter(mayCredit)
        .map(({ text }) => bylineIn(trimMarks(text)))
        .find(Boolean);
    const credited = folded(labelled.author ?? byline ?? '');
    const split = (text = ''): Pick<Fields, 'title' | 'author'> => {
      const found = splitByline(text);
      // If the page credits someone else, a one-word name after "by" is part of the title: "Home by Dark".
      const isOwnWords =
        credited !== '' && !found?.author?.includes(' ') && !credited.includes(folded(found?.author ?? ''));
      return found && !isOwnWords ? found : { title: text };
    };
    const fullTitle =
      this.titles.withoutSiteName(page.declared.title) ?? this.titles.withoutSiteName(page.declared.headline);
    const [heading, title] = [split(headingLine?.text), split(fullTitle)];
    const headings = opening.lines
      .filter((line) => line.size > 0 && line.links.length === 0)
      .slice(0, LINES.headings)
      .map(({ text }) => text)
      .filter((text) => !isLoneNumber(text));
    const parts = [labelled.title, heading.title, title.title, ...headings].flatMap(
      (text) => partName(text ?? '') ?? [],
    );
    const ends = [...top.slice(0, LINES.byline), ...bottom];
    return {
      labelled,
      heading: unquoted(heading.title ?? '') || undefined,
      isHeadingSure: slotted !== undefined && folded(fullTitle ?? '').includes(folded(heading.title ?? '') || '\0'),
      title: unquoted(title.title ?? '') || undefined,
      names: this.namesOn(page, top),
      part: parts.find(({ work }) => work) ?? parts[0] ?? partInTags(page),
      byline,
      titleByline: heading.author ?? title.author ?? split(top[0]?.text).author,
      slotName: inSlot(slots.name).find((line) => line !== headingLine)?.text,
      signed: ends.map(({ text }) => copyrightHolder(text)).find(Boolean) ?? signatureIn(bottom),
      lastName: bottom
        .slice(-1)
        .filter(({ gap }) => gap > GAP.line)
        .map(({ text }) => trimMarks(text))
        .find(isName),
      mailName: ends.map((line) => mailNameIn(line) ?? nameWithAddress(line)).find(Boolean),
      email: ends
        .flatMap(({ links, words, text }) => [
          ...links.map(({ href }) => /^mailto:.*/i.exec(href)?.[0]),
          words <= WORDS.dateLine ? text : '',
        ])
        .map((text) => EMAIL.exec(text ?? '')?.[0])
        .find(Boolean),
      marked: markedValues(page, this.places),
      dateLine: page.lines.find((line) => this.isDateLine(page, line)),
      credits: [
        ...ends.filter(({ words }) => words <= WORDS.credit).map(({ text }) => text),
        page.declared.author ?? '',
      ].map(folded),
    };
  }

  /** Fixed headings count, since on a site of one novel its title is on every page. */
  private namesOn(page: Page, top: Line[]): string[] {
    const headings = page.lines.filter(
      (line) => line.size > 1 && (top.includes(line) || page.furniture.get(line) === FIXED_PART),
    );
    const names = [...headings.slice(0, LINES.foot).map(({ text }) => text), ...piecesOf(page.declared.title)];
    return names.flatMap(
      (text) => unquoted(partName(text)?.work ?? (bylineIn(text) ? '' : (splitByline(text)?.title ?? text))) || [],
    );
  }

  /** Inside the text, a date is the story's own: that of a letter, or of a day in a diary. */
  private isDateLine(page: Page, line: Line): boolean {
    if (
      !page.slot ||
      line.words > WORDS.dateLine ||
      !/\d{4}/.test(line.text) ||
      /updat|modif|©|copyright/i.test(line.text)
    )
      return false;
    const rule = page.furniture.get(line);
    return (
      (!rule || rule === FIXED_PART) &&
      !page.slot.place.holds(this.places.of(page, line)) &&
      dateIn(line.text) !== undefined
    );
  }
}

/**
 * The values that a page's markup names. Those in sidebars and comments are of other pages and people, and are left
 * out. Tags count even in a menu, since a page's own tags are often marked as navigation.
 */
function markedValues(page: Page, places: Places): PageFacts['marked'] {
  const marked: PageFacts['marked'] = {};
  for (const [at, line] of page.lines.entries()) {
    const rule = page.furniture.get(line);
    for (const { field, text } of line.marks ?? []) {
      const isOfPage = !rule || rule === FIXED_PART || (rule === DECLARED_MENU && field === 'tag');
      // Only the first summary that is not fixed counts: mottoes and listed posts are marked as summaries too.
      const isFirst =
        !marked.summary || page.lines[at - 1]?.marks?.some((mark) => mark.text === marked.summary?.at(-1));
      if (isOfPage && (field !== 'summary' || (isFirst && !places.isFixed(page, line))))
        marked[field] = [...(marked[field] ?? []), text];
    }
  }
  return marked;
}
