// A volunteer's whole job, by the command line. Hosted CI runs it on other servers and systems, so it uses no outside
// program, nothing of Linux's own, and no SQL that only MariaDB knows.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checksums, query } from './support/database.js';
import { EFICTION, writeFiles } from './support/files.js';
import { newSite, shared } from './support/site.js';

test('an archive is migrated, mended, verified and exported, and its dump loads to the same rows', async () => {
  const site = newSite(EFICTION);
  const ran = async (status: number, ...words: string[]) => {
    const ended = await site.run(...words, '--json');
    expect(ended.status, ended.stderr).toBe(status);
    return ended.json();
  };
  expect(await ran(2, 'migrate', EFICTION, '--workers', '2')).toMatchObject({ files: { loaded: 5, failed: 1 } });

  const [{ path }] = await site.failures();
  const text = 'The chapter came back from its writer, café, 🐢 and all.';
  const folder = writeFiles({ 'lost.txt': text, 'catalog.csv': `path,replacement\n${path},lost.txt\n` });
  const mended = await ran(0, 'migrate', EFICTION, '--workers', '1', '--catalog', join(folder, 'catalog.csv'));
  expect(mended).toMatchObject({ state: 'finished', files: { loaded: 6, failed: 0 } });
  expect((await site.column('SELECT chapter_body FROM chapter_content')).join()).toContain(text);
  expect(await ran(0, 'verify', '--workers', '1')).toMatchObject({ differences: [] });

  const exported = (kind: string) => ran(0, 'export', kind, '--out', join(folder, kind));
  await Promise.all(['sql', 'open-doors', 'site'].map(exported));
  const pages = readdirSync(join(folder, 'site'), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.html'))
    .map((file) => readFileSync(join(folder, 'site', file), 'utf8'));
  expect(pages.join()).toContain(text);

  const loaded = async (kind: string) => {
    const name = `${site.name}_${kind.replace('-', '_')}`;
    await query(shared.mariadb, `CREATE DATABASE ${name} CHARACTER SET utf8mb4`);
    await query(`${shared.mariadb}/${name}`, readFileSync(join(folder, kind), 'utf8'));
    return `${shared.mariadb}/${name}`;
  };
  expect(await checksums(await loaded('sql'))).toEqual(await site.checksums());
  expect(JSON.stringify(await query(await loaded('open-doors'), 'SELECT text FROM chapters'))).toContain(text);
});
