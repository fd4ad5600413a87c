import { InsertWriter, STATEMENT_SIZE, type WrittenColumn } from './sql-inserts.js';

export type ValueRow = Record<string, string | number | null>;

const NOTHING = Buffer.alloc(0);

/** For rows of several tables that come mixed: keeps each table's until they fill a statement. */
export class MixedInserts {
  private readonly writer = new InsertWriter();
  private readonly pending = new Map<string, { rows: ValueRow[]; size: number }>();

  /** Returns the statements that this row completes. All of a table's rows have the same columns. */
  add(table: string, row: ValueRow): Buffer {
    const size = Object.values(row).join().length;
    const complete = (this.pending.get(table)?.size ?? 0) + size > STATEMENT_SIZE ? this.take(table) : NOTHING;
    const kept = this.pending.get(table) ?? { rows: [], size: 0 };
    kept.rows.push(row);
    kept.size += size;
    this.pending.set(table, kept);
    return complete;
  }

  flush(): Buffer {
    return Buffer.concat([...this.pending.keys()].map((table) => this.take(table)));
  }

  private take(table: string): Buffer {
    const rows = this.pending.get(table)?.rows ?? [];
    this.pending.delete(table);
    const columns = Object.keys(rows[0] ?? {}).map(
      (name): WrittenColumn => ({
        name,
        holds: rows.some((row) => typeof row[name] === 'string') ? 'text' : 'number',
      }),
    );
    this.writer.beginTable({ name: table, columns });
    for (const row of rows)
      this.writer.add(Object.values(row).map((value) => (value === null ? null : Buffer.from(String(value)))));
    this.writer.endStatement();
    return Buffer.from(this.writer.take());
  }
}
