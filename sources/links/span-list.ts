import type { Span } from './flat-file.js';

const COLUMNS = 5;

/** Places in index files, packed as numbers, each chained to an earlier one of its group. -1 ends a chain. */
export class SpanList {
  length = 0;
  private cells = new Float64Array(1024 * COLUMNS);

  add({ start, length, line }: Span, previous: number, hash: number): number {
    if ((this.length + 1) * COLUMNS > this.cells.length) {
      const grown = new Float64Array(this.cells.length * 2);
      grown.set(this.cells);
      this.cells = grown;
    }
    this.cells.set([start, length, line, previous, hash], this.length * COLUMNS);
    return this.length++;
  }

  span(index: number): Span {
    return { start: this.cell(index, 0), length: this.cell(index, 1), line: this.cell(index, 2) };
  }

  /** The indexes of a group, from its last. */
  chain(last: number): number[] {
    const indexes: number[] = [];
    for (let index = last; index >= 0; index = this.cell(index, 3)) indexes.push(index);
    return indexes;
  }

  /** The indexes of all spans whose hash another span has too. */
  sharingAHash(): number[] {
    const sorted = Float64Array.from({ length: this.length }, (_, index) => this.cell(index, 4)).sort();
    const shared = new Set(sorted.filter((hash, at) => hash === sorted[at + 1]));
    const indexes: number[] = [];
    for (let index = 0; index < this.length; index++) if (shared.has(this.cell(index, 4))) indexes.push(index);
    return indexes;
  }

  private cell(index: number, column: number): number {
    return this.cells[index * COLUMNS + column] ?? -1;
  }
}
