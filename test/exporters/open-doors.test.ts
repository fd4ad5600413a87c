import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { loadScript } from '../support/clients.js';
import { query } from '../support/database.js';
import { AUTOMATED_ARCHIVE, copyOf, EFICTION, edit, scratchFolder, writeFiles } from '../support/files.js';
import { HEADER, linkLine, page, storyFiles } from '../support/pages.js';
import { migrated } from '../support/site.js';

async function exported(site, ...args: string[]) {
  const out = join(scratchFolder(), 'out.sql');
  const { json } = await site.run('export', 'open-doors', ...args, '--out', out, '--json');
  const script = readFileSync(out);
  const url = await loadScript(script, [`--init-command=SET sql_mode = 'STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES'`]);
  return { ...json(), script: script.toString(), rows: (sql: string) => query(url, sql) };
}

const listOf = (text: string) => join(writeFiles({ list: text }), 'list');

let efiction;
beforeAll(async () => {
  const archive = copyOf(EFICTION);
  edit(join(archive, 'site.sql'), (sql) =>
    sql
      .replace(`'The Lantern Saga',''`, `'The Lantern Saga','<b>Five</b> books. Ask wren@example.org'`)
      .replace(`'Miller, the Elder',''`, `'Miller, the Elder','Keeps the mill.'`)
      .replace(`(1,'Everyone',0,'')`, `(1,'Everyone',4,'Sign in first.')`)
      .replace(`coauthors\` VALUES (10,2)`, `coauthors\` VALUES (10,4)`),
  );
  efiction = await migrated(archive);
});

test('published stories go with their authors, their end notes last and their gaps marked', async () => {
  const { rows, notes, gaps } = await exported(efiction, '--redact-emails');
  expect(await rows('SELECT * FROM stories')).toMatchObject([
    {
      id: 1,
      title: 'Salt & Lantern',
      notes: 'Story notes.',
      updated: '2008-01-10 21:20:00',
      url: 'viewstory.php?sid=10',
    },
    { id: 4, import_notes: expect.stringMatching(/^Members-only.* Incomplete: chapter 2 is missing\./) },
  ]);
  expect(await rows('SELECT * FROM chapters ORDER BY story_id, position')).toMatchObject([
    { position: 1, title: 'First', notes: 'Before.' },
    { position: 2, notes: '', text: expect.stringMatching(/still text\n<hr>\nEnd notes: The end\.$/) },
    { text: '<p>Write to [e-mail removed] or fan@example.org.</p>' },
    { position: 2, title: 'Lost', text: expect.stringContaining('This chapter is missing') },
  ]);
  expect(gaps).toBe(1);
  expect(
    await rows(
      'SELECT item_type, email FROM item_authors JOIN authors ON authors.id = author_id WHERE item_type = "chapter"',
    ),
  ).toEqual([{ item_type: 'chapter', email: 'zoe@example.org' }]);
  expect(notes.filter(({ code }) => code === 'ao3-would-refuse')).toEqual([]);
  expect(
    notes.filter(({ code, storyId }) => code === 'import-would-change' && storyId === 1).map(({ message }) => message),
  ).toEqual([
    expect.stringMatching(/3 authors, and the scripts keep only "Wren" and .* write over its notes/),
    expect.stringMatching(/"Helper" has no e-mail/),
  ]);

  const tags = await rows('SELECT original_type, original_tag, original_parent, original_description FROM tags');
  expect(tags.map((tag) => Object.values(tag).join('|'))).toEqual(
    expect.arrayContaining([
      'genre|Adventure||',
      'category|The Lantern Saga|Books|Five books. Ask [e-mail removed]',
      'character|Miller, the Elder|Books > The Lantern Saga|Keeps the mill.',
      'series|The Small Cycle|The Great Cycle|',
      'rating|Everyone||Sign in first.',
    ]),
  );
});

test('a writer who opted out is nowhere, and their chapter in another’s story keeps its number', async () => {
  const { rows, script } = await exported(efiction, '--exclude', listOf('zoe@example.org'), '--redact-all-emails');
  expect(await rows('SELECT import_notes FROM stories')).toEqual([
    { import_notes: expect.stringContaining('chapter 1 is left out') },
  ]);
  expect(await rows('SELECT position, text FROM chapters ORDER BY 1')).toMatchObject([
    { position: 1, text: expect.stringContaining('left out at the request') },
    { position: 2 },
  ]);
  expect(script).not.toMatch(/Zoë|Before\./);
  expect(script.match(/\w+@example/g)).toEqual(['wren@example']);
});

test('links to other sites go too, less what is excluded', async () => {
  const { rows } = await exported(
    await migrated(AUTOMATED_ARCHIVE),
    '--exclude',
    listOf('\ufeff# Opted out\r\nauthor: Zoë\r\n'),
  );
  expect(await rows('SELECT title FROM stories')).toEqual([{ title: 'Plain' }]);
  expect(await rows('SELECT url FROM story_links')).toEqual([{ url: 'http://elsewhere.example.org/tale.html' }]);
  expect(await rows('SELECT name FROM authors')).toEqual([{ name: 'Wren' }, { name: 'Wren' }]);
});

test('every work that would be refused is reported, and so is every cut', async () => {
  const pages = [
    page({ body: 'Short.', ending: '<!-- footerstart -->' }),
    page({ body: 'x'.repeat(500_001), header: HEADER.replace('Some notes.', '🐢'.repeat(20_000)) }),
    ...Array(199).fill(page()),
  ];
  const lines = pages.map((_, at) =>
    linkLine(at > 0 ? { id: at + 1 } : { title: '🐢'.repeat(256), description: 'y'.repeat(1251), category: 'Wren' }),
  );
  const site = await migrated(writeFiles(storyFiles(pages, lines)));
  await site.query(`INSERT INTO story_tags SELECT 2, 'x', REPEAT('z', IF(seq = 1, 151, seq)), seq FROM seq_1_to_76`);
  const { rows, notes } = await exported(site);
  const report = notes.map(({ message }) => message).join('\n');
  const reasons = [
    'under 10 characters',
    'the title has 256',
    'summary has 1,251',
    'bytes, over 500,000',
    'the most is 5,000',
    '200 chapters',
    'over 150',
    'tags, over 75',
    'stories.title of row 1 was cut',
    'chapters.notes of row 2 was cut',
  ];
  expect(reasons.filter((reason) => !report.includes(reason))).toEqual([]);
  expect((await rows('SELECT title FROM stories'))[0].title).toBe('🐢'.repeat(255));
});
