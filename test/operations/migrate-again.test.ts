import { readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { TARGET_TABLES } from '../../migrations/index.js';
import { query } from '../support/database.js';
import { codesOf, copyOf, edit, generated, SAMPLE, settingsFile, writeFiles } from '../support/files.js';
import { CATEGORIES, DATA, HEADER, linkLine, page, storyFiles } from '../support/pages.js';
import { migrated, newSite, shared } from '../support/site.js';

const LINKS = `schnoogle/${DATA}/links.db`;
const threeChapters = () =>
  migrated(writeFiles(storyFiles([1, 2, 3].map((number) => page({ body: `<p>Chapter ${number}.</p>` })))));
const pathOf = (site, number: number) => join(site.archive, `schnoogle/authors/tale${number}.html`);
const asFresh = async (site, options = {}) => (await migrated(site.archive, options)).checksums();

test('on an unchanged archive, even a copied one, no loaded file is parsed and no target row is written', async () => {
  const site = await migrated(SAMPLE);
  const triggers = TARGET_TABLES.flatMap((table) =>
    ['INSERT', 'UPDATE', 'DELETE'].map(
      (act) =>
        `CREATE TRIGGER ${table}_${act} AFTER ${act} ON ${table} FOR EACH ROW INSERT INTO writes SELECT '${act} ${table}' FROM DUAL WHERE ${act === 'UPDATE' && table.endsWith('_values') ? 'FALSE' : 'TRUE'}`,
    ),
  );
  await site.query(`CREATE TABLE writes (what TEXT); ${triggers.join(';')}`);
  const before = await site.checksums();
  expect(await site.migrate()).toEqual({ ...site.result, processed: site.result.files.failed });
  expect(await site.migrate({ archive: copyOf(SAMPLE) })).toMatchObject({ processed: site.result.files.failed });
  expect(await site.column('SELECT what FROM writes')).toEqual([]);
  expect(await site.checksums()).toEqual(before);
});

test('an edit is seen even when the size and the time are the same', async () => {
  const site = await threeChapters();
  const { atime, mtime } = statSync(pathOf(site, 2));
  edit(pathOf(site, 2), (text) => text.replace('PG-13', 'NC-17'));
  utimesSync(pathOf(site, 2), atime, mtime);
  expect(await site.migrate()).toMatchObject({ processed: 1 });
  expect(await site.column('SELECT rating_code FROM stories')).toEqual(['NC-17']);
  expect(await site.checksums()).toEqual(await asFresh(site));
});

test('an added file takes the next id and its place, and index changes need no parsing', async () => {
  const site = await threeChapters();
  writeFiles({ 'schnoogle/authors/prologue.html': page() }, site.archive);
  edit(
    join(site.archive, LINKS),
    (text) =>
      `${linkLine({ id: 9, file: 'prologue.html' })}\n${text.replace('A Tale 02', 'Renamed').replaceAll('|5|', '|6|')}`,
  );
  expect(await site.migrate()).toMatchObject({ processed: 1 });
  expect(
    (
      await site.query(
        'SELECT chapter_id, sort_order, hits, chapter_title FROM chapters JOIN chapter_content USING (chapter_id) ORDER BY 2',
      )
    ).map(Object.values),
  ).toEqual([
    [4, 1, 5, ''],
    [1, 2, 6, ''],
    [2, 3, 6, 'Renamed'],
    [3, 4, 6, ''],
  ]);
  expect((await site.verify()).differences).toEqual([]);
});

test.each<[string, string, (site) => void]>([
  [
    'leaves the index',
    'left-index',
    (site) => edit(join(site.archive, LINKS), (text) => text.replace(/^2\|.*\n/m, '')),
  ],
  ['goes missing', 'kept-earlier-copy', (site) => rmSync(pathOf(site, 2))],
  [
    'is cut short',
    'kept-earlier-copy',
    (site) => edit(pathOf(site, 2), (text) => text.slice(0, text.indexOf(' 2.</p>'))),
  ],
])('a loaded file that %s keeps its rows, with a warning until it is back', async (_, code, damage) => {
  const site = await threeChapters();
  const [before, original] = [await site.checksums(), copyOf(site.archive)];
  damage(site);
  expect(await site.migrate()).toMatchObject({ files: { loaded: 3, failed: 0 } });
  expect(await site.warnings()).toMatchObject([{ code, path: 'schnoogle/authors/tale2.html' }]);
  expect(await site.checksums()).toEqual(before);
  expect(await site.verify()).toMatchObject({ differences: [], files: { compared: 2, kept: 1 } });
  expect(await site.migrate({ archive: original })).toMatchObject({ warnings: 0 });
  expect(await site.checksums()).toEqual(before);
});

test('chapters that left the index keep their order through later changes', async () => {
  const site = await migrated(writeFiles(storyFiles(Array(5).fill(page()))));
  const orderAfter = async (change: (text: string) => string) => {
    edit(join(site.archive, LINKS), change);
    await site.migrate();
    return site.column('SELECT chapter_id FROM chapters WHERE story_id = 1 ORDER BY sort_order');
  };
  expect(await orderAfter((text) => text.replace(/^1\|.*\n/m, ''))).toEqual([1, 2, 3, 4, 5]);
  expect(await orderAfter((text) => text.replace(/^4\|.*\n/m, '').replace('tale5', 'TALE5'))).toEqual([1, 2, 3, 4, 5]);
  writeFiles({ 'schnoogle/authors/tale2a.html': page() }, site.archive);
  expect(await orderAfter((text) => `${text}${linkLine({ id: 6, file: 'tale2a.html' })}\n`)).toEqual([
    1, 2, 6, 3, 4, 5,
  ]);
  expect(
    await orderAfter(
      (text) => `${text}${linkLine({ id: 1, category: 'Wren' })}\n${linkLine({ id: 4, category: 'Wren' })}\n`,
    ),
  ).toEqual([2, 6, 3, 5]);
  expect((await site.verify()).differences).toEqual([]);
});

test('a single house keeps its code in a new folder, and a late pause does not hold up the next run', async () => {
  const site = await migrated(join(writeFiles(storyFiles([page()])), 'schnoogle'));
  const [before, copy] = [await site.checksums(), copyOf(site.archive)];
  await site.run('pause');
  edit(join(copy, 'authors/tale1.html'), (text) => `${text}\n`);
  expect(await site.migrate({ archive: copy })).toMatchObject({ state: 'finished', processed: 1 });
  expect(await site.checksums()).toEqual(before);
});

test('retry runs just the chosen failures, index lines included', async () => {
  const site = await migrated(copyOf(SAMPLE));
  const [missing, empty] = [
    'astronomytower.org/authors/writer32/DD02.html',
    'thedarkarts.org/authors/writer33/DE02.html',
  ];
  writeFiles(
    {
      [missing]: page(),
      [empty]: page({ header: HEADER.replace('PG-13', 'NC-17') }),
      'thedarkarts.org/authors/writer36/DH01.html': page(),
      'schnoogle.com/authors/new.html': page(),
    },
    site.archive,
  );
  expect(await site.retry({ paths: [`./${missing}`] })).toMatchObject({ processed: 1, files: { failed: 4 } });
  expect(await site.retry({ code: 'empty-file' })).toMatchObject({ processed: 1, files: { failed: 3 } });
  expect(await site.retry({ match: '**/writer36/*.html' })).toMatchObject({ processed: 1, stories: 38 });
  await expect(site.retry({ paths: [missing] })).rejects.toThrow(/not among the failed files/);
  expect(await site.checksums()).toEqual(await asFresh(site));
  edit(join(site.archive, 'schnoogle.com', DATA, 'links.db'), (text) =>
    text.replace('9999|half a record', linkLine({ file: 'new.html', category: 'Writer_6' })),
  );
  expect(await site.retry({ code: 'bad-record' })).toMatchObject({
    processed: 1,
    stories: 39,
    files: { total: 107, failed: 1 },
  });
});

test('changed settings redo what they affect, and are remembered', async () => {
  const site = await migrated(
    writeFiles(
      storyFiles([
        page({ header: HEADER.replace('PG-13', 'Teen').replace('Drama', 'Dramma').replace('Spoilers', 'Books') }),
      ]),
    ),
  );
  expect(codesOf(await site.warnings())).toEqual(['unknown-label', 'unknown-rating']);
  const aliases = { ratings: { Teen: 'PG-13' }, genres: { Dramma: 'Drama' } };
  expect(await site.migrate({ config: settingsFile({ aliases }) })).toMatchObject({ processed: 0, warnings: 1 });
  const config = settingsFile({ aliases, labels: { spoilers: ['Books'] } });
  expect(await site.migrate({ config })).toMatchObject({ processed: 1, warnings: 0 });
  expect(await site.migrate()).toMatchObject({ processed: 0, warnings: 0 });
  expect(await site.column('SELECT rating_code FROM stories')).toEqual(['PG-13']);
  expect(await site.checksums()).toEqual(await asFresh(site, { config }));
});

test('users follow forum ids and names as they change hands', async () => {
  const authors = (names: string[]) => ({
    [`schnoogle/${DATA}/categories.db`]: names.map((name, at) => `${at}|A${at}|||||||${name}\n`).join(''),
  });
  const pages = (ids: number[]) =>
    storyFiles(
      ids.map((id) => page().replace('userid=7', `userid=${id}`)),
      ids.map((_, at) => linkLine({ id: at + 1, category: `A${at}` })),
    );
  const site = await migrated(writeFiles({ ...pages([7, 7, 8]), ...authors(['Ash', 'Birch', 'Ash']) }));
  expect(await site.column('SELECT username FROM users WHERE user_id > 1 ORDER BY user_id')).toEqual([
    'Ash',
    'Ash (2)',
  ]);
  writeFiles({ ...pages([7, 8, 8]), ...authors(['Birch', 'Ash', 'Cedar']) }, site.archive);
  await site.migrate();
  expect(await site.column('SELECT user_id FROM pen_names ORDER BY pen_name_id')).toEqual([2, 3, 3]);
  expect(await site.checksums()).toEqual(await asFresh(site));
});

test('another archive is refused and changes nothing', async () => {
  const site = await migrated(await generated(30));
  const all = [...TARGET_TABLES, 'ficferry_run', 'ficferry_records', 'ficferry_files'];
  const before = await site.checksums(all);
  await expect(site.migrate({ archive: await generated(600, { seed: 2 }) })).rejects.toThrow(
    /holds another archive \(only 0 of its 30 files/,
  );
  await expect(site.migrate({ archive: await generated(30, { format: 'efiction' }) })).rejects.toThrow(
    /holds another archive \(of the format links/,
  );
  expect(await site.checksums(all)).toEqual(before);
});

test('someone else’s tables are refused and left alone', async () => {
  const site = newSite(SAMPLE);
  await query(shared.mariadb, `CREATE DATABASE ${site.name}; CREATE TABLE ${site.name}.users (name TEXT)`);
  await expect(site.migrate()).rejects.toThrow(/did not make \(users\)/);
  expect(await site.column('SHOW TABLES')).toEqual(['users']);
});

test('a 10 MB chapter loads under the stock packet limit, and one over it fails alone', async () => {
  const large = page({ body: `<p>${'ten bytes '.repeat(1_000_000)}</p>` });
  const overPacket = Buffer.from(page({ body: '\x93 '.repeat(5_000_000) }), 'latin1');
  const site = await migrated(
    writeFiles({ ...storyFiles([large, overPacket, page()]), [`schnoogle/${DATA}/categories.db`]: CATEGORIES }),
  );
  expect(await site.column('SELECT word_count FROM chapter_versions')).toEqual([2_000_000, 2]);
  expect(await site.failures()).toMatchObject([
    { code: 'too-large', message: expect.stringContaining('max_allowed_packet') },
  ]);
  expect((await site.verify()).differences).toEqual([]);
  expect(readFileSync(pathOf(site, 1), 'utf8')).toContain(
    (await site.column('SELECT chapter_body FROM chapter_content'))[0],
  );
});
