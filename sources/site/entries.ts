import { isDocumentName } from '../../archive/file-names.js';
import { best, groupBy } from '../../support/collections.js';
import type { Target } from './addresses.js';
import type { Anchor } from './anchors.js';
import { findAnchors, groupAnchors } from './anchors.js';
import type { Fields, Piece } from './fields.js';
import { bylineIn, cleanName, EMAIL, looksPersonal, mayBeName, noFields, readEntryFields, setField } from './fields.js';
import type { Line } from './line.js';
import { GAP, textWithout, wordsIn } from './line.js';
import type { Listing } from './listings.js';
import { bareName, LAST_PART, partName, trimMarks } from './numbering.js';
import type { Reference, SiteMap } from './site-map.js';
import type { LabelName } from './wording.js';
import { isBareWord, isMailWord, labelNamed, startsWithLabel } from './wording.js';

/** One file of a work, as a listing gives it. */
export interface Part {
  target: Target;
  title: string;
  summary?: string;
}

/** What one listing says of one work. */
export interface Entry {
  listing: Listing;
  parts: Part[];
  fields: Fields;
  /** The headings above it, outermost first. */
  headings: Heading[];
  isNumbered: boolean;
  /** Found by the settings' selectors, so it overrules any guess. */
  isSelected?: boolean;
}

export interface Heading {
  text: string;
  rank: number;
  email: string | undefined;
}

const MOST_LINES_AN_ENTRY = 14;
const MOST_HEADING_WORDS = 12;

