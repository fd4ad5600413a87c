import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { MIGRATIONS } from '../../migrations/index.js';
import { alterStatement } from '../../migrations/migration.js';
import { client } from '../support/clients.js';
import { query } from '../support/database.js';
import { EFICTION, SAMPLE } from '../support/files.js';
import { migrated, newSite, shared } from '../support/site.js';

/** A database that commit 378281c wrote, from one of the sample archives. */
async function ofFormatOne(state: string, archive: string) {
  const site = newSite(archive);
  await query(shared.mariadb, `CREATE DATABASE ${site.name}`);
  await client(
    'mariadb',
    [site.name],
    gunzipSync(readFileSync(new URL(`../samples/format-1/${state}.sql.gz`, import.meta.url))),
  );
  await site.query('UPDATE ficferry_run SET folder = ?', [archive]);
  return site;
}

const TEXT =
  'SELECT chapter_id, story_id, chapter_body FROM chapters JOIN chapter_content USING (chapter_id) ORDER BY 1';

test('a finished database opens with its rows as they were, and the next migrate reads it better under the same ids', async () => {
  const site = await ofFormatOne('finished', EFICTION);
  const tables = ['chapters', 'chapter_content', 'stories', 'story_tags', 'comments', 'pen_name_versions'];
  const [before, text] = [await site.checksums(tables), await site.query(TEXT)];
  expect(await site.status()).toMatchObject({ state: 'finished', files: { loaded: 5, failed: 1 } });
  expect(await site.column('SELECT name FROM ficferry_migrations')).toEqual(MIGRATIONS.map(({ name }) => name));
  expect(await site.checksums(tables)).toEqual(before);
  expect(await site.migrate()).toMatchObject({ state: 'finished', processed: 6 });
  expect(await site.query(TEXT)).toEqual(text);
  expect(await site.column(`SELECT name FROM story_tags WHERE kind = 'category'`)).toContain(
    'Books > The Lantern Saga',
  );
  expect((await site.verify()).differences).toEqual([]);
});

test('a half-loaded database is finished, even if an upgrade of it was killed between two statements', async () => {
  const site = await ofFormatOne('half-loaded', SAMPLE);
  expect(await site.column('SELECT DISTINCT state FROM ficferry_files')).toEqual(
    expect.arrayContaining(['loaded', 'pending']),
  );
  await site.query(alterStatement(MIGRATIONS[3].changes[0]));
  await site.query('UPDATE ficferry_migrations_lock SET is_locked = 1');
  await site.migrate();
  expect(await site.checksums()).toEqual(await (await migrated(SAMPLE)).checksums());
});

test('a database of a newer release is refused', async () => {
  const site = await migrated(EFICTION);
  await site.query(`INSERT INTO ficferry_migrations (name) VALUES ('999-future')`);
  await expect(site.status()).rejects.toThrow(/newer release/);
});
