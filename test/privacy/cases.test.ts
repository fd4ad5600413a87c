// The made-up archives in test/samples/private each showed a way in which something private was once published.

import { copyFileSync, existsSync, readdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { FolderLock } from '../../exporters/folder-lock.js';
import { dryRun } from '../../operations/dry-run.js';
import { catalogOf, shelf } from '../support/catalog.js';
import { codesOf, copyOf, edit, scratchFolder, writeFiles } from '../support/files.js';
import { prose } from '../support/made-up-site.js';
import { filesWith } from '../support/public-site.js';
import { exportOf, listFile, optOut, sheetOf, shelfArchive, work } from '../support/shelf-archive.js';
import { migrated, newSite } from '../support/site.js';

const sample = (name: string) => fileURLToPath(new URL(`../samples/private/${name}`, import.meta.url));
const titles = async (site) => (await shelf(site)).map((line) => line.split(' | ')[1]);

test('what a server protected is withdrawn, counted, and released only by the operator', async () => {
  const archive = copyOf(sample('site-password-folder'));
  const rules = ['members/.htaccess', 'removed/.htaccess'].map((path) => join(archive, path));
  for (const path of rules) renameSync(path, `${path}.off`);
  edit(join(archive, 'index.html'), (text) =>
    text.replace('</ul>', '<li><a href="removed/gone.html">Gone</a> by Wren - Old.</li></ul>'),
  );
  const site = await migrated(archive);
  const before = await exportOf(site, 'site', { books: false });
  expect(filesWith(before.out, /Zqdenied/)).not.toEqual([]);

  for (const path of rules) renameSync(`${path}.off`, path);
  writeFiles({ 'robots.txt': 'User-agent: *\nDisallow: /fic/s1.html' }, archive);
  const { stdout } = await site.run('migrate', archive, '--workers', '1');
  expect(stdout).toMatch(/were public are withdrawn.*refused removed\/gone.html to everyone, by removed\/.htaccess/s);
  expect(stdout).toContain(', 1 held back');
  expect(await dryRun({ archive, workers: 1 }, () => {})).toMatchObject({
    heldBack: 1,
    stories: (await site.status()).stories,
  });
  const { out, heldBack } = await exportOf(site, 'site', { out: before.out, baseUrl: 'https://example.org/' });
  expect([heldBack, filesWith(out, /Zqlocked|Zqdenied|Behind the Door/)]).toEqual([1, []]);
  expect(filesWith(out, /name="robots" content="noindex/)).toEqual([
    'r/1/1-the-lamp.html',
    'r/1/1/index.html',
    'r/1/index.html',
  ]);
  expect(readFileSync(join(out, 'sitemap.xml'), 'utf8').match(/r\/[12]\/</g)).toEqual(['r/2/<']);

  const sheet = await catalogOf({ database: site.database });
  expect(sheet.row('gone.html')).toMatchObject({ public: 'no', note: expect.stringContaining('Held back: ') });
  const { catalog } = await site.migrate(sheet.edit({ 'gone.html': { public: 'yes' }, 'm1.html': { public: 'yes' } }));
  expect(catalog).toMatchObject({
    changes: [{ column: 'public', to: 'yes' }],
    notApplied: [{ path: 'members/m1.html' }],
  });
  await exportOf(site, 'site', { out, books: false });
  expect([filesWith(out, /Zqdenied/).length, filesWith(out, /Zqlocked/)]).toEqual([1, []]);

  renameSync(rules[0], `${rules[0]}.off`);
  await site.migrate();
  expect(codesOf(await site.warnings())).toContain('now-public');
});

test('logs, form results and lists of addresses become no story', async () => {
  const { out } = await exportOf(await migrated(sample('site-server-files-published')), 'site', { books: false });
  expect(filesWith(out, /Salt Road/)).not.toEqual([]);
  expect(filesWith(out, /Mill Lane|zq(?:guest|log|errlog|subs|stats)/)).toEqual([]);
});

test('an address is redacted between underscores, and with a tag or a comment inside it', async () => {
  const { out } = await exportOf(await migrated(sample('author-address-survives')), 'site');
  expect(filesWith(out, /e-mail removed/).length).toBeGreaterThan(2);
  expect(filesWith(out, /zq(?:wren|marlow|ash)/)).toEqual([]);
});

test('the dump leaves out a review that an opted-out writer signed while logged out', async () => {
  const site = await migrated(sample('sql-keeps-signed-out-review'));
  const dumpOf = async (options = {}) => readFileSync((await exportOf(site, 'sql', options)).out, 'utf8');
  expect(await dumpOf()).toContain('Zqreview');
  const dump = await dumpOf({ exclude: listFile('author: Marlow') });
  expect([dump.includes('The Lamp'), dump.includes('Zqreview')]).toEqual([true, false]);
});

test('opt-outs add up, are stored, and name what they match; old books and comebacks are named', async () => {
  const site = await migrated(sample('guest-chapter'));
  const books = (await exportOf(site, 'html')).out;
  const [marlow, ash, out] = [listFile('author: Marlow'), listFile('author: Ash'), scratchFolder()];
  const twice = await site.run('export', 'site', '--out', out, '--workers', '1', '--exclude', marlow, '--exclude', ash);
  expect(twice.stdout).toMatch(
    /author: Marlow .* leaves out:\n {2}the pen name "Marlow"\n {2}story 2, "Salt Road" by Marlow/,
  );
  expect(filesWith(out, /Salt Road|Low Tide|Zqguest/)).toEqual([]);
  expect(await site.run('migrate', site.archive, '--catalog', marlow, '--catalog', ash)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('given twice'),
  });

  const sheet = await catalogOf({ database: site.database });
  expect(sheet.row('3.txt')).toMatchObject({ story: 'old-3', id: '3' });
  await expect(optOut(site, 'author: Marlow\nstory: old-3')).rejects.toThrow(/^Line 2 .* matches no story/);
  expect((await site.run('opt-outs', '--add', marlow, '--json')).json()).toMatchObject({ added: ['author: Marlow'] });
  const { notes } = await exportOf(site, 'site', { out, exclude: listFile('# Nobody yet\n') });
  expect(notes.map(({ code, message }) => `${code} ${/"(.*?)"/.exec(message)?.[1] ?? ''}`)).toEqual([
    'empty-list ',
    'back-in Ash',
    'back-in Low Tide',
  ]);

  await site.migrate(sheet.edit({ '1.txt': { title: 'The Lantern' }, '3.txt': { skip: 'yes' } }));
  const named = (await exportOf(site, 'html', { out: books })).notes.filter(
    ({ code }) => code === 'excluded-but-present',
  );
  expect(named.map(({ message }) => message.split(' ')[0])).toEqual([
    '1-the-lamp.html',
    '2-salt-road.html',
    '3-low-tide.html',
  ]);
  expect(filesWith(join(books), /Zqguest/)).toEqual(['1-the-lamp.html']);

  await expect(optOut(site, 'author: Ash', 'remove')).rejects.toThrow(/is not a stored opt-out/);
  expect(await optOut(site, 'Author:Marlow', 'remove')).toMatchObject({ removed: ['author: Marlow'], optOuts: [] });

  {
    using _ = FolderLock.take(out);
    await expect(exportOf(site, 'site', { out })).rejects.toThrow(/Another export is writing/);
  }
  const blocked = writeFiles({ '2-salt-road.html/in-the-way': '' });
  await expect(exportOf(site, 'html', { out: blocked })).rejects.toThrow(/cannot be written/);
  expect(readdirSync(blocked)).toContain('EXPORT-UNFINISHED.txt');
  await exportOf(site, 'html', { out: blocked, story: [1] });
  expect(existsSync(join(blocked, 'EXPORT-UNFINISHED.txt'))).toBe(false);
});

