import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { parse as parseCsv } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { CutTally } from '../../operations/account/cut-tally.js';
import { listCuts, listInventory } from '../../operations/account/listings.js';
import { dryRun } from '../../operations/dry-run.js';
import { run } from '../support/command.js';
import { AUTOMATED_ARCHIVE, copyOf, edit, scratchFolder, settingsFile, writeFiles } from '../support/files.js';
import { tarOf, zipOf } from '../support/packing.js';
import { DATA, linkLine, page, REVIEW_LINK, readArchive, storyFiles } from '../support/pages.js';

process.env.XDG_CACHE_HOME = scratchFolder();

const GIF = Buffer.from('GIF89a\x01\0\x01\0\0\0\0;', 'latin1');
const NOTE = 'My thanks go to everyone who waited so long for this chapter.';
const mail = (name: string) =>
  `From ${name}@example.org Mon Mar  7 10:00:00 2005\nFrom: ${name}\nSubject: Tea\n\nNo.\n\n`;

async function inventory(archive: string, options = {}) {
  const rows = [];
  for await (const row of await listInventory({ archive, workers: 1, ...options })) rows.push(row);
  return rows;
}
const fatesOf = (rows) => Object.fromEntries(rows.map(({ path, fate }) => [path, fate]));

describe('a backup with a little of everything', async () => {
  const lines = ['tale1.html', 'TALE2.html', 'tale3.html', 'gone.html'].map((file, at) =>
    linkLine({ id: at + 1, file }),
  );
  const EXTRAS = {
    'schnoogle/authors/Tale1.html': ['unread', page()],
    'schnoogle/authors/map.gif': ['picture', GIF],
    'schnoogle/authors/spare.gif': ['picture', GIF],
    'schnoogle/authors/.draft.html': ['unread', page()],
    'schnoogle/authors/.htpasswd': ['private', 'ada:x'],
    'schnoogle/authors/.DS_Store': ['asset', 'x'],
    'schnoogle/authors/site.css': ['asset', 'p {}'],
    'schnoogle/authors/tale.doc': ['unread', Buffer.from('d0cf11e0a1b11ae1', 'hex')],
    'schnoogle/authors/=list.txt': ['private', mail('ada') + mail('bo')],
    'schnoogle/authors/all.zip': ['packed', zipOf({ 'tale.txt': 'Text', 'cover.gif': GIF })],
    'schnoogle/authors/old.tgz': ['packed', gzipSync(await tarOf({ 'old/tale.html': page() }))],
    'stale/tale1.html': ['skipped', page()],
  };
  const files = {
    ...storyFiles([page({ body: '<p>A map: <img src="map.gif"></p>' }), page(), ''], lines),
    ...Object.fromEntries(Object.entries(EXTRAS).map(([path, [, content]]) => [path, content])),
  };
  const FATES = {
    [`schnoogle/${DATA}/links.db`]: 'index',
    [`schnoogle/${DATA}/categories.db`]: 'index',
    'schnoogle/authors/tale1.html': 'chapter',
    'schnoogle/authors/tale2.html': 'chapter',
    'schnoogle/authors/tale3.html': 'failed',
    'schnoogle/authors/all.zip/tale.txt': 'unread',
    'schnoogle/authors/all.zip/cover.gif': 'picture',
    'schnoogle/authors/old.tgz/old/tale.html': 'unread',
    ...Object.fromEntries(Object.entries(EXTRAS).map(([path, [fate]]) => [path, fate])),
  };
  const config = settingsFile({ ignore: ['stale'] });
  const folder = writeFiles(files);
  const rows = await inventory(folder, { config });

  test('has each file once, with its fate and a true reason', () => {
    expect(fatesOf(rows)).toEqual(FATES);
    expect(rows).toHaveLength(Object.keys(FATES).length);
    const row = (name: string) => rows.find(({ path }) => path.endsWith(`authors/${name}`));
    expect(row('tale2.html')).toMatchObject({ bytes: page().length, storyId: 1 });
    expect(row('all.zip/tale.txt')).toMatchObject({ bytes: 4, storyId: null });
    expect(['tale3.html', 'map.gif', 'spare.gif', 'Tale1.html'].map((name) => row(name).reason)).toEqual([
      'The file is empty.',
      'A chapter shows it, and it is stored.',
      'It is a picture that no chapter shows, so it is not stored.',
      'It is a web page that no index names.',
    ]);
  });

  test('has a summary whose counts add up to the whole, and that names what is left', async () => {
    const { inventory: counts, leftBehind } = await dryRun({ archive: folder, config, workers: 1 }, () => {});
    expect(counts.total).toBe(rows.length);
    for (const [fate, count] of Object.entries(counts.fates))
      expect(
        rows.filter((row) => row.fate === fate),
        fate,
      ).toHaveLength(count);
    expect(Object.fromEntries(leftBehind.map(({ what, count }) => [what, count]))).toEqual({
      mailboxes: 1,
      'story files that no index names': 1,
      'other text that was not read': 1,
      'pictures that no chapter shows': 1,
      'packed files that were not opened': 2,
      'Word, PDF and like documents that no index names': 1,
      'private files, such as logs, form results and lists of addresses': 1,
    });
  });

  test('is the same when packed, with what lies beside its folder or cannot be unpacked', async () => {
    const inside = Object.fromEntries(Object.entries(files).map(([path, content]) => [`backup/${path}`, content]));
    const tar = await tarOf({ ...inside, '__MACOSX/._backup': 'x', 'backup/pipe': { type: 'fifo' } });
    const packed = await inventory(join(writeFiles({ 'all.tar': tar }), 'all.tar'), { config });
    expect(packed.slice(0, rows.length)).toEqual(rows);
    expect(fatesOf(packed.slice(rows.length))).toEqual({ pipe: 'unread', '../__MACOSX/._backup': 'asset' });
  });

  test('is listed by the command as CSV, one fate at a time, with no server', async () => {
    const { stdout } = await run([
      'inventory',
      folder,
      '--config',
      config,
      '--csv',
      '--fate',
      'private',
      '--workers',
      '1',
    ]);
    expect(parseCsv(stdout, { bom: true, columns: true })).toMatchObject([
      { path: 'schnoogle/authors/.htpasswd', bytes: '5', storyId: '' },
      { path: 'schnoogle/authors/=list.txt', reason: 'It is a mailbox, so it is not stored.' },
    ]);
  });
});

