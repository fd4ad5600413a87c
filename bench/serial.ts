// The method of a one-off script: one process, a regular expression, and one autocommitted INSERT for each row.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { createConnection } from 'mysql2/promise';

const PAGE =
  /<b>Summary:<\/b> (.*?)<br>.*?<b>Author notes:<\/b> (.*?)<br>\s*<!-- headerend -->(.*)<!-- footerstart -->.*?threadid=(\d+)/s;
const CHAPTER_TABLES = ['chapters', 'chapter_versions', 'chapter_content', 'chapter_workflow', 'legacy_urls'];

/** Seconds to load the chapters into tables like those of `model`, less their foreign keys. It makes no stories or authors. */
export async function timeSerial(url: string, name: string, model: string, archive: string): Promise<number> {
  const db = await createConnection(url);
  await db.query(`CREATE DATABASE ${name}`);
  await db.query(`USE ${name}`);
  for (const table of CHAPTER_TABLES) await db.query(`CREATE TABLE ${table} LIKE ${model}.${table}`);
  const insert = (table: string, ...values: unknown[]) => db.query(`INSERT INTO ${table} VALUES (?)`, [values]);
  const started = performance.now();
  let id = 0;
  for (const house of readdirSync(archive)) {
    for (const line of readFileSync(join(archive, house, 'cgi-bin/links/admin/data/links.db'), 'latin1')
      .trim()
      .split('\n')) {
      const [, title, address, day, , , , , hits] = line.split('|');
      const page = iconv.decode(readFileSync(join(archive, house, new URL(address).pathname)), 'windows-1252');
      const [, summary, notes, text, thread] = PAGE.exec(page) ?? [];
      const body = text.trim();
      const words = body.replace(/<[^>]*>/g, ' ').match(/\S+/g)?.length;
      const date = new Date(day);
      await insert('chapters', ++id, 1, hits, date, date, 1, 1, thread, 'OS');
      await insert('chapter_versions', id, id, date, '', words, body.length);
      await insert('chapter_content', id, id, title, summary, '', notes, '', body, 1);
      await insert('chapter_workflow', id, id, date, date, '', 'OS');
      await insert('legacy_urls', address, 1, id, id);
    }
  }
  const seconds = (performance.now() - started) / 1000;
  await db.end();
  return seconds;
}
