import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { copyOf, edit, SAMPLE, writeFiles } from '../support/files.js';
import { DATA, page } from '../support/pages.js';
import { migrated } from '../support/site.js';

let site;
let whole;
beforeAll(async () => {
  site = await migrated(SAMPLE);
  whole = await site.checksums();
});

const deleteChapter = ['legacy_urls', 'chapter_workflow', 'chapter_content', 'chapter_versions', 'chapters']
  .map((table) => `DELETE FROM ${table} WHERE chapter_id = 2`)
  .join(';');

test.each([
  [
    'a damaged body',
    `UPDATE chapter_content SET chapter_body = REPLACE(chapter_body, 'e', 'E') WHERE chapter_id = 1`,
    /Chapter 1: chapter_content.chapter_body is not the text/,
  ],
  ['a deleted chapter', deleteChapter, /Chapter 2: its row in chapter_content is missing/],
  [
    'a lowered rating',
    `UPDATE stories SET rating_code = 'G' WHERE story_id = 1`,
    /Story 1 .* stories.rating_code is "G", not "R"/,
  ],
  [
    'changed fields and users',
    `UPDATE chapters SET hits = 0 WHERE chapter_id = 3; UPDATE pen_names SET user_id = 1, email = '' WHERE pen_name_id = 2; INSERT INTO story_spoilers VALUES (1, 'DH')`,
    /hits is 0.*story_spoilers for "DH"|story_spoilers for "DH".*hits is 0/s,
  ],
  [
    'a story deleted from under its chapters',
    'SET foreign_key_checks = 0; DELETE FROM stories WHERE story_id = 1',
    /chapters has a row with story_id 1, but stories has no such row/,
  ],
])('%s is named, and repaired', async (_, damage, named) => {
  await site.query(damage);
  const found = await site.run('verify');
  expect(found.status).toBe(2);
  expect(found.stdout).toMatch(named);
  expect(await site.verify({ repair: true })).toMatchObject({
    differences: [],
    repaired: expect.arrayContaining([expect.anything()]),
  });
  expect(await site.checksums()).toEqual(whole);
});

test('a whole migration exits 0, though files failed', async () => {
  const { status, json } = await site.run('verify', '--json');
  expect([status, json()]).toEqual([
    0,
    {
      files: { compared: 102, failed: 5, kept: 0 },
      differences: [],
      repaired: [],
      unlisted: [],
      unchecked: [],
      unread: 0,
      unstored: { words: 0, files: 0, worst: [] },
      cuts: { passages: 32, prose: 1 },
    },
  ]);
});

test('changes to the archive and rows from nowhere are found; repair deletes nothing', async () => {
  const changed = await migrated(copyOf(SAMPLE));
  const house = join(changed.archive, 'astronomytower.org');
  edit(join(house, DATA, 'links.db'), (text) => text.replace('|2713|', '|2714|'));
  edit(join(house, 'authors/writer1/B02.html'), (text) => text.replace('</b> R<br>', '</b> NC-17<br>'));
  rmSync(join(house, 'authors/writer1/B03.html'));
  writeFiles({ 'authors/writer32/DD02.html': page(), 'authors/stray.html': page() }, house);
  await changed.query(`INSERT INTO chapters VALUES (900, 1, 0, NULL, NULL, 9, 1, NULL, 'OS')`);
  const { differences, unlisted } = await changed.verify();
  expect(differences.map(({ code, path }) => `${code} ${path.slice(-9)}`).sort()).toEqual([
    'file-changed /B02.html',
    'file-changed /B03.html',
    'file-changed DD02.html',
    'not-migrated /B01.html',
    'orphan-row ',
  ]);
  expect(unlisted).toEqual(['astronomytower.org/authors/stray.html']);
  expect(await changed.verify({ repair: true })).toMatchObject({
    differences: [{ code: 'orphan-row' }],
    files: { kept: 1 },
  });
  expect(await changed.column('SELECT rating_code FROM stories WHERE story_id = 1')).toEqual(['NC-17']);
});
