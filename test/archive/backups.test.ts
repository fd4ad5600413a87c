import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { fileOf } from '../support/archives/backups.js';
import { run } from '../support/command.js';
import { SAMPLE, writeFiles } from '../support/files.js';
import { filesOf, tarOf, zipOf } from '../support/packing.js';
import { page, readArchive, storyFiles } from '../support/pages.js';

const dump = (text = '') => `INSERT INTO fanfiction_authors (uid, penname) VALUES (1,'Wren');
INSERT INTO fanfiction_stories (sid, title, uid, validated) VALUES (1,'Low Tide',1,1);
INSERT INTO fanfiction_chapters (chapid, sid, inorder, uid, storytext) VALUES (1,1,1,1,'${text}');
`;
const TEXT = 'The ferry left.';
const SITE = { 'site/site.sql': dump(), 'site/stories/1/1.txt': TEXT };
const packed = (name: string) => readFileSync(new URL(`../samples/packed/${name}`, import.meta.url));
const bodiesIn = async (path: string, overrides = {}) =>
  (await readArchive(path, overrides)).chapter.map(({ read }) => read.body ?? read.failure);

test.each<[string, () => Promise<string> | string]>([
  [
    'a zip file made on a Mac',
    () => fileOf(zipOf({ ...SITE, '__MACOSX/site/._site.sql': dump('Wrong'), 'site/._site.sql': dump('Wrong') })),
  ],
  ['a tar file', async () => fileOf(await tarOf(SITE))],
  ['a gzipped tar file under another name', async () => fileOf(gzipSync(await tarOf(SITE)), 'site.zip')],
  ['a bzipped tar file', () => fileOf(packed('site.tar.bz2'))],
  ['a bare dump', () => fileOf(dump(TEXT))],
  ['a bzipped dump in a folder', () => writeFiles({ 'db/x': packed('site.sql.bz2') })],
  [
    'a zipped dump beside the stories',
    () => writeFiles({ 'site.sql.zip': zipOf({ 'site.sql': dump() }), 'stories/1/1.txt': TEXT }),
  ],
  [
    'a cPanel backup',
    async () =>
      fileOf(
        gzipSync(
          await tarOf({
            'backup-1/mysql/forum.sql': 'CREATE TABLE posts (id INT);',
            'backup-1/mysql/fic.sql': dump(),
            'backup-1/homedir/public_html/fic/stories/1/1.txt': TEXT,
          }),
        ),
      ),
  ],
  [
    'a whole installation',
    () => writeFiles({ ...SITE, 'site/viewstory.php': '<?php', 'site/docs/tables.sql': dump('An example') }),
  ],
])('%s is read', async (_, make) => {
  expect(await bodiesIn(await make())).toEqual([TEXT]);
});

test('LINKS is found with cgi-bin beside public_html', async () => {
  const files = Object.entries(storyFiles([page()])).map(([path, content]) => [
    path.replace('schnoogle/', 'home/').replace('authors/', 'public_html/authors/'),
    content,
  ]);
  expect(await bodiesIn(writeFiles(Object.fromEntries(files)))).toEqual(['<p>The story.</p>']);
});

test('two copies of the stories need a setting', async () => {
  const twice = writeFiles({ 'site.sql': dump(), 'a/1/1.txt': 'Old', 'b/1/1.txt': TEXT });
  await expect(bodiesIn(twice)).rejects.toThrow(/more than one folder.*options\.storiesFolder/);
  expect(await bodiesIn(twice, { options: { storiesFolder: 'b' } })).toEqual([TEXT]);
});

test('a folder inside an archive names the one to give', async () => {
  const folder = writeFiles(SITE);
  await expect(bodiesIn(join(folder, 'site/stories'))).rejects.toThrow(`give the folder ${join(folder, 'site')}`);
});

test('no entry and no link leaves the cache', async () => {
  const outside = writeFiles({ secret: 'Not the archive’s' });
  const file = fileOf(
    await tarOf({
      'site/site.sql': dump(),
      'site/out': { type: 'symlink', linkname: outside },
      'site/out/planted': 'x',
      [`${'../'.repeat(12)}${outside}/climbed`]: 'x',
      [`${outside}/absolute`]: 'x',
      'site/stories/1/1.txt': { type: 'link', linkname: join(outside, 'secret') },
    }),
  );
  expect(await bodiesIn(file)).toEqual(['missing-file']);
  expect(readdirSync(outside)).toEqual(['secret']);
});

test('a bomb, an encrypted file and a cut one are refused by their cause', async () => {
  const big = zipOf({ ...SITE, zeros: Buffer.alloc(2_000_000) });
  await expect(bodiesIn(fileOf(big), { limits: { unpackedBytes: 1_000_000 } })).rejects.toThrow(
    /limits\.unpackedBytes/,
  );
  await expect(bodiesIn(fileOf(big), { limits: { unpackedEntries: 2 } })).rejects.toThrow(/limits\.unpackedEntries/);
  const nested = [1, 2, 3, 4].reduce((inner) => zipOf({ 'inner.zip': inner }), zipOf(SITE));
  await expect(bodiesIn(fileOf(nested))).rejects.toThrow(/times over/);
  const encrypted = zipOf(SITE);
  encrypted[encrypted.indexOf('PK\x01\x02') + 8] |= 1;
  await expect(bodiesIn(fileOf(encrypted))).rejects.toThrow(/is encrypted/);
  await expect(bodiesIn(fileOf(gzipSync(await tarOf(filesOf(SAMPLE))).subarray(0, 20_000)))).rejects.toThrow(
    /damaged or cut short/,
  );
});

test('a state directory is not made inside the archive', async () => {
  const folder = writeFiles(SITE);
  expect(await run(['migrate', '.'], { cwd: folder })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('--state-dir'),
  });
  expect(readdirSync(folder)).toEqual(['site']);
});
