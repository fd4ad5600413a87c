import type { Session, Value } from './connection.js';
import { insertRows, type Row, upsertRows } from './write-rows.js';

/** What a table should hold for some records. The aggregation makes it so, and verify checks that it is so. */
export interface RowSet {
  table: string;
  /** The primary key. Its first column says which record a row belongs to. */
  key: [string, ...string[]];
  /** Values of that first column: rows that have one of them, and are not in `rows`, should not exist. */
  owners: Value[];
  rows: Row[];
  /** The rows give only some columns, so they can update a row but not make one. */
  isPartial?: boolean;
  /** SQL for reading a column in the form that `rows` have it. */
  readAs?: Record<string, string>;
}

export interface RowChange {
  stored?: Row;
  wanted?: Row;
  /** The columns that differ, where both rows exist. */
  columns: string[];
}

export async function compareRows(session: Session, set: RowSet): Promise<RowChange[]> {
  if (set.owners.length === 0) return [];
  const columns = Object.keys(set.rows[0] ?? Object.fromEntries(set.key.map((column) => [column, null])));
  const selected = columns.map((column) => (set.readAs?.[column] ? `${set.readAs[column]} AS ${column}` : column));
  const storedRows = await session.query<Row>(`SELECT ${selected} FROM ${set.table} WHERE ${set.key[0]} IN (?)`, [
    set.owners,
  ]);
  if (storedRows.length === 0) return set.rows.map((wanted) => ({ wanted, columns: [] }));
  const keyOf = (row: Row): string => set.key.map((column) => row[column]).join('\0');
  const unmatched = new Map(storedRows.map((row) => [keyOf(row), row]));
  const changes: RowChange[] = [];
  for (const wanted of set.rows) {
    const stored = unmatched.get(keyOf(wanted));
    unmatched.delete(keyOf(wanted));
    const differing = stored ? columns.filter((column) => stored[column] !== wanted[column]) : [];
    if (!stored || differing.length > 0) changes.push({ stored, wanted, columns: differing });
  }
  for (const stored of unmatched.values()) changes.push({ stored, columns: [] });
  return changes;
}

/** Writes only what differs, so that work done twice changes no row. */
export async function syncRows(session: Session, sets: RowSet[]): Promise<void> {
  for (const set of sets) {
    const changes = await compareRows(session, set);
    const where = set.key.map((column) => `${column} = ?`).join(' AND ');
    const keyOf = (row: Row): Value[] => set.key.map((column) => row[column] ?? null);
    for (const { stored, wanted, columns } of changes) {
      if (stored && !wanted && !set.isPartial)
        await session.execute(`DELETE FROM ${set.table} WHERE ${where}`, keyOf(stored));
      if (stored && wanted && set.isPartial) {
        const values = [...columns.map((column) => wanted[column] ?? null), ...keyOf(wanted)];
        await session.execute(
          `UPDATE ${set.table} SET ${columns.map((column) => `${column} = ?`)} WHERE ${where}`,
          values,
        );
      }
    }
    if (set.isPartial) continue;
    await upsertRows(
      session,
      set.table,
      changes.flatMap(({ stored, wanted }) => (stored && wanted ? [wanted] : [])),
    );
    await insertRows(
      session,
      set.table,
      changes.flatMap(({ stored, wanted }) => (!stored && wanted ? [wanted] : [])),
    );
  }
}

/** A RowSet for a table whose rows are made from records, each known by its id. */
export function rowSet<Item extends { id: number }>(
  table: string,
  key: RowSet['key'],
  items: Item[],
  rowsOf: (item: Item) => Row | Row[],
): RowSet {
  return { table, key, owners: items.map(({ id }) => id), rows: items.flatMap<Row>(rowsOf) };
}
