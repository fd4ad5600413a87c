import { type Connection, type Session, sqlName, type Value } from '../mysql/connection.js';

export async function countRows(session: Session, table: string): Promise<number> {
  const [row] = await session.query<{ count: number }>('SELECT COUNT(*) AS count FROM ??', [table]);
  return row?.count ?? 0;
}

export async function createStatementOf(session: Session, table: string): Promise<string> {
  const [row] = await session.query<{ 'Create Table': string }>('SHOW CREATE TABLE ??', [table]);
  return row?.['Create Table'] ?? '';
}

/** All rows in key order, only a few of them in memory at a time. */
export async function* streamTable(connection: Connection, table: string): AsyncGenerator<Record<string, Value>> {
  const keys = await connection.query<{ Column_name: string }>(`SHOW KEYS FROM ?? WHERE Key_name = 'PRIMARY'`, [table]);
  yield* connection.stream(`SELECT * FROM ${sqlName(table)} ORDER BY ${keys.map((key) => sqlName(key.Column_name))}`);
}