test('links, an opened packed file and what is outside the archive’s folder are all accounted for', async () => {
  const dump = `INSERT INTO fanfiction_stories (sid, title, uid, validated) VALUES (1,'Low Tide',1,1);
INSERT INTO fanfiction_chapters (chapid, sid, inorder, uid, storytext) VALUES (1,1,1,1,'');\n`;
  const folder = writeFiles({
    'db.zip': zipOf({ 'site.sql': dump }),
    'disk/text': 'The ferry left.',
    'stories/1/.keep': '',
  });
  symlinkSync('../../disk/text', join(folder, 'stories/1/1.txt'));
  symlinkSync('nowhere', join(folder, 'broken'));
  expect(fatesOf(await inventory(folder))).toEqual({
    'db.zip': 'packed',
    'db.zip/site.sql': 'index',
    'disk/text': 'chapter',
    'stories/1/1.txt': 'copy',
    'stories/1/.keep': 'asset',
    broken: 'unread',
  });
});

describe('cuts', () => {
  const ending = (extra = '') =>
    `<!-- footerstart -->${REVIEW_LINK}<hr><p><a href="/">Home</a> | <a href="/a">Authors</a></p>${extra}`;
  const folder = writeFiles(storyFiles([page({ ending: ending() }), page({ ending: ending(`<p>${NOTE}</p>`) })]));

  test('has each passage once, prose before menus, and nothing that the index stores', async () => {
    const cuts = await listCuts({ archive: folder, workers: 1 });
    expect(cuts[0]).toEqual({
      text: NOTE,
      count: 1,
      reason: 'It is in the page’s footer.',
      example: 'schnoogle/authors/tale2.html',
    });
    expect(cuts.filter(({ text }) => text === 'Home | Authors')).toMatchObject([{ count: 2 }]);
    expect(cuts.map(({ text }) => text).join()).not.toMatch(/Wren|A Tale/);
  });

  test('takes no menu or dateline for prose, and leaves out a comment that is stored', () => {
    const tally = new CutTally();
    const menu = 'Home | all the stories | all the writers | send us one | about this site';
    const others = [
      menu,
      'Date and time of the last update was 12:55 on 12 March 2013',
      'What a lovely story this is, and I want more of it.',
    ];
    const notice = 'All of the stories here belong to the people who wrote them, and to nobody else at all.';
    tally.add(
      [notice, ...others].map((text) => ({ text, reason: '' })),
      'a.html',
      40,
    );
    tally.add([{ text: NOTE, reason: '' }], 'b.html');
    tally.dropStored(`<p>${others[2]}</p>`);
    expect(tally.counts()).toEqual({ passages: 4, prose: 2 });
    expect(tally.mostWorryingFirst().map(({ text }) => text)).toEqual([NOTE, notice, ...others.slice(0, 2)]);
  });

  test('site.keep brings one back, on its own side of the text', async () => {
    const { chapter } = await readArchive(folder, { site: { keep: ['everyone who waited'] } });
    expect(chapter.map(({ read }) => read.body)).toEqual(['<p>The story.</p>', `<p>The story.</p>\n<p>${NOTE}</p>`]);
    expect(JSON.stringify(chapter[1].read.cuts)).not.toContain(NOTE);
    const archive = copyOf(AUTOMATED_ARCHIVE);
    edit(
      join(archive, 'archive/5/stair.html'),
      () => `<html><body><p>Menu<p>${NOTE}<!-- start --><p>Text</p></body></html>`,
    );
    const settings = { markers: { storyStart: ['<!-- start -->'] }, site: { keep: [NOTE] } };
    expect(
      (await readArchive(archive, settings)).chapter.find(({ path }) => path.endsWith('stair.html')).read,
    ).toMatchObject({
      body: `<p>${NOTE}</p>\n<p>Text</p>`,
      cuts: [{ text: 'Menu' }],
    });
  });
});
