import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { catalogOf, shelf } from '../support/catalog.js';
import {
  AUTOMATED_ARCHIVE,
  codesOf,
  copyOf,
  EFICTION,
  edit,
  generated,
  SAMPLE,
  scratch,
  scratchFolder,
  writeFiles,
} from '../support/files.js';
import { html, prose } from '../support/made-up-site.js';
import { DATA, page } from '../support/pages.js';
import { migrated, newSite } from '../support/site.js';
import { holdAt } from '../support/strike.js';
import { archive } from '../support/three-stories.js';

const AS_READ = [
  '1 | A Tale | Wren | 1:a1.html 2:a2.html 3:a3.html',
  '2 | A Sequel | Wren | 1:b1.html 2:b2.html',
  '3 | A Song | Yaffle | 1:c1.html',
];
const fileOf = (site, name: string) => join(site.archive, `schnoogle/authors/${name}.html`);
const bodyOf = async (site, id: number) =>
  (await site.column('SELECT chapter_body FROM chapter_content WHERE chapter_id = ?', [id]))[0];
const ofDatabase = ({ database }) => catalogOf({ database });

/** Applies a sheet, and checks that verify agrees and that the same sheet again changes nothing. */
async function apply(site, sheet) {
  const result = await site.migrate(sheet);
  const after = await site.checksums();
  expect((await site.migrate(sheet)).catalog.changes).toEqual([]);
  expect(await site.checksums()).toEqual(after);
  expect((await site.verify()).differences).toEqual([]);
  return result;
}

test.each([
  ['links', async () => SAMPLE],
  ['efiction', async () => EFICTION],
  ['automated-archive', async () => AUTOMATED_ARCHIVE],
  ['site', () => generated(40, { format: 'site' })],
])('the catalogs of a %s archive and of its database agree, and unedited they change nothing', async (_, folder) => {
  const site = await migrated(await folder());
  const before = await site.checksums();
  const [read, stored] = [await catalogOf({ archive: site.archive }), await ofDatabase(site)];
  const cells = ({ rows }) => rows.map(({ note, id, check, ...rest }) => rest);
  expect(cells(stored)).toEqual(cells(read));
  expect(read.rows.filter(({ skip }) => skip === 'no').length).toBeGreaterThan(2);
  expect(await site.migrate(stored.save())).toMatchObject({
    processed: site.result.files.failed,
    catalog: { changes: [], notApplied: [] },
  });
  expect(await site.checksums()).toEqual(before);
  expect(await site.column('SELECT COUNT(*) FROM ficferry_corrections')).toEqual([0]);

  const { path } = read.rows.find(({ encoding, note }) => encoding && !/hid/.test(note));
  writeFileSync(join(read.folder, 'found.txt'), 'Found again: 1 < 2 & more.\n\nThe end.');
  await apply(site, read.edit({ [path]: { title: 'Mended', story: 'alone', replacement: 'found.txt' } }));
  expect(
    await site.column(
      `SELECT chapter_body FROM chapter_content JOIN chapters USING (chapter_id) JOIN story_versions USING (story_id) WHERE title = 'Mended'`,
    ),
  ).toEqual(['<p>Found again: 1 &lt; 2 &amp; more.</p>\n<p>The end.</p>']);
});

test('values are corrected without reading a file again, outlive a repair and a fresh index, and can be taken back', async () => {
  const site = await migrated(archive());
  const before = await site.checksums();
  const values = {
    title: '=Sum <b>',
    summary: 'Tom & Jerry <3',
    rating: 'pg13',
    completed: 'YES',
    language: 'German',
    tags: 'Fluff; ship: A/B',
    email: 'new@example.org',
  };
  const result = await apply(
    site,
    (await ofDatabase(site)).edit({ 'a2.html': { ...values, chapter_title: 'Second' } }),
  );
  expect(result.processed).toBe(0);
  expect(result.catalog.changes).toContainEqual({
    line: 3,
    path: 'schnoogle/authors/a2.html',
    column: 'title',
    from: 'A Tale',
    to: '=Sum <b>',
  });

  await site.query(`UPDATE story_versions SET title = 'By hand' WHERE story_id = 1`);
  expect((await site.verify({ repair: true })).repaired).toHaveLength(1);
  const index = join(site.archive, `schnoogle/${DATA}/links.db`);
  const original = readFileSync(index);
  edit(index, (text) => text.replace('|5|', '|6|'));
  await site.migrate();
  const stored = await ofDatabase(site);
  expect(stored.row('a1.html')).toMatchObject({
    ...values,
    title: "'=Sum <b>",
    rating: 'PG-13',
    completed: 'yes',
    language: 'de',
    tags: 'tag: Fluff; ship: A/B',
  });
  expect(await site.query('SELECT title, summary FROM story_versions WHERE story_id = 1')).toEqual([
    { title: '=Sum <b>', summary: 'Tom &amp; Jerry &lt;3' },
  ]);

  writeFileSync(index, original);
  const { chapter_title, check, ...own } = (await catalogOf({ archive: site.archive })).row('a2.html');
  await site.migrate(stored.edit({ 'a2.html': { ...own, chapter_title: chapter_title || '(none)', tags: '(none)' } }));
  expect(await site.column('SELECT COUNT(*) FROM ficferry_corrections')).toEqual([0]);
  expect(await site.checksums()).toEqual(before);
});

