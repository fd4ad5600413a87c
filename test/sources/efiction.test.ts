import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, describe, expect, test } from 'vitest';
import { backup, SITE } from '../support/archives/efiction-site.js';
import { client, loadScript } from '../support/clients.js';
import { query } from '../support/database.js';
import { codesOf, copyOf, EFICTION, edit, writeFiles } from '../support/files.js';
import { readArchive } from '../support/pages.js';
import { migrated } from '../support/site.js';

/** What a backup says, less where in the dump it says it. */
async function meaningOf(folder: string) {
  const { chapter, warning, read: _, ...rest } = await readArchive(folder);
  return {
    ...rest,
    warnings: codesOf(warning),
    chapters: chapter.map(({ path, slice, hints, read: { size, checksum, ...read }, ...values }) => ({
      ...values,
      read,
    })),
  };
}

test('a site arrives whole, and its secrets do not', async () => {
  const site = await migrated(EFICTION);
  expect(site.result).toMatchObject({ files: { total: 6, loaded: 5, failed: 1 }, stories: 2 });
  expect(
    await site
      .query(
        'SELECT title, pen_name, rating_code, is_published, is_completed FROM stories JOIN story_versions USING (story_id) JOIN pen_name_versions USING (pen_name_id) ORDER BY story_id',
      )
      .then((rows) => rows.map(Object.values)),
  ).toEqual([
    ['Salt & Lantern', 'Wren', 'Teens and up, with some peril', 1, 1],
    ['Hidden Tale', "Zoë O'Made-Up", 'Old Label', 0, 0],
    ['No Chapters', "Zoë O'Made-Up", 'Everyone', 0, 0],
    ['Orphan', 'Kestrel', 'Everyone', 1, 0],
  ]);
  expect(
    await site.query(
      'SELECT * FROM chapters JOIN chapter_content USING (chapter_id) JOIN legacy_urls USING (chapter_id, story_id) WHERE story_id < 3 ORDER BY story_id, sort_order',
    ),
  ).toMatchObject([
    {
      chapter_title: 'First',
      chapter_pre_notes: 'Before.',
      chapter_body: "<p>“In a file,” she said.</p>\n<p>Don't go.</p>",
      hits: 30,
      url: 'viewstory.php?sid=10&chapter=1',
      published_date: '2005-03-04 05:06:07',
      modified_date: '2008-01-10 21:20:00',
    },
    {
      chapter_body: "It's in the dump, café.<br>\nSecond line); -- still text",
      chapter_post_notes: 'The end.',
      is_published: 1,
    },
    { chapter_title: 'Unapproved', sort_order: 3, is_published: 0 },
    { chapter_body: 'Żółw in UTF-8.', hits: 7, published_date: null },
  ]);
  expect(
    await site.column(
      `SELECT CONCAT(story_id, ' ', pen_name) FROM story_coauthors JOIN pen_name_versions USING (pen_name_id) ORDER BY 1`,
    ),
  ).toEqual(["1 Zoë O'Made-Up", '4 Helper', "4 Zoë O'Made-Up"]);
  expect(
    await site.column(`SELECT CONCAT(kind, ': ', name) FROM story_tags WHERE story_id = 1 ORDER BY sort_order`),
  ).toEqual([
    'category: Books > The Lantern Saga',
    'parent category: Books',
    'character: Miller, the Elder',
    'warning: Mild peril',
    'season: Winter',
  ]);
  expect(await site.column('SELECT genre_name FROM story_genres')).toEqual(['Adventure']);
  expect(
    await site.query('SELECT * FROM series JOIN series_stories USING (series_id) ORDER BY sort_order'),
  ).toMatchObject([{ title: 'The Small Cycle', parent_series_id: 1, story_id: 1 }, { story_id: 4 }]);
  expect(await site.query('SELECT * FROM comments')).toMatchObject([
    { story_id: 1, chapter_id: 2, author_name: 'A guest', score: null },
    { story_id: 1, chapter_id: null, author_name: 'Only A Reader', pen_name_id: null, body: '', score: 9 },
    { story_id: null, series_id: 2, pen_name_id: 1 },
    { story_id: 4, chapter_id: null },
  ]);
  expect(codesOf(await site.warnings())).toEqual(['missing-reference', 'no-chapters', 'repeated-position']);
  expect(String(await client('mariadb-dump', [site.name]))).not.toMatch(/Realname|password-hash|reader@/);
  expect(await site.verify()).toMatchObject({ differences: [], unlisted: ['old_stories/1/900.txt'] });
});