function partsOf(anchors: Anchor[], lines: Line[]): Part[] {
  // Of one text in several formats, the page is taken.
  const rank = ({ target }: Anchor): number =>
    (target.kind === 'file' ? 4 : 0) + (isDocumentName(target.path) ? 0 : /\.txt$/i.test(target.path) ? 1 : 2);
  const isExtra = ({ role, target }: Anchor): boolean =>
    role === 'bare' && anchors.some((other) => other.role !== 'bare') && target.path !== anchors[0]?.target.path;
  const versions = groupBy(anchors, ({ target }) => (target.kind === 'external' ? target.path : bareName(target.path)));
  return [...versions.values()]
    .filter((same) => !same.every(isExtra))
    .map((same) => {
      const part = same.find(({ role }) => role === 'part');
      const line = part && lines[part.at];
      const isAlone = line?.links.length === 1;
      const [before, after] =
        isAlone && part ? [line.text.slice(0, part.link.start), trimMarks(line.text.slice(part.link.end))] : ['', ''];
      const name = part ? (partName(part.text)?.name ?? (partName(before) ? part.text : '')) : '';
      const isName = name === '' && wordsIn(after) <= 8 && !/[.]$|^\(|^[\d.,]+ ?k/i.test(after);
      const number = part ? (partName(part.text)?.number ?? 1) : 1;
      return {
        target: (best(same, rank) as Anchor).target,
        title: number === 0 || number === LAST_PART ? (part?.text ?? '') : isName ? after : name,
        summary: !isName && wordsIn(after) > 3 ? after : undefined,
      };
    });
}

/** Cuts a listing into entries: each link with the lines that describe it, under the headings above it. */
class EntryReader {
  private readonly lines: Line[];
  private headings: Heading[] = [];
  private columns: (LabelName | undefined)[] = [];

  constructor(
    private readonly listing: Listing,
    private readonly site: SiteMap,
  ) {
    this.lines = listing.lines;
  }

  read(groups: Anchor[][]): Entry[] {
    const starts = groups.map((group, at) => this.startOf(group, groups[at - 1]?.at(-1)?.at ?? -1));
    let passed = 0;
    return groups.map((group, at) => {
      const [first, last] = [group[0] as Anchor, group.at(-1) as Anchor];
      const start = starts[at] ?? 0;
      for (; passed < start; passed++) this.pass(passed, first);
      let end = last.at + 1;
      while (
        end < Math.min(starts[at + 1] ?? this.lines.length, last.at + MOST_LINES_AN_ENTRY) &&
        !this.endsEntry(end, start, first, at === groups.length - 1)
      )
        end++;
      passed = Math.max(passed, end);
      return this.entry(group, start, end, [groups[at - 1]?.at(-1), groups[at + 1]?.[0]]);
    });
  }

  private line(at: number): Line {
    return this.lines[at] as Line;
  }

  /** An entry starts with its title's row. Where its links are not its title, it starts with the line that is. */
  private startOf(group: Anchor[], previous: number): number {
    const { at, link } = group[0] as Anchor;
    let rowStart = at;
    while (
      rowStart > previous + 1 &&
      this.line(rowStart).gap === GAP.cell &&
      at - rowStart < 6 &&
      this.line(rowStart - 1).words < 30
    )
      rowStart--;
    const lead = this.line(at).text.slice(0, link.start);
    const hasTitle =
      group.some(({ role }) => role === 'title') ||
      rowStart < at ||
      (/\p{L}/u.test(lead) && !labelNamed(lead) && !partName(lead) && !isBareWord(lead) && wordsIn(lead) < 20);
    const earliest = Math.max(previous + 1, at - MOST_LINES_AN_ENTRY);
    if (hasTitle || earliest >= at) return rowStart;
    const above = Array.from({ length: at - earliest }, (_, back) => at - 1 - back).filter(
      (index) => this.line(index).words > 0,
    );
    const labelled = above.find((index) => labelNamed(this.line(index).text.split(':')[0] ?? '') === 'title');
    const short = above.filter(
      (index) =>
        this.line(index).words <= MOST_HEADING_WORDS &&
        !bylineIn(this.line(index).text) &&
        !startsWithLabel(this.line(index).text),
    );
    return (
      labelled ??
      short.find((index) => this.line(index).size > 0 && !bylineIn(this.line(index).text)) ??
      best(short, (index) => this.line(index).gap - Number(/[.]$/.test(this.line(index).text)) * 2) ??
      rowStart
    );
  }

  private isHeading(at: number, { at: titleAt }: Anchor): boolean {
    const [line, next] = [this.line(at), this.lines[at + 1]];
    if (
      line.words === 0 ||
      line.words > MOST_HEADING_WORDS ||
      line.gap === GAP.cell ||
      /^[\p{L} ]+:\s*\S/u.test(line.text)
    )
      return false;
    const isAboveList = next !== undefined && next.indent > line.indent && next.links.length > 0;
    const leadsBlock =
      next !== undefined &&
      next.links.length > 0 &&
      next.gap === GAP.line &&
      line.gap > GAP.line &&
      !/[.!?]$/.test(line.text);
    return line.size > this.line(titleAt).size || isAboveList || leadsBlock;
  }

  private endsEntry(at: number, start: number, first: Anchor, isLast: boolean): boolean {
    const [line, opening] = [this.line(at), this.line(start)];
    if (line.gap === GAP.cell) return false;
    if (
      line.signature === 0 ||
      line.indent < opening.indent ||
      (line.gap === GAP.section && at > first.at + Number(opening.size > 1))
    )
      return true;
    if (line.gap === GAP.item && line.indent === opening.indent) return true;
    if (line.gap > GAP.line && this.isHeading(at, first) && !bylineIn(line.text)) return true;
    const isFooter =
      /©|\(c\)|copyright|^last (?:updated|modified)/i.test(line.text.slice(0, 60)) ||
      (isLast &&
        line.gap > GAP.line &&
        ((line.links.length > 0 && wordsIn(textWithout(line, line.links)) < 8) ||
          (this.site.isEverywhere(line) && !startsWithLabel(line.text))));
    return isFooter && !bylineIn(line.text);
  }

  /** Notes what stands between entries: headings, and the heads of a table's columns. */
  private pass(at: number, next: Anchor): void {
    const line = this.line(at);
    const column = this.columnOf(at);
    if (column === 1) this.columns = [labelNamed(this.line(at - 1).text)];
    if (column > 0) this.columns[column] = labelNamed(line.text);
    const email =
      this.site.references(this.listing.page, line).find(({ target }) => target.kind === 'mail')?.target.path ??
      EMAIL.exec(line.text)?.[0];
    const last = this.headings.at(-1);
    if (cleanName(line.text) === '' || isMailWord(line.text)) {
      if (last && line.gap <= GAP.paragraph) this.headings.splice(-1, 1, { ...last, email: last.email ?? email });
    } else if (
      (this.isHeading(at, next) || bylineIn(line.text)) &&
      !(labelNamed(line.text) && this.lines[at + 1]?.gap === GAP.cell)
    ) {
      const rank = line.size - line.indent;
      // A byline under a title does not replace it, though it be as large.
      this.headings = [
        ...this.headings.filter(
          (heading) =>
            heading.rank > rank || (heading === last && line.gap <= GAP.line && this.lines[at - 1]?.text === last.text),
        ),
        { text: line.text, rank, email },
      ];
    }
  }

  private columnOf(at: number): number {
    let column = 0;
    while (column < 20 && at - column > 0 && this.line(at - column).gap === GAP.cell) column++;
    return column;
  }

  private entry(group: Anchor[], start: number, end: number, [previous, next]: (Anchor | undefined)[]): Entry {
    const first = group[0] as Anchor;
    const titled = group.find(({ role }) => role === 'title');
    const pieces: Piece[] = [];
    const mail: Reference[] = [];
    for (let at = start; at < end; at++) {
      const line = this.line(at);
      const own = group.filter((anchor) => anchor.at === at);
      if (at > first.at && own.some(({ role }) => role === 'part') && !titled) continue;
      // Entries that share a line each have the words up to the next.
      const [from, to] = [
        previous?.at === at ? first.link.start : 0,
        next?.at === at ? next.link.start : line.text.length,
      ];
      const references = this.site
        .references(this.listing.page, line)
        .filter(({ link }) => link.start >= from && link.start < to);
      mail.push(...references.filter(({ target }) => target.kind === 'mail'));
      const dropped = references.filter(
        ({ link, text, target }) =>
          own.some((anchor) => anchor.link === link) ||
          /^\[.*\]$/.test(text) ||
          isBareWord(text) ||
          (target.kind === 'mail' && isMailWord(text)),
      );
      const runs = textWithout(
        { ...line, text: ' '.repeat(from) + line.text.slice(from, to) },
        dropped.map(({ link }) => link),
        '\0',
      ).split('\0');
      const isInRow =
        this.columns.filter(Boolean).length > 1 &&
        (line.gap === GAP.cell || line.gap >= GAP.row) &&
        (line.gap === GAP.cell || this.lines[at + 1]?.gap === GAP.cell);
      const label = isInRow && own.length === 0 ? this.columns[this.columnOf(at)] : undefined;
      const above = this.line(Math.max(0, at - 1));
      const cell = pieces.at(-1);
      // A narrow column breaks a name in two.
      if (
        cell &&
        at > start &&
        above.gap === GAP.cell &&
        line.gap === GAP.line &&
        above.links.length + line.links.length === 0 &&
        above.size === line.size &&
        line.words <= 2 &&
        looksPersonal(`${cell.text} ${line.text}`)
      ) {
        cell.text += ` ${line.text}`;
        continue;
      }
      const isOwnPart = first.role === 'part' && own.length === 1 && line.links.length === 1;
      for (const [index, text] of (isOwnPart ? runs.slice(0, 1) : runs).entries())
        if (/\p{L}|\d/u.test(text) && !(partName(text)?.work === '' && own.length > 0))
          pieces.push({ text: text.trim(), slot: `${at - first.at}/${index}`, label });
    }
    const title = titled?.text ?? this.takeTitle(pieces);
    const fields = readEntryFields(pieces);
    const named = mail.find(({ text }) => !isMailWord(text) && mayBeName(cleanName(text)));
    fields.title = fields.title && !titled ? fields.title : title;
    fields.email ??= mail[0]?.target.path;
    fields.author ??= named && cleanName(named.text);
    if (titled && !fields.author) Object.assign(fields, splitByline(titled.text));
    const isNumbered = this.line(first.at).isNumbered || /^\W?\d{1,3}[.:)]\s/.test(this.line(first.at).text);
    return { listing: this.listing, parts: partsOf(group, this.lines), fields, headings: this.headings, isNumbered };
  }

  /** Takes the title off the front of an entry whose links do not give it. */
  private takeTitle(pieces: Piece[]): string | undefined {
    if (pieces.some(({ label, text }) => (label ?? labelNamed(text.split(':')[0] ?? '')) === 'title')) return undefined;
    const piece = pieces.find(({ label, text }) => !label && !labelNamed(text.split(':')[0] ?? ''));
    const [, title = '', rest = ''] =
      /^(["“].*?["”]|.*?)((?:\sby\s|\s[|–—-]+\s|\s[([]).*|)$/i.exec(piece?.text ?? '') ?? [];
    if (!piece || wordsIn(title) > MOST_HEADING_WORDS || bylineIn(piece.text)) return undefined;
    piece.text = rest;
    return trimMarks(title) || undefined;
  }
}

/** "The Stair by Wren". A title may have a "by" of its own, so the name must look like one. */
export function splitByline(text: string): Pick<Fields, 'title' | 'author'> | undefined {
  const [, title, name = ''] = /^(.*\S)(?:,|\s[–—-])?\s\(?by\s+([^()]+)\)?$/.exec(text.slice(0, 300)) ?? [];
  return title && bylineIn(`by ${name}`) ? { title: trimMarks(title), author: cleanName(name) } : undefined;
}

function selectedEntries(listing: Listing, site: SiteMap): Entry[] {
  return listing.page.selected.flatMap(({ links, fields: values }) => {
    const fields = noFields();
    for (const [label, value] of Object.entries(values)) setField(fields, label as LabelName, value);
    fields.author = values.author ? (fields.author ?? values.author) : undefined;
    const found = links
      .map(({ href, text }) => ({ text, target: site.resolve(href, listing.page) }))
      .filter(({ target }) => site.leadsToPage(target) || target.kind === 'external');
    const parts = found
      .filter(({ text }, at) => at === 0 || partName(text))
      .map(({ target, text }) => ({ target, title: partName(text)?.name ?? '' }));
    fields.title ??= found[0]?.text;
    return parts.length > 0 ? { listing, parts, fields, headings: [], isNumbered: false, isSelected: true } : [];
  });
}

export function entriesOf(listing: Listing, site: SiteMap, listings: Map<string, Listing>): Entry[] {
  const selected = selectedEntries(listing, site);
  if (selected.length > 0) return selected;
  const all = findAnchors(listing, site, listings);
  // On a page that is all sentences, they are its entries.
  const isAllProse = all.every(({ role }) => role === 'mention');
  const anchors = isAllProse
    ? all.map((anchor): Anchor => ({ ...anchor, role: 'title' }))
    : all.filter(({ role }) => role !== 'mention');
  return new EntryReader(listing, site).read(groupAnchors(anchors, listing.lines));
}