test('an older catalog changes only what was edited in it, and its decisions reach a new database', async () => {
  const site = await migrated(sample('six-stories'));
  const early = await catalogOf({ database: site.database });
  await site.migrate(
    sheetOf(
      'path,skip,title,tags',
      'fic/s2.html,yes,,',
      'fic/s3.html,,High Tide,',
      'fic/s4.html,,,restriction: members-only',
    ),
  );
  early.rows.splice(4, 1);
  const { catalog } = await site.migrate(
    early.edit({ 's6.html': { title: 'The Loft' }, 's3.html': { title: 'Neap Tide' }, 's1.html': { summary: '' } }),
  );
  expect(catalog.changes).toMatchObject([{ column: 'title', to: 'The Loft' }]);
  expect(catalog.notApplied.map(({ message }) => message)).toEqual([
    expect.stringMatching(/^1 row was deleted/),
    expect.stringMatching(/^The summary was emptied/),
    expect.stringMatching(/^The title was corrected to "High Tide" after/),
  ]);
  expect(await titles(site)).toEqual(['The Lamp', 'High Tide', 'Nine Bells', 'Paper Boats', 'The Loft']);

  const fresh = newSite(site.archive);
  await fresh.migrate((await catalogOf({ database: site.database })).save());
  expect(await fresh.checksums()).toEqual(await site.checksums());
  expect(await fresh.column(`SELECT story_id FROM story_tags WHERE name = 'members-only'`)).toEqual([4]);
});

