import { groupBy } from '../../../support/collections.js';
import { isFolderListing } from '../links/index-rules.js';
import type { Listing } from '../links/listings.js';
import type { Reference, SiteMap } from '../links/site-map.js';
import type { Rule } from '../rules.js';
import type { Line } from '../survey/line.js';
import { GAP, sliceOf, textWithout } from '../survey/line.js';
import type { Page } from '../templates/templates.js';
import type { Piece } from '../wording/fields.js';
import { bylineIn, cleanName, EMAIL, looksPersonal, mayBeName, readEntryFields } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import type { LabelName } from '../wording/words.js';
import { isBareWord, isMailWord, isSitePageName, labelNamed, labelOf } from '../wording/words.js';
import { findAnchors, groupAnchors } from './anchors.js';
import type { Entry, Heading } from './entry.js';
import type { Block } from './entry-bounds.js';
import { EntryBounds, MOST_HEADING_WORDS } from './entry-bounds.js';
import { partsOf } from './entry-parts.js';
import { readLinkedTitles, takeTitle } from './entry-titles.js';
import { givenEntries } from './given-entries.js';
import type { Anchor } from './link-roles.js';
import { separateNames } from './titled-names.js';

const FEWEST_IN_A_LONG_LIST = 15;

/** A link whose words say what it does, and nothing of the story. */
const isControl = ({ text, target }: Reference): boolean =>
  /^\[.*\]$/.test(text) || isBareWord(text) || (target.kind === 'mail' && isMailWord(text));

/** In "The Stair 1, 2, 3" the first link is both the title and a number. */
const withoutFirstNumber = (title: string, anchors: Anchor[]): string =>
  anchors[1]?.number === 2 ? title.replace(/\s(?:1|I)$/, '') : title;

/** Cuts a listing into entries: each link with the lines that describe it, under the headings above it. */
class EntryReader {
  private readonly lines: Line[];
  private readonly bounds: EntryBounds;
  private headings: Heading[] = [];
  private columns: (LabelName | undefined)[] = [];
  /** The name that last stood before a title, in its line or in its row. */
  private lead: Piece | undefined;

  constructor(
    private readonly listing: Listing,
    private readonly page: Page,
    groups: Anchor[][],
    private readonly site: SiteMap,
  ) {
    this.lines = listing.lines;
    this.bounds = new EntryBounds(this.lines, groups, site);
  }

  read(): Entry[] {
    const { blocks } = this.bounds;
    let passed = 0;
    return blocks.map((block, at) => {
      for (; passed < block.start; passed++) this.pass(passed, block.first);
      passed = Math.max(passed, block.end);
      return this.entry(block, blocks[at - 1]?.anchors.at(-1), blocks[at + 1]?.first);
    });
  }

  private line(at: number): Line {
    return this.lines[at] as Line;
  }

  /** Notes what stands between entries: headings, and the heads of a table's columns. */
  private pass(at: number, next: Anchor): void {
    const line = this.line(at);
    const isBeforeCell = this.lines[at + 1]?.gap === GAP.cell;
    if (isBeforeCell && line.gap !== GAP.cell) this.columns = [];
    if (isBeforeCell || line.gap === GAP.cell) this.columns[line.column] = labelNamed(line.text);
    const references = this.site.references(this.page, line);
    const email = references.find(({ target }) => target.kind === 'mail')?.target.path ?? EMAIL.exec(line.text)?.[0];
    const last = this.headings.at(-1);
    if (cleanName(line.text) === '' || isMailWord(line.text)) {
      if (last && line.gap <= GAP.paragraph)
        this.headings = this.headings.with(-1, { ...last, email: last.email ?? email });
      return;
    }
    const isColumnHead = isBeforeCell && labelNamed(line.text) !== undefined;
    if (isColumnHead || !(this.bounds.isHeading(at, next) || bylineIn(line.text))) return;
    const rank = line.size - line.indent;
    // A byline under a title does not replace it, though it be as large.
    const isUnderLast = line.gap <= GAP.line && this.lines[at - 1]?.text === last?.text;
    const kept = this.headings.filter((heading) => heading.rank > rank || (heading === last && isUnderLast));
    this.headings = [...kept, { text: line.text, rank, email }];
    this.lead = undefined;
  }

