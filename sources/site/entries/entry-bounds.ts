import { best, shareOf } from '../../../support/collections.js';
import { WORDS } from '../links/prose.js';
import type { SiteMap } from '../links/site-map.js';
import type { Line } from '../survey/line.js';
import { GAP, range, textWithout, wordsIn } from '../survey/line.js';
import { bylineIn } from '../wording/fields.js';
import { partName } from '../wording/numbering.js';
import { isBareWord, labelNamed, labelOf, startsWithLabel } from '../wording/words.js';
import type { Anchor } from './link-roles.js';
import { isFileNameOf } from './link-roles.js';

/** The lines of one entry, from `start` up to `end`, and its links among them. */
export interface Block {
  anchors: Anchor[];
  first: Anchor;
  start: number;
  end: number;
}

const MOST_LINES_AN_ENTRY = 14;
const MOST_LINES_BEFORE_A_TITLE = 6;
export const MOST_HEADING_WORDS = 12;
const FOOTER = /©|\(c\)|copyright|^last (?:updated|modified)/i;

/** The full stop after an initial ends no sentence. */
const endsASentence = (text: string): boolean => /[.!?]$/.test(text) && !/\s\p{Lu}\.$/u.test(text);
const mayBeHeading = ({ words, gap, text }: Line): boolean =>
  words > 0 && words <= MOST_HEADING_WORDS && gap !== GAP.cell && !/^[\p{L} ]+:\s*\S/u.test(text);

/** Finds where each entry of a listing starts and ends, and which lines between them are headings. */
export class EntryBounds {
  readonly blocks: Block[];
  private readonly leadIns: Set<number>;

  constructor(
    private readonly lines: Line[],
    groups: Anchor[][],
    private readonly site: SiteMap,
  ) {
    const earliest = groups.map((_, at) => (groups[at - 1]?.at(-1)?.at ?? -1) + 1);
    const titleStarts = groups.map((group, at) => this.startOf(group, earliest[at] ?? 0));
    const starts = this.startsAboveTitles(titleStarts, earliest) ?? titleStarts;
    this.leadIns = this.findLeadIns(starts, earliest, groups.at(-1)?.at(-1)?.at ?? 0);
    this.blocks = groups.map((anchors, at) => {
      const [first, last] = [anchors[0] as Anchor, anchors.at(-1) as Anchor];
      const block = { anchors, first, start: starts[at] ?? 0, end: last.at + 1 };
      const limit = Math.min(starts[at + 1] ?? lines.length, last.at + MOST_LINES_AN_ENTRY);
      while (block.end < limit && !this.endsBefore(block.end, block, at === groups.length - 1)) block.end++;
      return block;
    });
    this.takeDescriptionsBelow();
  }

  /**
   * Extends the entries to summaries that are in tables of their own or under an `<hr>`. The sign of that layout is
   * that most entries have no prose, and are followed by some.
   */
  private takeDescriptionsBelow(): void {
    const isProse = (at: number): boolean =>
      this.line(at).words > 5 && endsASentence(this.line(at).text) && !this.site.places.isEverywhere(this.line(at));
    const below = this.blocks.map(({ start, end }, at) => {
      const limit = Math.min(this.blocks[at + 1]?.start ?? this.lines.length, end + MOST_LINES_BEFORE_A_TITLE);
      return limit <= end || range(start, end).some(isProse) ? undefined : range(end, limit).find(isProse);
    });
    if (below.length < 2 || below.at(-1) === undefined || shareOf(below, Boolean) < 0.7) return;
    for (const [at, block] of this.blocks.entries()) block.end = (below[at] ?? block.end - 1) + 1;
  }

  isHeading(at: number, { at: titleAt }: Anchor): boolean {
    const [line, next] = [this.line(at), this.lines[at + 1]];
    if (!mayBeHeading(line)) return false;
    if (this.leadIns.has(at) || line.size > this.line(titleAt).size) return true;
    if (!next || next.links.length === 0) return false;
    const leadsBlock = next.gap === GAP.line && line.gap > GAP.line && !endsASentence(line.text);
    return leadsBlock || next.indent > line.indent;
  }

  private line(at: number): Line {
    return this.lines[at] as Line;
  }

  /** An entry starts with its title's row. Where its links are not its title, it starts with the line that is. */
  private startOf(group: Anchor[], earliest: number): number {
    const { at, link } = group[0] as Anchor;
    const isTitled = group.some(({ role }) => role === 'title');
    const rowStart = isTitled && this.sharesRow(earliest, at) ? at : this.rowStartOf(at, earliest, isTitled);
    if (isTitled || rowStart < at || this.isBullet(group[0] as Anchor)) return rowStart;
    const lead = this.line(at).text.slice(0, Math.min(link.start, 400));
    const isLeadATitle =
      /\p{L}/u.test(lead) && !labelNamed(lead) && !partName(lead) && !isBareWord(lead) && wordsIn(lead) < 20;
    const isSummary =
      this.line(at).gap === GAP.line &&
      wordsIn(lead) > 6 &&
      endsASentence(lead.trim()) &&
      !/\sby\s|\s[–—-]+\s/.test(lead);
    if ((isLeadATitle && !isSummary) || this.opensWithFileName(group[0] as Anchor)) return at;
    return this.titleAmong(range(Math.max(earliest, at - MOST_LINES_AN_ENTRY), at).reverse()) ?? at;
  }

