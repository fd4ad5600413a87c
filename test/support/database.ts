import { hash } from 'node:crypto';
import { createConnection } from 'mysql2/promise';
import { TARGET_TABLES } from '../../migrations/index.js';

/** Runs one or more statements on a connection of their own. */
export async function query(url: string, sql: string, values: unknown[] = []) {
  const connection = await createConnection({
    uri: url,
    dateStrings: true,
    decimalNumbers: true,
    multipleStatements: true,
    charset: 'utf8mb4',
  });
  try {
    // biome-ignore lint/suspicious/noExplicitAny: tests read rows of every shape
    return (await connection.query(sql, values))[0] as any[];
  } finally {
    connection.destroy();
  }
}

/** For each table, its row count and a hash of every value in it. */
export async function checksums(url: string, tables = TARGET_TABLES) {
  const results = await query(url, tables.map((table) => `SELECT * FROM ${table}`).join(';'));
  const sums = results.map(
    (rows) =>
      `${rows.length} ${hash(
        'sha1',
        rows
          .map((row) => JSON.stringify(row))
          .sort()
          .join('\n'),
      )}`,
  );
  return Object.fromEntries(tables.map((table, at) => [table, sums[at]]));
}
