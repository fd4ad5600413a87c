import { sqlLiteral, sqlName, type Value } from '../../store/mysql/connection.js';

export const STATEMENT_SIZE = 250_000;

/** Strict, so that a server which cannot hold a value says so; and with backslash escapes on, whatever its default. */
export const SCRIPT_START = `SET NAMES utf8mb4;
SET SESSION sql_mode = 'STRICT_ALL_TABLES', foreign_key_checks = 0;
`;
export const SCRIPT_END = 'SET SESSION foreign_key_checks = 1;\n';

/** Gathers rows into multi-row INSERTs of a modest size. A long row gets a statement of its own. */
export class InsertWriter {
  private readonly pending = new Map<string, string>();

  /** Returns the statements that this row completes. All of a table's rows have the same columns. */
  add(table: string, row: Record<string, Value>): string {
    const tuple = `(${Object.values(row).map((value) => sqlLiteral(value))})`;
    const complete = (this.pending.get(table)?.length ?? 0) + tuple.length > STATEMENT_SIZE ? this.take(table) : '';
    const begun = this.pending.get(table);
    this.pending.set(
      table,
      begun
        ? `${begun},\n${tuple}`
        : `INSERT INTO ${sqlName(table)} (${Object.keys(row).map((column) => sqlName(column))}) VALUES\n${tuple}`,
    );
    return complete;
  }

  flush(): string {
    return [...this.pending.keys()].map((table) => this.take(table)).join('');
  }

  private take(table: string): string {
    const statement = this.pending.get(table);
    this.pending.delete(table);
    return statement ? `${statement};\n` : '';
  }
}