  /** Whether the entry before is in the same row, so that the cell before is that entry's. */
  private sharesRow(earliest: number, at: number): boolean {
    return earliest > 0 && this.lines.slice(earliest, at + 1).every(({ gap }) => gap < GAP.row);
  }

  /** A list of files gives each name first, and then what is in the file. */
  private opensWithFileName({ at, text, link, target }: Anchor): boolean {
    const [line, next] = [this.line(at), this.lines[at + 1]];
    const isFollowed =
      wordsIn(line.text.slice(link.end)) >= 2 ||
      (line.gap > GAP.line && next?.gap === GAP.line && next.links.length === 0);
    return (
      isFileNameOf(text, target) &&
      link.start < 12 &&
      isFollowed &&
      !/^\W*\d+\s?\w+\W*$/.test(line.text.slice(link.end))
    );
  }

  /** A picture that is a link, with the title beside it. */
  private isBullet({ at, text }: Anchor): boolean {
    const next = this.lines[at + 1];
    return text === '' && (this.line(at).words > 0 || (next?.gap === GAP.cell && next.words > 0));
  }

  /** A long cell before a title is the page's layout. Before a bare link it is the summary. */
  private rowStartOf(at: number, earliest: number, isTitled: boolean): number {
    const mostWords = isTitled ? 30 : WORDS.entry;
    const limit = Math.max(earliest, at - MOST_LINES_BEFORE_A_TITLE);
    let start = at;
    while (start > limit && this.line(start).gap === GAP.cell && this.line(start - 1).words < mostWords) start--;
    return start;
  }

  private titleAmong(upwards: number[]): number | undefined {
    const short = upwards.filter((at) => {
      const { words, text } = this.line(at);
      return words > 0 && words <= MOST_HEADING_WORDS && !bylineIn(text) && !startsWithLabel(text);
    });
    return (
      upwards.find((at) => labelOf(this.line(at).text) === 'title') ??
      short.find((at) => this.line(at).size > 0 || /^\p{Lu}.*\sby\s\p{Lu}[^.!?]*$/u.test(this.line(at).text)) ??
      best(short, (at) => this.line(at).gap - (this.line(at).text.endsWith('.') ? 2 : 0))
    );
  }

  /** Some listings put the author or the summary first. The widest gap then comes before that in every entry. */
  private startsAboveTitles(starts: number[], earliest: number[]): number[] | undefined {
    const widest = starts.map((start, at) => {
      const upwards = range(Math.max(earliest[at] ?? 0, start - MOST_LINES_BEFORE_A_TITLE), start + 1).reverse();
      // Before the first entry stands the page's own head, so only the nearest wider gap counts.
      const wider = upwards.find((index) => this.line(index).gap > this.line(start).gap);
      return (at === 0 ? wider : best(upwards, (index) => this.line(index).gap)) ?? start;
    });
    const describes = ({ text, size }: Line): boolean =>
      startsWithLabel(text) || bylineIn(text) !== undefined || (size === 0 && endsASentence(text));
    const isLed = widest.map((from, at) => this.lines.slice(from, starts[at]).some(describes));
    return starts.length >= 3 && isLed[0] && shareOf(isLed, Boolean) >= 0.9 ? widest : undefined;
  }

  /**
   * Short lines that head runs of entries, in whatever type: one is above the first entry, and none follows the last.
   */
  private findLeadIns(starts: number[], earliest: number[], lastAt: number): Set<number> {
    const model = this.lines[(starts[0] ?? 0) - 1];
    const isAlike = (line: Line | undefined): line is Line =>
      line !== undefined &&
      line.size === model?.size &&
      line.indent === model.indent &&
      mayBeHeading(line) &&
      !endsASentence(line.text) &&
      !bylineIn(line.text);
    const found = starts.flatMap((start, at) => {
      const above = this.lines[start - 1];
      const isBetween = start > (earliest[at] ?? 0);
      return isBetween && isAlike(above) && above.gap >= this.line(start).gap ? start - 1 : [];
    });
    const after = this.lines[lastAt + 1];
    const trails = isAlike(after) && after.links.length === 0 && after.gap < GAP.section;
    const isPattern = isAlike(model) && found.length >= 2 && (found.length < 0.7 * starts.length || !trails);
    return new Set(isPattern ? found : []);
  }

  private endsBefore(at: number, { start, first }: Block, isLast: boolean): boolean {
    const [line, opening] = [this.line(at), this.line(start)];
    if (line.gap === GAP.cell) return false;
    if (line.signature === 0 || line.indent < opening.indent || this.leadIns.has(at)) return true;
    if (line.gap === GAP.section && at > first.at + Number(opening.size > 1)) return true;
    if (line.gap === GAP.item && line.indent === opening.indent) return true;
    if (bylineIn(line.text)) return false;
    if (FOOTER.test(line.text.slice(0, 60))) return true;
    return line.gap > GAP.line && (this.isHeading(at, first) || (isLast && this.isPageFoot(line)));
  }

  private isPageFoot(line: Line): boolean {
    const isMostlyLinks = line.links.length > 0 && wordsIn(textWithout(line, line.links)) < 8;
    return isMostlyLinks || (this.site.places.isEverywhere(line) && !startsWithLabel(line.text));
  }
}