  private entry(block: Block, previous: Anchor | undefined, next: Anchor | undefined): Entry {
    const { anchors, first } = block;
    const titled = anchors.find(({ role }) => role === 'title');
    const { pieces, mail } = this.piecesOf(block, previous, next);
    if (titled) this.carryLead(block, pieces, previous);
    const title = titled ? withoutFirstNumber(titled.text, anchors) : takeTitle(pieces);
    // A bare "Title:" labels the link, so it is dropped before it can take the next piece for its value.
    const fields = readEntryFields(titled ? pieces.filter(({ text }) => labelNamed(text) !== 'title') : pieces);
    const named = mail.find(({ text }) => !isMailWord(text) && mayBeName(cleanName(text)));
    fields.title = fields.title && !titled ? fields.title : first.isGateway ? undefined : title;
    fields.email ??= mail[0]?.target.path;
    fields.author ??= named && cleanName(named.text);
    const isNumbered = this.line(first.at).isNumbered || /^\W?\d{1,3}[.:)]\s/.test(this.line(first.at).text);
    const { listing, headings, lines } = this;
    const isOfLaterParts = anchors.every(({ number = 0 }) => number >= 2);
    return { listing, parts: partsOf(anchors, lines), fields, headings, isNumbered, isOfLaterParts };
  }

  /** A name before several titles, in a cell to their left or at the start of their line, is given only once. */
  private carryLead({ first, start }: Block, pieces: Piece[], previous: Anchor | undefined): void {
    const line = this.line(first.at);
    const isOnSameLine = previous?.at === first.at;
    const isInSameColumn = previous !== undefined && line.column > 0 && line.column === this.line(previous.at).column;
    if (this.lead && start === first.at && (isOnSameLine || (isInSameColumn && first.link.start === 0))) {
      pieces.unshift(this.lead);
      return;
    }
    const [piece] = pieces;
    const hasLead = start < first.at ? this.line(start).column < line.column : first.link.start > 0;
    const isName = piece !== undefined && mayBeName(cleanName(piece.text)) && !labelOf(piece.text);
    this.lead = hasLead && isName ? { ...piece } : undefined;
  }

  private piecesOf(
    { anchors, first, start, end }: Block,
    previous: Anchor | undefined,
    next: Anchor | undefined,
  ): { pieces: Piece[]; mail: Reference[] } {
    const isTitled = anchors.some(({ role }) => role === 'title');
    const anchorsByLine = groupBy(anchors, ({ at }) => at);
    const pieces: Piece[] = [];
    const mail: Reference[] = [];
    for (let at = start; at < end; at++) {
      const own = anchorsByLine.get(at) ?? [];
      // A card's line of date, length and so on is no summary.
      const dated = own.length === 0 && this.line(at).marks?.find(({ field }) => field === 'date');
      if (dated && this.line(at).words <= MOST_HEADING_WORDS && !/\bby\s/i.test(this.line(at).text)) {
        pieces.push({ text: dated.text, slot: 'date', label: 'date' });
        continue;
      }
      if (at > first.at && !isTitled && own.some(({ role }) => role === 'part')) continue;
      // Entries that share a line each have the words up to the next.
      const from = previous?.at === at ? first.link.start : 0;
      const line = sliceOf(this.line(at), from, next?.at === at ? next.link.start : Number.POSITIVE_INFINITY);
      const references = this.site.references(this.page, line);
      mail.push(...references.filter(({ target }) => target.kind === 'mail'));
      const cell = pieces.at(-1);
      if (cell && at > start && this.finishesName(at, cell.text)) {
        cell.text += ` ${line.text}`;
        continue;
      }
      const ownStarts = new Set(own.map(({ link }) => link.start - from));
      const dropped = references.filter((reference) => ownStarts.has(reference.link.start) || isControl(reference));
      const runs = textWithout(
        line,
        dropped.map(({ link }) => link),
        '\0',
      ).split('\0');
      const isOwnPart = first.role === 'part' && own.length === 1 && this.line(at).links.length === 1;
      const label = own.length === 0 ? this.columnLabel(at) : undefined;
      for (const [index, text] of (isOwnPart ? runs.slice(0, 1) : runs).entries()) {
        const isPartNumber = own.length > 0 && partName(text)?.work === '';
        if (!/\p{L}|\d/u.test(text) || isPartNumber) continue;
        // The quotes around a title are often outside its link.
        const unquoted = index > 0 ? text.replace(/^["”»]/, '') : text;
        pieces.push({ text: unquoted.trim(), slot: `${at - first.at}/${index}`, label });
      }
    }
    return { pieces, mail };
  }

  private columnLabel(at: number): LabelName | undefined {
    const { gap, column } = this.line(at);
    const isInRow = gap === GAP.cell || (gap >= GAP.row && this.lines[at + 1]?.gap === GAP.cell);
    return isInRow && this.columns.filter(Boolean).length > 1 ? this.columns[column] : undefined;
  }

  /** A narrow column breaks a name in two. */
  private finishesName(at: number, begun: string): boolean {
    const [above, line] = [this.line(at - 1), this.line(at)];
    const isSecondInCell = above.gap === GAP.cell && line.gap === GAP.line;
    const isSetAlike = above.links.length + line.links.length === 0 && above.size === line.size;
    return isSecondInCell && isSetAlike && line.words <= 2 && looksPersonal(`${begun} ${line.text}`);
  }
}

function markAmongTitles(entries: Entry[]): void {
  const isOrdinary = entries.map(({ fields: { title } }) => title !== undefined && !isSitePageName(title));
  if (isOrdinary.filter(Boolean).length < FEWEST_IN_A_LONG_LIST) return;
  // The site's own pages are listed before the stories or after them.
  const [first, last] = [isOrdinary.indexOf(true), isOrdinary.lastIndexOf(true)];
  for (const entry of entries.slice(first, last)) entry.isAmongTitles = true;
}

export function entriesOf(listing: Listing, site: SiteMap, indexes: Map<string, Rule>): Entry[] {
  const { page, lines, source } = listing;
  if (!page || source !== 'lines') return givenEntries(listing, site);
  if (isFolderListing(page)) return [];
  const all = findAnchors(page, lines, site, indexes);
  // A link in mid-sentence is an entry only on a page that has no other kind.
  const isAllProse = all.every(({ role }) => role === 'mention');
  const anchors = isAllProse
    ? all.map((anchor): Anchor => ({ ...anchor, role: 'title' }))
    : all.filter(({ role }) => role !== 'mention');
  const entries = new EntryReader(listing, page, groupAnchors(anchors, lines), site).read();
  readLinkedTitles(entries.map(({ fields }) => fields));
  separateNames(entries.map(({ fields }) => fields));
  markAmongTitles(entries);
  for (const entry of entries) entry.isMention = isAllProse;
  return entries;
}