test('a newer dump reloads only the text that changed, and a comment finds its chapter once that loads', async () => {
  const site = await migrated(copyOf(EFICTION));
  edit(
    join(site.archive, 'site.sql'),
    (dump) => `-- This moves every offset.\n${dump.replace('Not yet shown', 'Not yet SHOWN')}`,
  );
  writeFiles({ 'old_stories/77/105.txt': 'Found again.' }, site.archive);
  expect(await site.migrate()).toMatchObject({ processed: 2, files: { failed: 0 } });
  expect(await site.checksums()).toEqual(await (await migrated(site.archive)).checksums());
  expect(await site.column('SELECT chapter_id FROM comments WHERE comment_id = 4')).toEqual([6]);
  const another = writeFiles({
    'site.sql': SITE.replaceAll('2005-03-04', '2011-01-01').replaceAll('2006-01-01', '2012-01-01'),
  });
  await expect(site.migrate({ archive: another })).rejects.toThrow(/holds another archive/);
});

test('an older copy in the dump never replaces text that came from a file', async () => {
  const settings = `INSERT INTO fanfiction_settings (storiespath, store) VALUES ('old_stories', 'files');`;
  const site = await migrated(writeFiles({ 'old_stories/1/100.txt': 'Revised.' }, backup(SITE + settings)));
  rmSync(join(site.archive, 'old_stories/1/100.txt'));
  await site.migrate();
  expect(await site.column('SELECT chapter_body FROM chapter_content WHERE chapter_id = 1')).toEqual(['Revised.']);
  expect(codesOf(await site.warnings())).toEqual(expect.arrayContaining(['kept-earlier-copy', 'older-copy']));
});

describe('every style of dump says the same', () => {
  let expected;
  let source;
  beforeAll(async () => {
    expected = await meaningOf(EFICTION);
    source = await loadScript(SITE, ['--default-character-set=utf8mb4']);
  });

  test.each([
    '--opt',
    '--skip-extended-insert --complete-insert',
    '--hex-blob --databases --replace',
    '--compact --no-create-info --skip-quote-names --insert-ignore',
    '--compatible=ansi',
    '--default-character-set=latin1',
  ])('mariadb-dump %s', async (options) => {
    const dump = await client('mariadb-dump', [...options.split(' '), new URL(source).pathname.slice(1)]);
    expect(await meaningOf(backup(dump))).toEqual(expected);
  });

  test('old Mac line ends', async () => {
    expect(await meaningOf(backup(SITE.replaceAll('\n', '\r')))).toEqual(expected);
  });

  test('gzip, one folder down', async () => {
    expect(await meaningOf(backup(gzipSync(SITE), 'db/site.sql.gz'))).toEqual(expected);
  });

  test('eFiction’s own backup', async () => {
    const lines = ['# Backup', 'INSERT INTO my_fanfiction_stats VALUES ("short");'];
    for (const table of (await query(source, 'SHOW TABLES')).flatMap(Object.values)) {
      for (const row of await query(source, `SELECT * FROM ${table}`)) {
        lines.push(
          `INSERT INTO ${table} VALUES (${Object.values(row).map((value) => JSON.stringify(String(value ?? '')))});`,
        );
      }
    }
    expect(await meaningOf(backup(lines.join('\r\n')))).toEqual(expected);
  });
});
