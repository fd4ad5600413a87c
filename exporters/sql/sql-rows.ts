import type { TableShape } from '../../migrations/table-shapes.js';
import { type RawRow, sqlLiteral, sqlName } from '../../store/mysql/connection.js';

type KeyReader = (row: RawRow) => string | undefined;

function placesOf({ columns }: TableShape, names: string[]): number[] {
  return names.map((name) => columns.findIndex((column) => column.name === name));
}

/** A key with a NULL in it refers to nothing. */
function keyReader(shape: TableShape, names: string[]): KeyReader {
  const places = placesOf(shape, names);
  return (row) => (places.some((at) => row[at] === null) ? undefined : places.map((at) => row[at]).join('\0'));
}

/** The rows left out of a dump. Tables come parents first, and whatever refers to a row that is left out goes with it. */
export class Omissions {
  private readonly keys = new Map<string, Set<string | undefined>>();

  constructor(seeds: Record<string, string[]>) {
    for (const [table, keys] of Object.entries(seeds)) if (keys.length > 0) this.keys.set(table, new Set(keys));
  }

  has(table: string, key: string | undefined): boolean {
    return this.keys.get(table)?.has(key) ?? false;
  }

  /** Tells whether a row of the table stays, and remembers those that do not. */
  filterFor(shape: TableShape): (row: RawRow) => boolean {
    const links = shape.foreignKeys
      .filter(({ parent }) => parent !== shape.name && this.keys.has(parent))
      .map(({ parent, columns }) => ({ parent, keyOf: keyReader(shape, columns) }));
    if (links.length === 0 && !this.keys.has(shape.name)) return () => true;
    const omitted = this.keys.get(shape.name) ?? new Set();
    this.keys.set(shape.name, omitted);
    const keyOf = keyReader(shape, shape.primaryKey);
    return (row) => {
      if (links.some((link) => this.has(link.parent, link.keyOf(row)))) omitted.add(keyOf(row));
      return !omitted.has(keyOf(row));
    };
  }
}

/**
 * References within one table, such as a series' parent. They are set once all its rows are in, so that their order
 * does not matter to a foreign key, and someone's series outlives a parent that is left out.
 */
export class OwnReferences {
  private readonly columns: string[];
  private readonly deferred: { column: string; target: string; key: string[] }[] = [];

  constructor(private readonly shape: TableShape) {
    this.columns = shape.foreignKeys.flatMap(({ parent, columns }) => (parent === shape.name ? columns : []));
  }

  /** Takes them out of the row. */
  defer(row: RawRow): void {
    for (const column of this.columns) {
      const [at = 0, ...keyPlaces] = placesOf(this.shape, [column, ...this.shape.primaryKey]);
      if (row[at])
        this.deferred.push({ column, target: String(row[at]), key: keyPlaces.map((place) => String(row[place])) });
      row[at] = null;
    }
  }

  statements(omissions: Omissions): string[] {
    const { name, primaryKey } = this.shape;
    const equals = (column: string, value: string | undefined): string => `${sqlName(column)} = ${sqlLiteral(value)}`;
    return this.deferred
      .filter(({ target }) => !omissions.has(name, target))
      .map(({ column, target, key }) => {
        const where = primaryKey.map((keyColumn, at) => equals(keyColumn, key[at])).join(' AND ');
        return `UPDATE ${sqlName(name)} SET ${equals(column, target)} WHERE ${where};\n`;
      });
  }
}
