/** Marks our tables, so that someone else's of the same name is never taken for one. */
export const TABLE_COMMENT = 'ficferry';

/**
 * One ALTER TABLE, which the server makes whole or not at all. It adds `column`, and may do more, so whether that
 * column is there tells whether a crash came before it or after.
 */
export interface Change {
  table: string;
  column: string;
  /** What follows the column's name in ADD COLUMN, and any further clauses after a comma. */
  definition: string;
}

/** Tables by name, parents first, each with its column and key definitions. A released one is never edited. */
export interface Migration {
  name: string;
  tables: Record<string, string>;
  /** Changes to earlier tables, made after the new ones. */
  changes?: Change[];
}

/** DDL cannot be rolled back, so each statement must be safe to run again after a crash. */
export function createStatement(table: string, definition: string): string {
  return `CREATE TABLE IF NOT EXISTS ${table} (${definition})
    ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_ci COMMENT='${TABLE_COMMENT}'`;
}

export const alterStatement = ({ table, column, definition }: Change): string =>
  `ALTER TABLE ${table} ADD COLUMN ${column} ${definition}`;