test('stories are reordered, joined, split and put back, with the ids that a first migrate with the sheet gives', async () => {
  const site = await migrated(archive());
  expect(await shelf(site)).toEqual(AS_READ);
  const sheet = await ofDatabase(site);
  const edits = sheet.edit({
    'a3.html': { position: '1' },
    'b1.html': { story: sheet.row('a1.html').story },
    'b2.html': { story: 'apart', title: 'An Epilogue' },
  });
  expect((await apply(site, edits)).processed).toBe(0);
  expect(await shelf(site)).toEqual([
    '1 | A Tale | Wren | 1:a3.html 2:a1.html 3:a2.html 4:b1.html',
    AS_READ[2],
    '4 | An Epilogue | Wren | 1:b2.html',
  ]);
  const fresh = newSite(site.archive);
  await fresh.migrate(edits);
  expect(await fresh.checksums()).toEqual(await site.checksums());

  const second = await ofDatabase(site);
  await apply(site, second.edit({ 'a2.html': { position: '1' } }));
  expect((await shelf(site))[0]).toBe('1 | A Tale | Wren | 1:a2.html 2:a3.html 3:a1.html 4:b1.html');
  // Without its check column, every cell of the archive's own catalog is meant.
  const own = await catalogOf({ archive: site.archive });
  for (const row of own.rows) delete row.check;
  await apply(site, own.save());
  expect(await shelf(site)).toEqual(AS_READ);
});

test('a pen name is renamed in place, merged into another, or left by one story', async () => {
  const site = await migrated(archive());
  await apply(
    site,
    (await ofDatabase(site)).edit({ 'c1.html': { author: 'Goldfinch' }, 'b1.html': { author: 'Lark' } }),
  );
  expect(await site.column('SELECT pen_name FROM pen_name_versions ORDER BY pen_name_id')).toEqual([
    'Wren',
    'Goldfinch',
    'Lark',
  ]);
  await apply(site, (await ofDatabase(site)).edit({ 'c1.html': { author: 'Wren' } }));
  expect(await site.column('SELECT pen_name_id FROM stories ORDER BY story_id')).toEqual([1, 3, 1]);
  expect(await site.column('SELECT email FROM pen_names ORDER BY pen_name_id')).toEqual([
    'wren@example.org',
    'yaff@example.org',
    '',
  ]);
});

