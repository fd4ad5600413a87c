/** Marks our tables, so that someone else's of the same name is never taken for one. */
export const TABLE_COMMENT = 'ficferry';

/** Tables by name, parents first, each with its column and key definitions. A released one is never edited. */
export interface Migration {
  name: string;
  tables: Record<string, string>;
}

/** DDL cannot be rolled back, so each statement must be safe to run again after a crash. */
export function createStatement(table: string, definition: string): string {
  return `CREATE TABLE IF NOT EXISTS ${table} (${definition})
    ENGINE=InnoDB ROW_FORMAT=DYNAMIC DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_ci COMMENT='${TABLE_COMMENT}'`;
}
