import { type Correction, Corrections, type Origin, type Target } from '../../../model/corrections.js';
import type { ChapterRecord } from '../../../model/records.js';
import { type CorrectedIndex, correctIndex } from '../../../producers/corrections/corrected-index.js';
import type { HeldIndex, Works } from '../../../producers/corrections/held-index.js';
import type { OpenedSource } from '../../../sources/open-source.js';
import { quoted } from '../../../support/quoted.js';
import { shortHash } from '../../../support/short-hash.js';
import { shown } from '../cells.js';
import { type Column, NONE, type Row } from '../columns.js';
import { damageTo } from '../damage.js';
import type { FileReadings } from '../reading.js';
import type { Sheet } from '../sheet.js';
import { CatalogView } from '../view.js';

export interface Change {
  /** The row's number in the catalog. */
  line: number;
  path: string;
  column: Column;
  from: string;
  to: string;
}

/** What a catalog changed, and the cells and columns that were not taken. */
export interface CatalogReport {
  changes: Change[];
  notApplied: { line: number; path: string; message: string }[];
}

/** A row, and the key of its chapter. */
export type ChapterRow = Row & {
  key: string;
  /** Those that its tags cell names. */
  restrictions?: string[];
};

/**
 * A row that is moved to another story still shows the old story's title, author and so on. Such cells are "carried".
 * The move's correction keeps their hashes, so that the same sheet given again does not take them for edits of the new
 * story.
 */
export const carriedHash = (column: Column, cell: string): string => shortHash(`${column} ${cell}`).slice(0, 8);

const isSame = (cell: string, value: string): boolean =>
  cell === value || shown(cell).normalize() === value.normalize();

/**
 * The state of one sheet on its way to becoming corrections. Each step reads the rows and changes `next`.
 *
 * The files of this folder compare a cell with two values. `own` is what the archive says, and `now` what it says after
 * the `earlier` corrections. A cell that equals `now` was left alone, one that equals `own` takes a correction back,
 * and any other makes a correction. A chapter's `home` is the story that it is in by one of the two.
 */
export class Edit {
  readonly next: Corrections;
  readonly report: CatalogReport = { changes: [], notApplied: [] };
  /** The index with the earlier corrections, which is what the sheet was written from. */
  readonly now: CorrectedIndex;
  readonly ownView: CatalogView;
  readonly nowView: CatalogView;
  readonly sheet: Sheet;
  /** Tells this file, as it was written, from other catalogs and from copies of it. */
  sheetId: string | undefined;

  constructor(
    readonly opened: OpenedSource,
    readonly own: HeldIndex,
    readonly earlier: Corrections,
    readonly readings: FileReadings,
    sheetFor: (own: CatalogView, now: CatalogView) => Sheet,
  ) {
    this.next = new Corrections(earlier.list());
    this.now = correctIndex(own, earlier, opened);
    this.ownView = this.viewOf(own);
    this.nowView = this.viewOf(this.now);
    // These are separate views because a view caches its cells, and would cache ratings from before any file was read.
    this.sheet = sheetFor(this.viewOf(own), this.viewOf(this.now));
    for (const message of this.sheet.remarks) this.report.notApplied.push({ line: 0, path: '', message });
  }

  viewOf(works: Works): CatalogView {
    return new CatalogView(works, this.opened.settings, (chapter) => this.readings.of(chapter)?.facts);
  }

  /** The index with the corrections made so far. */
  soFar(): CorrectedIndex {
    return correctIndex(this.own, this.next, this.opened);
  }

  /** Undefined for a page that this sheet brings in. */
  chapterNow({ key }: ChapterRow): ChapterRecord | undefined {
    return this.now.chapters.get(key);
  }

  /**
   * A row's cell, with `(none)` as the empty text. A cell that matches one of `values` but for spacing or Unicode form
   * is returned as that value. The result is undefined for an empty cell, and for one that looks like a spreadsheet's
   * damage to one of `values`; the damage is reported.
   */
  cell(row: Row, column: Column, values: (string | undefined)[]): string | undefined {
    const cell = row.cells[column];
    if (cell === undefined) return undefined;
    const known = values.filter((value) => value !== undefined);
    const same = known.find((value) => isSame(cell, value));
    if (same !== undefined) return same;
    if (cell.toLowerCase() === NONE) return '';
    const { encoding } = this.sheet;
    for (const value of encoding ? known : []) {
      const damage = damageTo(cell, value, encoding as string);
      if (!damage) continue;
      this.decline(row, `The ${column} was ${quoted(value)}, and ${quoted(cell)} looks like ${damage}.`);
      return undefined;
    }
    return cell;
  }

  decline({ line, path }: Row, message: string): void {
    this.report.notApplied.push({ line, path, message });
  }

  /** Records a correction. An undefined `value` removes it, so that the archive's own value applies again. */
  correct(target: Target, value: string | undefined, rows: Row[], more: Partial<Origin> = {}): void {
    if (value === undefined) this.next.remove(target);
    else
      this.next.set({
        ...target,
        value,
        origin: { rows: rows.map(({ path }) => path), sheet: this.sheetId, ...more },
      } as Correction);
  }

  say({ line, path }: Row, column: Column, from: string, to: string): void {
    this.report.changes.push({ line, path, column, from, to });
  }
}