test('a lost chapter is supplied, a page skipped, one brought in and an encoding set; each can be undone', async () => {
  const folder = archive();
  rmSync(join(folder, 'schnoogle/authors/a2.html'));
  writeFileSync(join(folder, 'schnoogle/authors/c1.html'), Buffer.from(page({ body: '<p>A caf\xe9.</p>' }), 'latin1'));
  const site = await migrated(folder);
  const before = await site.checksums();
  expect(await site.failures()).toMatchObject([{ code: 'missing-file', storyId: 1, story: 'A Tale', author: 'Wren' }]);
  const sheet = await ofDatabase(site);
  expect(sheet.row('stray.html').skip).toBe('yes');
  writeFileSync(join(sheet.folder, 'two.html'), page({ body: '<p>From another backup.</p>' }));
  const edits = sheet.edit({
    'a2.html': { replacement: 'two.html' },
    'b1.html': { skip: 'yes' },
    'c1.html': { encoding: 'CP1251' },
    'stray.html': { skip: 'no', story: sheet.row('c1.html').story, position: '0' },
  });
  expect(await apply(site, edits)).toMatchObject({ processed: 3, files: { total: 6, failed: 0 } });
  expect(await shelf(site)).toEqual([
    AS_READ[0],
    '2 | A Sequel | Wren | 1:b2.html',
    '3 | A Song | Yaffle | 1:stray.html 2:c1.html',
  ]);
  expect([await bodyOf(site, 4), await bodyOf(site, 6), await bodyOf(site, 7)]).toEqual([
    undefined,
    '<p>A cafй.</p>',
    '<p>Text of stray.</p>',
  ]);

  // A worker on another host has the archive, and nothing else.
  rmSync(join(sheet.folder, 'two.html'));
  await site.query(`UPDATE chapter_content SET chapter_body = '' WHERE chapter_id = 2`);
  await site.verify({ repair: true });
  expect(await bodyOf(site, 2)).toBe('<p>From another backup.</p>');
  expect((await site.migrate(edits)).catalog.changes).toEqual([]);

  const undo = {
    'a2.html': { replacement: '(none)' },
    'b1.html': { skip: 'no' },
    'c1.html': { encoding: 'windows-1252' },
    'stray.html': { skip: 'yes' },
  };
  await site.migrate((await ofDatabase(site)).edit(undo));
  expect(await site.checksums()).toEqual(before);
  expect(codesOf(await site.failures())).toEqual(['missing-file']);
});

test('corrections outlive a crash, and need the sheet no more', async () => {
  const site = newSite(archive());
  const { catalog } = (await catalogOf({ archive: site.archive })).edit({
    'a1.html': { title: 'Kept', position: '9' },
  });
  const hold = holdAt(scratch, 'mid-enumeration');
  const command = site.start(['migrate', site.archive, '--catalog', catalog, '--workers', '0'], hold.env);
  await hold.reached;
  command.signalGroup('SIGKILL');
  await command.ended;
  await site.migrate();
  expect((await shelf(site))[0]).toBe('1 | Kept | Wren | 1:a2.html 2:a3.html 3:a1.html');
});

test('a chapter that has left the archive can be skipped, and its text is not lost', async () => {
  const site = await migrated(archive());
  rmSync(fileOf(site, 'a2'));
  edit(join(site.archive, `schnoogle/${DATA}/links.db`), (text) => text.replace(/^2\|.*\n/m, ''));
  await site.migrate();
  expect((await site.migrate((await ofDatabase(site)).save())).catalog).toEqual({ changes: [], notApplied: [] });
  await apply(site, (await ofDatabase(site)).edit({ 'a2.html': { skip: 'yes' } }));
  expect((await shelf(site))[0]).not.toContain('a2.html');
  await site.migrate((await ofDatabase(site)).edit({ 'a2.html': { skip: 'no' } }));
  expect(await bodyOf(site, 2)).toContain('Text of a2.');
});

test('a joined story takes the other’s reviews, old address and restrictions', async () => {
  const site = await migrated(EFICTION);
  const sheet = await ofDatabase(site);
  const [{ id, key }] = await site.query(
    `SELECT record_id AS id, JSON_VALUE(entry, '$.key') AS \`key\` FROM ficferry_records JOIN stories ON stories.story_id = record_id
     WHERE kind = 'story' AND is_published AND record_id IN (SELECT story_id FROM comments) ORDER BY id LIMIT 1`,
  );
  const moving = sheet.rows.filter(({ story }) => story === `old-${key}`);
  await apply(site, sheet.edit({ [moving[0].path]: { tags: `${moving[0].tags}; restriction: members-only` } }));
  const second = await ofDatabase(site);
  await apply(site, second.edit(Object.fromEntries(moving.map(({ path }) => [path, { story: 'new' }]))));
  const [taker] = await site.column('SELECT MAX(story_id) FROM stories');
  expect(await site.column('SELECT COUNT(*) FROM comments WHERE story_id = ?', [id])).toEqual([0]);
  expect(await site.column('SELECT story_id FROM legacy_urls WHERE legacy_url_id = ?', [-id])).toEqual([taker]);
  expect(
    await site.column(`SELECT name FROM story_tags WHERE story_id = ? AND kind = 'restriction'`, [taker]),
  ).toContain('members-only');
  expect(await site.column('SELECT is_published FROM stories WHERE story_id = ?', [id])).toEqual([0]);
});

