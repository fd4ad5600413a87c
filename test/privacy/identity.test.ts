import { copyFileSync, readFileSync, renameSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { saveWork } from '../../operations/saved-work/save.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { catalogOf, shelf } from '../support/catalog.js';
import { codesOf, edit, scratch, scratchFolder, writeFiles } from '../support/files.js';
import { prose } from '../support/made-up-site.js';
import { filesIn, filesWith } from '../support/public-site.js';
import { exportOf, listFile, optOut, sheetOf, shelfArchive, wordOf, work } from '../support/shelf-archive.js';
import { migrated, newSite } from '../support/site.js';
import { holdAt } from '../support/strike.js';

/** The first planted word that a reader meets who asks for this page of an exported site. */
function wordAt(out: string, path: string) {
  const page = readFileSync(join(out, path), 'utf8');
  const [, next] =
    /http-equiv="refresh" content="0; url=([^"]+)"/.exec(page) ?? /id="start" href="([^"]+)"/.exec(page) ?? [];
  return next ? wordAt(out, posix.join(posix.dirname(path), next)) : /Zq\w+/.exec(page)[0];
}

const withoutNotes = ({ rows }) => rows.map(({ id, public: _, check, ...cells }) => cells);

test('a better reading joins, parts, credits and drops stories, and every address and decision stays with its text', async () => {
  const archive = shelfArchive([
    work('Tide 1', 'Magazine', 'a1'),
    work('Tide 2', 'Magazine', 'a2'),
    work('Tide 3', 'Magazine', 'a3'),
    work('Two in One', 'Ash', 'b1 b2', { url: 'b.html' }),
    work('Out of Step', 'Ash', 'c1 c3'),
    work('Step 2', 'Ash', 'c2'),
    work('Visitors', 'Unknown', 'log'),
    work('Locked 1', 'Lark', 'd1'),
    work('Locked 2', 'Lark', 'd2'),
    work('Kite', 'The Kite', 'e1'),
    work('Gone 1', 'Quill', 'f1'),
    work('Gone 2', 'Unknown', 'f2'),
    work('Late Start', 'Ash', 'g2'),
  ]);
  const site = await migrated(archive.folder, {
    ...archive.reading(1),
    ...sheetOf(
      'path,title,author,tags,rating',
      'a2.html,The Ebb,,,',
      'b1.html,,,,R',
      'd2.html,,,restriction: members-only,',
      'e1.html,,Finch,,',
    ),
  });
  await optOut(site, 'author: Quill');
  const oldSheet = await catalogOf({ database: site.database });
  const before = await exportOf(site, 'site', { books: false, forwardingPages: true });
  const published = [...filesIn(before.out).keys()].filter(
    (path) => /^r\/|^\w+\.html$/.test(path) && path !== 'index.html',
  );
  const words = published.map((path) => [path, wordAt(before.out, path)]);

  archive.list([
    work('The Tide', 'Wren', 'a1 a2 a3'),
    work('One', 'Ash', 'b1'),
    work('Two', 'Ash', 'b2'),
    work('In Step', 'Ash', 'c1 c2 c3'),
    work('Locked', 'Lark', 'd1 d2'),
    work('Kite', 'Kite Club', 'e1'),
    work('Gone', 'Q. Pen', 'f1 f2'),
    work('Whole', 'Ash', 'g1 g2', { url: 'log.html' }),
  ]);
  writeFiles({ 'g1.html': prose(wordOf('g1'), 3) }, archive.folder);
  // As a database of the last release, and with a crash when half of it is planned.
  await site.query('UPDATE ficferry_run SET read_by = NULL');
  const hold = holdAt(scratch, 'mid-enumeration');
  const command = site.start(['migrate', site.archive, '--workers', '0'], hold.env);
  await hold.reached;
  command.signalGroup('SIGKILL');
  await command.ended;
  const result = await site.migrate();

  const AFTER = [
    '1 | The Tide | Wren | 1:a1.html 2:a2.html 3:a3.html',
    '4 | One | Ash | 1:b1.html',
    '8 | Locked | Lark | 1:d1.html 2:d2.html',
    '10 | Kite | Finch | 1:e1.html',
    '11 | Gone | Q. Pen | 1:f1.html 2:f2.html',
    '14 | Two | Ash | 1:b2.html',
    '15 | In Step | Ash | 1:c1.html 2:c2.html 3:c3.html',
    '16 | Whole | Ash | 1:g1.html 2:g2.html',
  ];
  expect(await shelf(site)).toEqual(AFTER);
  expect(result).toMatchObject({ heldBack: 1, withdrawn: [{ title: 'Visitors' }, { title: 'Locked' }] });
  expect(codesOf(await site.warnings())).toEqual(['held-back', 'left-index']);
  expect(await site.column('SELECT rating_code FROM stories WHERE story_id IN (4, 14)')).toEqual(['R', 'R']);
  expect(await site.column('SELECT chapter_title FROM chapter_content WHERE chapter_id = 2')).toEqual(['The Ebb']);
  expect(await site.column('SELECT COUNT(*) FROM chapter_content')).toEqual([16]);
  expect((await site.verify()).differences).toEqual([]);

  const { out } = await exportOf(site, 'site', { books: false, forwardingPages: true, out: before.out });
  const isWithdrawn = /Zq(?:log|d\d|f\d)q/;
  const still = words.filter(([, word]) => !isWithdrawn.test(word));
  expect(still.length).toBeGreaterThan(20);
  expect(still.map(([path]) => [path, wordAt(out, path)])).toEqual(still);
  expect(filesWith(out, isWithdrawn)).toEqual([]);
  // The page that was dropped is now read as another story's own page.
  expect(wordAt(out, 'r/7/index.html')).toBe(wordOf('g1'));

  // Lists that were written before: a story since joined, one since parted, and a pen name that has no story left.
  for (const [line, ids] of [
    ['story: 2', [1, 2]],
    ['story: 4', [4, 14]],
    ['author: Magazine', [1, 2, 3]],
  ] as const) {
    const { optOuts } = await exportOf(site, 'redirects', { exclude: listFile(line) });
    expect(optOuts[1].stories.map(({ id }) => id)).toEqual(ids);
  }

  // A catalog as that release wrote it changes its one edited cell, and does not bring the old reading back.
  oldSheet.rows.splice(0, Number.POSITIVE_INFINITY, ...withoutNotes(oldSheet).map((row) => ({ ...row, tags: '' })));
  const { catalog } = await site.migrate(
    oldSheet.edit({ 'c2.html': { chapter_title: 'Second' }, 'c3.html': { position: '0' } }),
  );
  expect(catalog).toMatchObject({ changes: [{ column: 'chapter_title' }], notApplied: [{ path: 'c3.html' }] });
  expect(await shelf(site)).toEqual(AFTER);

  const out2 = join(scratchFolder(), 'saved');
  await withLedger(site, {}, ({ db }) => saveWork(db, out2, new AbortController().signal));
  const restored = await migrated(site.archive, { restore: out2 });
  expect(await restored.checksums()).toEqual(await site.checksums());

  await site.migrate((await catalogOf({ database: site.database })).edit({ 'log.html': { public: 'yes' } }));
  expect(await shelf(site)).toEqual([...AFTER, '17 | Visitors | Unknown | 1:log.html']);
  expect((await site.status()).heldBack).toBeUndefined();
});

test('ids and decisions follow files that are renamed, edited or swapped, and not the text that takes a path', async () => {
  const archive = shelfArchive([
    work('Skipped', 'Wren', 'a'),
    work('Locked', 'Wren', 'b'),
    work('Serial', 'Ash', 'c1 c2 c3'),
    work('Left', 'Ash', 'd'),
    work('Right', 'Lark', 'e'),
    work('Ousted', 'Lark', 'f'),
  ]);
  const fileOf = (name: string) => join(archive.folder, `${name}.html`);
  const site = await migrated(archive.folder, {
    ...archive.reading(1),
    ...sheetOf(
      'path,skip,tags,title,author,position',
      'a.html,yes,,,,',
      'b.html,,restriction: members-only,,,',
      'c3.html,,,,,0',
      'd.html,,,Mended,,',
      'f.html,,,,Finch,',
    ),
  });
  const older = await catalogOf({ database: site.database });
  const saved = join(scratchFolder(), 'saved');
  expect((await site.run('save', '--out', saved)).stdout).toContain('5 corrections');

  for (const name of ['a', 'b', 'c1', 'c3']) archive.rename(`${name}.html`, `new/${name}x.html`);
  for (const name of ['ax', 'bx']) edit(fileOf(`new/${name}`), (text) => `<a href="new/">Back to the list</a>${text}`);
  renameSync(fileOf('d'), fileOf('was-d'));
  renameSync(fileOf('e'), fileOf('d'));
  renameSync(fileOf('was-d'), fileOf('e'));
  writeFiles({ 'f.html': prose('Zqsnowq', 3) }, archive.folder);
  copyFileSync(fileOf('new/ax'), fileOf('copy'));
  archive.list([
    ...archive.works.slice(0, 3),
    work('Left', 'Ash', 'e'),
    work('Right', 'Lark', 'd'),
    work('Snow', 'Ash', 'f'),
  ]);
  await site.migrate();
  const AFTER = [
    '2 | Locked | Wren | 1:bx.html',
    '3 | Serial | Ash | 1:c3x.html 2:c1x.html 3:c2.html',
    '4 | Mended | Ash | 1:e.html',
    '5 | Right | Lark | 1:d.html',
    '6 | Ousted | Finch | 1:f.html',
    '7 | Snow | Ash | 1:f.html',
  ];
  expect(await shelf(site)).toEqual(AFTER);
  expect(await site.warnings()).toContainEqual(expect.objectContaining({ code: 'text-changed', path: 'f.html' }));
  expect((await site.verify()).differences).toEqual([]);

  // The older catalog's row is about the text that d.html held then.
  archive.list([...archive.works, work('A Copy', 'Wren', 'copy')]);
  expect(await site.migrate(older.edit({ 'd.html': { summary: 'Of the left.' } }))).toMatchObject({ heldBack: 1 });
  expect(await site.column(`SELECT story_id FROM story_versions WHERE summary <> ''`)).toEqual([4]);
  const { out } = await exportOf(site, 'site', { books: false, forwardingPages: true });
  expect(filesWith(out, /Zq[ab]q/)).toEqual([]);
  expect(['c1.html', 'r/6/index.html', 'r/7/index.html'].map((path) => wordAt(out, path))).toEqual([
    wordOf('c1'),
    wordOf('f'),
    'Zqsnowq',
  ]);

  // Another volunteer has the work as it was saved, and the archive as it is now.
  archive.list(archive.works.slice(0, -1));
  const other = newSite(archive.folder);
  await other.migrate({ restore: saved });
  expect(await shelf(other)).toEqual(AFTER.filter((line) => !line.includes('Ousted')));
  expect(await other.migrate({ restore: saved })).toMatchObject({ processed: 0 });
  await expect(site.migrate({ restore: saved })).rejects.toThrow(/needs an empty one/);
  edit(saved, (text) => text.replace('Mended', 'Minded'));
  await expect(other.migrate({ restore: saved })).rejects.toThrow(/has been changed/);
  await expect(other.migrate({ restore: fileOf('f') })).rejects.toThrow(/is not saved work/);
});