test('on a site, decisions follow renamed pages, and a page’s successor takes neither its id nor its credit', async () => {
  const archive = copyOf(sample('six-stories'));
  const site = await migrated(
    archive,
    sheetOf(
      'path,skip,tags,author',
      'fic/s1.html,yes,,',
      'fic/s2.html,,restriction: members-only,',
      'fic/s5.html,,,Wren Hale',
    ),
  );
  for (const number of [1, 2, 3])
    renameSync(join(archive, `fic/s${number}.html`), join(archive, `fic/tale-${number}-x.html`));
  copyFileSync(sample('other.html'), join(archive, 'fic/s5.html'));
  edit(join(archive, 'index.html'), (text) =>
    text.replace(/s([123])\.html/g, 'tale-$1-x.html').replace('Paper Boats</a> by Wren', 'Fresh Snow</a> by Ash'),
  );
  await site.migrate();
  expect(await shelf(site)).toEqual([
    '2 | Salt Road | Marlow | 1:tale-2-x.html',
    '3 | Low Tide | Wren | 1:tale-3-x.html',
    '4 | Nine Bells | Marlow | 1:s4.html',
    '5 | Paper Boats | Wren Hale | 1:s5.html',
    '6 | The Attic | Marlow | 1:s6.html',
    '7 | Fresh Snow | Ash | 1:s5.html',
  ]);
  expect(codesOf(await site.warnings())).toContain('text-changed');
  expect(filesWith((await exportOf(site, 'site', { books: false })).out, /The Lamp|Salt Road/)).toEqual([]);
});

test('an opt-out’s near misses are noted: a name with an initial, a byline and a copyright line', async () => {
  const archive = shelfArchive(
    [
      work('Hers', 'Wren Hale', 'a'),
      work('Initial', 'W. Hale', 'b'),
      work('Byline', 'Unknown', 'c'),
      work('Footer', 'Ash', 'd'),
      work('Thanks', 'Ash', 'e'),
    ],
    {
      'c.html': `<p>By <b>Lark</b> and WREN&nbsp;HALE</p>${prose('c', 40)}`,
      'd.html': `${prose('d', 40)}<p>&copy; 2003 Wren Hale</p>`,
      'e.html': '<p>By the way, my thanks to Wren Hale.</p>',
    },
  );
  const { notes } = await optOut(await migrated(archive.folder, archive.reading(1)), 'Wren Hale');
  expect(notes.map(({ code, message }) => `${code} ${/"(.*?)"/.exec(message)[1]}`)).toEqual([
    'near-miss W. Hale',
    'near-miss Byline',
    'near-miss Footer',
  ]);
});