test('a site’s doubts are settled by correcting them', async () => {
  const site = await migrated(
    writeFiles({ 'x1y.html': html(prose('one')), 'about.html': html('<p>Made up.</p>'), 'z.html': html(prose('two')) }),
  );
  expect(await site.warnings()).toContainEqual(
    expect.objectContaining({ code: 'missing-author', path: 'z.html', storyId: 2, author: 'Unknown' }),
  );
  await apply(
    site,
    (await ofDatabase(site)).edit({
      'x1y.html': { skip: 'yes' },
      'z.html': { author: 'Lark', title: 'Two' },
      'about.html': { skip: 'no', title: 'About' },
    }),
  );
  expect(await shelf(site)).toEqual(['2 | Two | Lark | 1:z.html', '3 | About | Unknown | 1:about.html']);
  expect(codesOf(await site.warnings()).filter((code) => code !== 'doubtful-story')).toEqual([]);
});

test('a wrong cell names its line, and nothing is applied', async () => {
  const site = await migrated(archive());
  const before = await site.checksums();
  const sheet = await ofDatabase(site);
  writeFileSync(join(sheet.folder, 'empty.txt'), '');
  const line = (name: string, cells: string) => `schnoogle/authors/${name}.html,${cells}`;
  for (const [column, lines, message] of [
    ['title', [line('a1', 'One'), line('a3', 'Two')], /^Lines 3 and 4 .*both to "One" and to "Two"/],
    ['title', [line('gone', 'One')], /^Line 3 .*no chapter or page/],
    ['title', [line('a1', 'One, two')], /^Line 3 .*more cells than the header/],
    ['title', [line('a1', '"One')], /^Line 3 .*never closed/],
    ['position', [line('a1', 'first')], /^Line 3 .*must be a number/],
    ['position', [line('a2', '1'), line('a3', '1')], /^Lines 3 and 4 .*position 1/],
    ['rating', [line('a1', 'Spicy')], /^Line 3 .*no rating "Spicy"/],
    ['language', [line('a1', 'Elvish')], /^Line 3 .*no language/],
    ['completed', [line('a1', 'nearly')], /^Line 3 .*yes or no/],
    ['skip', [line('a1', 'maybe')], /^Line 3 .*yes or no/],
    ['email', [line('a1', 'wren')], /^Line 3 .*one address/],
    ['encoding', [line('a1', 'runes')], /^Line 3 .*no encoding/],
    ['replacement', [line('a1', 'absent.txt')], /^Line 3 .*ENOENT/],
    ['replacement', [line('a1', 'empty.txt')], /^Line 3 .*empty-file/],
  ] as const) {
    const text = [
      `path,${column},chapter_title`,
      line('c1', ',Good'),
      ...lines.map((each) => each.replace('One, two', 'One, two, three')),
    ].join('\n');
    await expect(site.migrate(sheet.save(text))).rejects.toThrow(message);
  }
  expect(await site.checksums()).toEqual(before);
  expect((await site.status()).state).toBe('finished');
});

test('the commands say what changed and whose story failed, and verify finds an archive that has moved', async () => {
  const site = newSite(archive());
  rmSync(fileOf(site, 'a2'));
  const file = join(scratchFolder(), 'catalog.csv');
  expect((await site.run('catalog', site.archive, '--out', file)).stdout).toContain(
    'Wrote 6 chapters and 1 page that was passed over',
  );
  edit(file, (text) => text.replace('A Song', 'A Hymn'));
  const { stdout } = await site.run('migrate', site.archive, '--catalog', file, '--workers', '1');
  expect(stdout).toContain('line 7, schnoogle/authors/c1.html: title from "A Song" to "A Hymn"');
  expect((await site.run('failures')).stdout).toContain('In "A Tale" by Wren; /r/1 in the dashboard');
  expect((await site.run('failures', '--csv')).stdout).toMatch(/storyId,story,author\r\n.*,1,A Tale,Wren\r\n$/);
  const moved = copyOf(site.archive);
  rmSync(site.archive, { recursive: true });
  expect((await site.run('verify', '--archive', moved)).status).toBe(0);
  expect((await site.run('catalog', '--out', file)).stderr).toContain('lacks encodings');
  expect(readFileSync(file, 'utf8')).toContain('A Hymn');
});
