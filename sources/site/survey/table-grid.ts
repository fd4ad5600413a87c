import { attribute } from '../../../text/html/elements.js';

const MOST_COLUMNS = 40;

const spanOf = (tag: string, name: string): number => Math.max(1, Number.parseInt(attribute(tag, name), 10) || 1);

/** Counts a table's columns as a browser does, so that empty and spanning cells do not shift the others. */
export class TableGrid {
  /** For each column, the first row in which it is free again. */
  private readonly freeFrom: number[] = [];
  private row = 0;
  private column = 0;

  startRow(): void {
    this.row++;
    this.column = 0;
  }

  /** Returns the cell's column. */
  place(tag: string): number {
    while ((this.freeFrom[this.column] ?? 0) > this.row) this.column++;
    const { column } = this;
    if (column >= MOST_COLUMNS) return MOST_COLUMNS;
    const isSpanning = /span/i.test(tag);
    if (isSpanning) this.freeFrom[column] = this.row + spanOf(tag, 'rowspan');
    this.column = Math.min(MOST_COLUMNS, column + (isSpanning ? spanOf(tag, 'colspan') : 1));
    return column;
  }
}
