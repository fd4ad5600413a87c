import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeWhole } from '../../exporters/output.js';
import { loadScript } from '../support/clients.js';
import { checksums, query } from '../support/database.js';
import { HEADER, linkLine, page, storyFiles } from '../support/pages.js';
import {
  AUTOMATED_ARCHIVE,
  copyOf,
  EFICTION,
  migrated,
  newSite,
  SAMPLE,
  scratchFolder,
  writeFiles,
} from '../support/site.js';

async function exportedAndLoaded(site, ...args: string[]) {
  const out = join(scratchFolder(), 'out.sql');
  const { json } = await site.run('export', ...args, '--out', out, '--json');
  const url = await loadScript(readFileSync(out), [
    `--init-command=SET sql_mode = 'STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES'`,
  ]);
  return { ...json(), url, rows: (sql: string) => query(url, sql) };
}

test.each([SAMPLE, EFICTION])('the plain dump loads as the very same tables', async (archive) => {
  const site = await migrated(archive);
  await site.query('UPDATE chapter_content SET chapter_body = ? WHERE chapter_id = 1', [
    '\0\r\n\x1a\\\'";\ndelimiter x\n\\q 🐢',
  ]);
  const { url, rows } = await exportedAndLoaded(site, 'sql');
  expect(await checksums(url)).toEqual(await site.checksums());
  expect(await rows(`SHOW TABLES LIKE 'ficferry%'`)).toEqual([]);
});

test('Open Doors gets published stories and chapters, with authors and tags', async () => {
  const { rows, notes } = await exportedAndLoaded(await migrated(EFICTION), 'open-doors', '--redact-emails');
  expect(await rows('SELECT * FROM stories')).toMatchObject([
    {
      id: 1,
      title: 'Salt & Lantern',
      notes: 'Story notes.',
      updated: '2008-01-10 21:20:00',
      url: 'viewstory.php?sid=10',
    },
    { id: 4 },
  ]);
  expect(await rows('SELECT * FROM chapters ORDER BY story_id, position')).toMatchObject([
    { position: 1, title: 'First', notes: 'Before.' },
    { position: 2, notes: 'End notes: The end.' },
    { text: '<p>Write to [e-mail removed] or fan@example.org.</p>' },
    { position: 2, title: 'Lost' },
  ]);
  expect(await rows('SELECT email FROM item_authors JOIN authors ON authors.id = author_id WHERE item_id = 1')).toEqual(
    [{ email: 'wren@example.org' }, { email: 'zoe@example.org' }],
  );
  expect(
    await rows('SELECT original_type, original_tag FROM item_tags JOIN tags ON tags.id = tag_id WHERE item_id = 1'),
  ).toEqual(
    expect.arrayContaining([
      { original_type: 'genre', original_tag: 'Adventure' },
      { original_type: 'rating', original_tag: 'Teens and up, with some peril' },
    ]),
  );
  expect(notes.map(({ message }) => message)).toEqual(
    [/stories.rating .* cut/, /"Kestrel" has no e-mail/, /"Helper" has no e-mail/, /3 authors/, /chapter 2/].map(
      (pattern) => expect.stringMatching(pattern),
    ),
  );
});

test('Open Doors gets links to other sites, less what is excluded', async () => {
  const exclude = join(writeFiles({ list: '\ufeff# Opted out\r\nauthor: Zoë\r\n' }), 'list');
  const { rows } = await exportedAndLoaded(await migrated(AUTOMATED_ARCHIVE), 'open-doors', '--exclude', exclude);
  expect(await rows('SELECT title FROM stories')).toEqual([{ title: 'Plain' }]);
  expect(await rows('SELECT url FROM story_links')).toEqual([{ url: 'http://elsewhere.example.org/tale.html' }]);
  expect(await rows('SELECT name FROM authors')).toEqual([{ name: 'Wren' }, { name: 'Wren' }]);
});

test('every work that AO3 would refuse is reported, and so is every cut', async () => {
  const pages = [
    page({ body: 'Short.' }),
    page({ body: 'x'.repeat(510_001), header: HEADER.replace('Some notes.', '🐢'.repeat(20_000)) }),
    ...Array(199).fill(page()),
  ];
  const lines = pages.map((_, at) =>
    linkLine(at > 0 ? { id: at + 1 } : { title: '🐢'.repeat(256), description: 'y'.repeat(1251), category: 'Wren' }),
  );
  const site = await migrated(writeFiles(storyFiles(pages, lines)));
  await site.query(`INSERT INTO story_tags SELECT 2, 'x', REPEAT('z', IF(seq = 1, 151, seq)), seq FROM seq_1_to_76`);
  const { rows, notes } = await exportedAndLoaded(site, 'open-doors');
  const report = notes.map(({ message }) => message).join('\n');
  const reasons = [
    'under 10 characters',
    'the title has 256',
    'summary has 1,251',
    'over 510,000',
    'over 5,000',
    '200 chapters',
    'over 150',
    'tags, over 75',
    'stories.title of row 1 was cut',
    'chapters.notes of row 2 was cut',
  ];
  expect(reasons.filter((reason) => !report.includes(reason))).toEqual([]);
  expect((await rows('SELECT title FROM stories'))[0].title).toBe('🐢'.repeat(255));
});

test('a failed export leaves the earlier file, and no other', async () => {
  const folder = writeFiles({ out: 'earlier' });
  async function* failing() {
    yield 'half';
    throw new Error('lost the database');
  }
  await expect(writeWhole(join(folder, 'out'), failing(), new AbortController().signal)).rejects.toThrow(
    'lost the database',
  );
  expect([readdirSync(folder), readFileSync(join(folder, 'out'), 'utf8')]).toEqual([['out'], 'earlier']);
});

test('an unfinished migration, a place in the archive and a flag that would be ignored are refused', async () => {
  const site = newSite(copyOf(EFICTION));
  await site.migrate({ detach: true });
  const out = join(scratchFolder(), 'out');
  expect((await site.run('export', 'sql', '--out', join(site.archive, 'site.sql'))).stderr).toContain(
    'inside the archive',
  );
  expect((await site.verify()).differences).toMatchObject([{ code: 'not-loaded' }]);
  expect((await site.run('export', 'sql', '--out', out)).stderr).toContain('not finished');
  expect((await site.run('export', 'sql', '--out', out, '--redact-emails')).stderr).toContain(
    'does not take --redact-emails',
  );
});
