import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { FORMATS } from '../../sources/registry.js';
import { AUTOMATED_ARCHIVE, codesOf, copyOf, generated, settingsFile, writeFiles } from '../support/files.js';
import { readArchive } from '../support/pages.js';
import { migrated, newSite } from '../support/site.js';

const example = (name: string) => fileURLToPath(new URL(`../../docs/examples/${name}`, import.meta.url));

test('an Automated Archive backup with hand edits', async () => {
  const site = await migrated(AUTOMATED_ARCHIVE, {
    config: settingsFile({ markers: { storyStart: '<!-- story start -->' } }),
  });
  expect(site.result).toMatchObject({ files: { total: 4, loaded: 2, failed: 2 }, stories: 2 });
  expect(await site.query('SELECT * FROM stories JOIN story_versions USING (story_id)')).toMatchObject([
    {
      title: "The Keeper's Stair",
      summary: 'One; two\nthree',
      rating_code: 'PG',
      time_submitted: '2003-01-27 00:00:00',
    },
    { title: 'Plain', rating_code: 'NR', time_submitted: '1999-01-02 00:00:00', pen_name_id: 3 },
    { title: 'Elsewhere', is_published: 0, time_submitted: null, pen_name_id: 1 },
    { title: 'Gone', is_published: 0 },
  ]);
  expect(await site.column('SELECT chapter_body FROM chapter_content')).toEqual([
    '<p>Up the stair.</p>',
    '<p>One &lt; two &amp; &lt;b&gt;<br>\nsame paragraph</p>\n<p>Café.</p>',
  ]);
  expect(await site.column('SELECT username FROM users WHERE user_id > 1 ORDER BY user_id')).toEqual([
    'Wren',
    'Zoë',
    'Wren (2)',
  ]);
  expect(await site.column('SELECT name FROM story_tags')).toEqual([
    'Drama',
    "It's Complicated",
    'Keeper/Miller',
    'http://elsewhere.example.org/tale.html',
  ]);
  expect(codesOf(await site.failures())).toEqual(['bad-record', 'missing-file']);
  expect(codesOf(await site.warnings())).toEqual(['bad-date', 'external-link', 'unknown-field']);
  expect((await readArchive(AUTOMATED_ARCHIVE, { tagFields: { Mood: 'mood' } })).story[1].tags).toEqual([
    { kind: 'mood', name: 'Dry' },
  ]);
});

test.each(Object.keys(FORMATS))('a %s sample is detected, loads and verifies', async (format) => {
  const site = await migrated(await generated(40, { format, broken: 3 }));
  expect(site.result).toMatchObject({ state: 'finished', files: { total: 40, failed: 3 }, warnings: 0 });
  expect(await site.verify()).toMatchObject({ files: { compared: 37, failed: 3 }, differences: [] });
});

test('the manual’s adapter works, and is remembered', async () => {
  const site = await migrated(copyOf(example('csv-archive')), { config: example('csv-settings.json') });
  expect(await site.column('SELECT title FROM story_versions')).toEqual(['Salt, and a Lantern']);
  expect(await site.column('SELECT chapter_title FROM chapter_content')).toEqual(['Setting Out', 'Coming Home']);
  expect(await site.migrate()).toMatchObject({ stories: 1, processed: 0 });
  expect((await site.verify()).differences).toEqual([]);
});

test('an adapter’s mistakes are bad records that say what is wrong', async () => {
  const records = [
    { kind: 'house', code: 'H', name: 'H' },
    { kind: 'author', key: 'a', name: 'A', joined: 'yesterday' },
    { kind: 'story', key: 's', houseCode: 'H', authorKey: 'a', title: 'T' },
  ];
  const folder = writeFiles({
    'adapter.mjs': `export default { name: 'x', looksFor: 'x', detect: () => true, parse() {}, records: () => ${JSON.stringify(records)} }`,
  });
  const site = await migrated(folder, { config: settingsFile({ adapter: `${folder}/adapter.mjs` }) });
  expect((await site.failures()).map(({ message }) => message)).toEqual([
    expect.stringContaining('its joined is not written as'),
    expect.stringContaining('its author "a" was not listed before it'),
  ]);
});

test('a folder of no known format is told what was looked for, and no database is made', async () => {
  const site = newSite(writeFiles({ 'notes.sql': 'SELECT 1;' }));
  await expect(site.migrate()).rejects.toThrow(/links\.db.*ARCHIVE_DB\.pl.*\.sql/);
  await expect(site.query('SELECT 1')).rejects.toThrow(/Unknown database/);
});
