import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createConnection } from 'mysql2/promise';
import { fromWindows1252 } from '../text/encoding/windows-1252.js';

const CONNECTIONS = 4;
const ROWS_A_STATEMENT = 32;
const DISTINCT_TEXTS = 512;

export function pagesOf(archive: string): string[] {
  const names = readdirSync(archive, { recursive: true }).map(String);
  return names.filter((name) => name.endsWith('.html')).map((name) => join(archive, name));
}

export async function createBodyTable(url: string, name: string) {
  const connection = await createConnection(url);
  await connection.query(`CREATE DATABASE ${name} CHARACTER SET utf8mb4`);
  await connection.query(`CREATE TABLE ${name}.bodies (id INT PRIMARY KEY, body LONGTEXT NOT NULL)`);
  await connection.end();
}

/** Seconds for bare prepared multi-row INSERTs of `bytes` of story text that is already in memory as UTF-8. */
export async function timeFloor(url: string, name: string, archive: string, bytes: number): Promise<number> {
  const texts = pagesOf(archive)
    .sort()
    .slice(0, DISTINCT_TEXTS)
    .map((path) => Buffer.from(fromWindows1252(readFileSync(path, 'latin1'))));
  await createBodyTable(url, name);
  const connections = await Promise.all(Array.from({ length: CONNECTIONS }, () => createConnection(`${url}/${name}`)));
  const sql = `INSERT INTO bodies VALUES ${Array(ROWS_A_STATEMENT).fill('(?, ?)')}`;
  let id = 0;
  let sent = 0;
  const started = performance.now();
  await Promise.all(
    connections.map(async (connection) => {
      while (sent < bytes) {
        const values = Array.from({ length: ROWS_A_STATEMENT }, () => {
          const text = texts[id % texts.length];
          sent += text.length;
          return [++id, text];
        });
        await connection.execute(sql, values.flat());
      }
    }),
  );
  const seconds = (performance.now() - started) / 1000;
  await Promise.all(connections.map((connection) => connection.end()));
  return seconds;
}
