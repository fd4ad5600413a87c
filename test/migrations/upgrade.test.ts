import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { MIGRATIONS, TARGET_TABLES } from '../../migrations/index.js';
import { alterStatement } from '../../migrations/migration.js';
import { shelf } from '../support/catalog.js';
import { client } from '../support/clients.js';
import { query } from '../support/database.js';
import { EFICTION, SAMPLE } from '../support/files.js';
import { migrated, newSite, shared } from '../support/site.js';

/** The releases that wrote test/samples/format-N, and how many migrations each had. */
const FORMATS = [
  { format: 1, release: '378281c', migrations: 3 },
  { format: 2, release: 'adc3926', migrations: 6 },
];

/** A database as an earlier release left it. `finished` is of the eFiction sample, and the others of the LINKS one. */
async function oldDatabase(format: number, state: 'finished' | 'half-loaded' | 'corrected') {
  const archive = state === 'finished' ? EFICTION : SAMPLE;
  const site = newSite(archive);
  await query(shared.mariadb, `CREATE DATABASE ${site.name}`);
  await client(
    'mariadb',
    [site.name],
    gunzipSync(readFileSync(new URL(`../samples/format-${format}/${state}.sql.gz`, import.meta.url))),
  );
  await site.query('UPDATE ficferry_run SET folder = ?', [archive]);
  return site;
}

const TEXT =
  'SELECT chapter_id, story_id, chapter_body FROM chapters JOIN chapter_content USING (chapter_id) ORDER BY 1';

/** Every row of the target tables, in the columns that they have before the upgrade. Call the result to read them. */
async function rowReader(site) {
  const tables = await site.query(
    `SELECT table_name AS name, GROUP_CONCAT('\`', column_name, '\`') AS columns FROM information_schema.columns
     WHERE table_schema = DATABASE() AND table_name IN (?) GROUP BY 1`,
    [TARGET_TABLES],
  );
  expect(tables.length).toBeGreaterThan(10);
  const sql = tables.map(({ name, columns }) => `SELECT ${columns} FROM ${name} ORDER BY ${columns}`).join(';');
  return () => site.query(sql);
}

const freshSample = migrated(SAMPLE).then((site) => site.checksums());

describe.each(FORMATS)('format $format, written by $release', ({ format, migrations }) => {
  test('a finished database opens with its rows as they were, and the next migrate keeps its ids and text', async () => {
    const site = await oldDatabase(format, 'finished');
    const rows = await rowReader(site);
    const [before, text] = [await rows(), await site.query(TEXT)];
    expect(await site.column('SELECT name FROM ficferry_migrations')).toHaveLength(migrations);
    expect(await site.status()).toMatchObject({ state: 'finished', files: { loaded: 5, failed: 1 } });
    expect(await site.column('SELECT name FROM ficferry_migrations')).toEqual(MIGRATIONS.map(({ name }) => name));
    expect(await rows()).toEqual(before);
    // Format 1 read these files worse, so all are loaded again.
    expect(await site.migrate()).toMatchObject({ state: 'finished', ...(format === 1 && { processed: 6 }) });
    expect(await site.query(TEXT)).toEqual(text);
    expect(await site.column(`SELECT name FROM story_tags WHERE kind = 'category'`)).toContain(
      'Books > The Lantern Saga',
    );
    expect((await site.verify()).differences).toEqual([]);
  });

  test('a half-loaded database is finished, even if an upgrade of it was killed between two statements', async () => {
    const site = await oldDatabase(format, 'half-loaded');
    expect(await site.column('SELECT DISTINCT state FROM ficferry_files')).toEqual(
      expect.arrayContaining(['loaded', 'pending']),
    );
    const firstChange = MIGRATIONS[migrations]?.changes?.[0];
    if (firstChange) await site.query(alterStatement(firstChange));
    await site.query('UPDATE ficferry_migrations_lock SET is_locked = 1');
    await site.migrate();
    expect(await site.checksums()).toEqual(await freshSample);
  });
});

test('the corrections of format 2 still hold: a title, a name, a skip, a parted story and a replacement', async () => {
  const site = await oldDatabase(2, 'corrected');
  const [before, text] = [await shelf(site), await site.query(TEXT)];
  for (const corrected of ['A Better Title', 'A Newer Name', 'A Story Apart'])
    expect(before.join()).toContain(corrected);
  expect(before.join()).not.toContain('BJ02.html');
  expect(text.map(({ chapter_body }) => chapter_body).join()).toContain('came back from its writer');
  await site.migrate();
  expect(await shelf(site)).toEqual(before);
  expect(await site.query(TEXT)).toEqual(text);
  expect((await site.verify()).differences).toEqual([]);
});

test('a database of a newer release is refused', async () => {
  const site = await migrated(EFICTION);
  await site.query(`INSERT INTO ficferry_migrations (name) VALUES ('999-future')`);
  await expect(site.status()).rejects.toThrow(/newer release/);
});
