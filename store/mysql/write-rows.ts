import type { Session, Value } from './connection.js';

export type Row = Record<string, Value>;

const MOST_ROWS = 256;
/** Counts above this are rounded down to a multiple of it, so that few statements need preparing. */
export const ROW_STEP = 8;
const USUAL_STATEMENT_BYTES = 3 * 1024 * 1024;
/** What the protocol adds to a bound value, at most. */
const VALUE_OVERHEAD = 12;

/** An upper bound that is cheap to work out. */
function roughBytes(row: Row): number {
  let bytes = 0;
  for (const column in row) {
    const value = row[column];
    bytes +=
      VALUE_OVERHEAD + (typeof value === 'string' ? 3 * value.length : Buffer.isBuffer(value) ? value.length : 0);
  }
  return bytes;
}

export function rowBytes(row: Row): number {
  const sizes = Object.values(row).map((value) =>
    typeof value === 'string' || Buffer.isBuffer(value) ? Buffer.byteLength(value) : 0,
  );
  return sizes.reduce((sum, size) => sum + size + VALUE_OVERHEAD, 2 * VALUE_OVERHEAD);
}

function rowsForStatement(rows: Row[], start: number, byteLimit: number): Row[] {
  let end = start;
  for (let bytes = 0; end < rows.length && end - start < MOST_ROWS; end++) {
    bytes += roughBytes(rows[end] as Row);
    if (bytes > byteLimit && end > start) break;
  }
  const count = end - start;
  return rows.slice(start, start + (count > ROW_STEP ? count - (count % ROW_STEP) : count));
}

const statements = new Map<string, string>();

function statementFor(table: string, columns: string[], count: number, onDuplicate: string): string {
  const key = `${table} ${count} ${columns} ${onDuplicate}`;
  let sql = statements.get(key);
  if (sql === undefined) {
    const tuples = Array(count).fill(`(${columns.map(() => '?')})`);
    sql = `INSERT INTO ${table} (${columns}) VALUES ${tuples} ${onDuplicate && `ON DUPLICATE KEY UPDATE ${onDuplicate}`}`;
    statements.set(key, sql);
  }
  return sql;
}

type OnDuplicate = (columns: string[]) => string;

async function write(session: Session, table: string, rows: Row[], onDuplicate: OnDuplicate): Promise<void> {
  const [first] = rows;
  if (!first) return;
  const columns = Object.keys(first);
  const update = onDuplicate(columns);
  const byteLimit = Math.min(USUAL_STATEMENT_BYTES, session.packetLimit - 1024);
  for (let start = 0; start < rows.length; ) {
    const part = rowsForStatement(rows, start, byteLimit);
    const values: Value[] = [];
    for (const row of part) for (const column of columns) values.push(row[column] ?? null);
    await session.execute(statementFor(table, columns, part.length, update), values);
    start += part.length;
  }
}

// Table and column names here always come from the code. All rows of one call have the same columns.

export const insertRows = (session: Session, table: string, rows: Row[]): Promise<void> =>
  write(session, table, rows, () => '');

export const upsertRows = (session: Session, table: string, rows: Row[], update?: string): Promise<void> =>
  write(session, table, rows, (columns) => update ?? columns.map((column) => `${column} = VALUES(${column})`).join());

/** Not INSERT IGNORE, which would also cut long values short without a word. */
export const insertMissingRows = (session: Session, table: string, rows: Row[]): Promise<void> =>
  write(session, table, rows, ([column]) => `${column} = ${column}`);
