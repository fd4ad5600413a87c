import type { Column } from '../../migrations/table-shapes.js';
import { type RawRow, sqlName } from '../../store/mysql/connection.js';
import { loadWebAssembly, PAGE_BYTES, type WithMemory } from '../../support/web-assembly.js';

interface Kernel extends WithMemory {
  quote(at: number, end: number, out: number): number;
}

export type WrittenColumn = Pick<Column, 'name' | 'holds'>;

export const STATEMENT_SIZE = 250_000;

/** The last four are bytes that a client would change or stop at. */
const ESCAPES = { "'": "'", '\\': '\\', '\0': '0', '\n': 'n', '\r': 'r', '\x1a': 'Z' };
const OUTPUT_START = 256;
const PADDING = 64;

/** Turns rows into multi-row INSERTs without ever decoding them. A long row gets a statement of its own. */
export class InsertWriter {
  private readonly kernel = loadWebAssembly<Kernel>('exporters/sql/sql-quote.wasm');
  private memory = Buffer.from(this.kernel.memory.buffer);
  private end = OUTPUT_START;
  private opening = '';
  private columns: WrittenColumn[] = [];
  /** Of the statement that is open; 0 if none is. */
  private statementBytes = 0;

  constructor() {
    for (const [byte, letter] of Object.entries(ESCAPES)) this.memory.write(letter, byte.charCodeAt(0));
  }

  beginTable({ name, columns }: { name: string; columns: WrittenColumn[] }): void {
    this.opening = `INSERT INTO ${sqlName(name)} (${columns.map((column) => sqlName(column.name))}) VALUES\n(`;
    this.columns = columns;
  }

  add(row: RawRow): void {
    let bytes = 0;
    for (const value of row) bytes += value?.length ?? 0;
    // Twice for the output, and once for a value that is being quoted.
    this.reserve(3 * bytes + this.opening.length + PADDING * (row.length + 2));
    if (this.statementBytes + bytes > STATEMENT_SIZE) this.endStatement();
    const start = this.end;
    this.writeAscii(this.statementBytes > 0 ? ',\n(' : this.opening);
    for (let at = 0; at < row.length; at++) {
      this.writeValue(row[at] ?? null, (this.columns[at] as WrittenColumn).holds);
      this.writeAscii(at < row.length - 1 ? ',' : ')');
    }
    this.statementBytes += this.end - start;
  }

  endStatement(): void {
    if (this.statementBytes > 0) this.writeAscii(';\n');
    this.statementBytes = 0;
  }

  /** What has been written since the last call. The view holds until more is written. */
  take(): Buffer {
    const written = this.memory.subarray(OUTPUT_START, this.end);
    this.end = OUTPUT_START;
    return written;
  }

  private writeValue(value: Buffer | null, holds: Column['holds']): void {
    if (value === null) this.writeAscii('NULL');
    else if (holds === 'number')
      for (let at = 0; at < value.length; at++) this.memory[this.end++] = value[at] as number;
    else if (value.length === 0) this.writeAscii("''");
    else if (holds === 'bytes') this.end += this.memory.write(`0x${value.toString('hex')}`, this.end, 'latin1');
    else {
      const staged = this.memory.length - PADDING - value.length;
      this.memory.set(value, staged);
      this.end = this.kernel.quote(staged, staged + value.length, this.end);
    }
  }

  private writeAscii(text: string): void {
    for (let at = 0; at < text.length; at++) this.memory[this.end++] = text.charCodeAt(at);
  }

  private reserve(bytes: number): void {
    const shortfall = this.end + bytes - this.memory.length;
    if (shortfall <= 0) return;
    this.kernel.memory.grow(Math.ceil(shortfall / PAGE_BYTES));
    this.memory = Buffer.from(this.kernel.memory.buffer);
  }
}
