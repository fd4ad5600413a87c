import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { escape as literal } from 'mysql2';
import { settingsFile, writeFiles } from './files.js';
import { png } from './pictures.js';
import { migrated } from './site.js';

const RUN = 'window.ran=1';
export const ATTACK = `</script></title><script>${RUN}</script><img src=x onerror="${RUN}"><svg onload="${RUN}"></svg>"'><a href="javascript:${RUN}">Click me</a>`;
const TYPED = ATTACK.replaceAll('<', '&lt;');
const DAY = '2005-03-04 05:06:07';
export const FILLERS = 40;

const table = (name: string, rows: object[]) =>
  `CREATE TABLE fanfiction_${name} (${Object.keys(rows[0]).map((column) => `\`${column}\` text`)});
INSERT INTO fanfiction_${name} VALUES ${rows.map((row) => `(${Object.values(row).map((value) => literal(value))})`)};\n`;
const author = (uid: number, penname: string, email: string, bio = '') => ({ uid, penname, email, bio, date: DAY });
const story = (sid: number, title: string, own = {}) => ({
  ...{ sid, title, summary: '', storynotes: '', catid: 1, classes: '', charid: '', rid: 1, date: DAY, updated: DAY },
  ...{ uid: 1, coauthors: 0, validated: 1, completed: 1, ...own },
});
const chapter = (sid: number, inorder: number, storytext: string, own = {}) => ({
  ...{ chapid: sid * 10 + inorder, title: `Part ${inorder}`, inorder, notes: '', storytext, endnotes: '' },
  ...{ validated: 1, sid, uid: 1, ...own },
});
const review = (reviewid: number, item: number, chapid: number, text: string, own = {}) => ({
  ...{ reviewid, item, chapid, reviewer: 'A guest', uid: 0, review: text, date: DAY, rating: -1, type: 'ST', ...own },
});
const fillers = Array.from({ length: FILLERS }, (_, at) => 100 + at);

// All that the old site kept from the public says SECRET, and all that is Quill's, who opts out, says QUILL.
const DUMP = [
  table('authors', [
    author(
      1,
      'Wren',
      'wren@example.org',
      '<h4>Hello</h4>I mend nets: other@example.org. <a href="viewstory.php?sid=2">My best</a>',
    ),
    author(2, 'Quill', 'quill@example.org', 'QUILL bio'),
    author(3, 'SECRET writer', 'hidden@example.org', 'SECRET bio'),
    author(4, TYPED, '', ATTACK),
    author(5, 'zoe@example.org', 'zoe@example.org'),
  ]),
  table('categories', [
    { catid: 1, parentcatid: -1, category: 'Harbour Tales' },
    { catid: 2, parentcatid: -1, category: 'SECRET category' },
    { catid: 3, parentcatid: -1, category: TYPED },
  ]),
  table('ratings', [
    { rid: 1, rating: 'Everyone', ratingwarning: 0, warningtext: '' },
    { rid: 2, rating: 'Adult', ratingwarning: 2, warningtext: 'Storms <b>and worse</b>.' },
    { rid: 3, rating: 'SECRET rating', ratingwarning: 4, warningtext: '' },
  ]),
  table('stories', [
    story(1, 'The Lantern', {
      summary: 'A café by the 海岸. Ask wren@example.org. <img src="cover.png" alt="Cover">',
      date: '2007-01-02 00:00:00',
    }),
    story(2, 'Lantern Oil', { rid: 2, uid: 5, summary: 'The lantern again.' }),
    story(3, 'SECRET members', { rid: 3, uid: 3, catid: 2, summary: 'SECRET summary' }),
    story(4, 'SECRET hidden', { validated: 0 }),
    story(5, 'QUILL tale', { uid: 2 }),
    story(6, TYPED, { uid: 4, catid: 3, summary: ATTACK, storynotes: ATTACK }),
    ...fillers.map((sid) => story(sid, `Tide ${sid - 99}`, { summary: 'Salt water.' })),
  ]),
  table('chapters', [
    chapter(
      1,
      1,
      `<h1>Dawn</h1><h5>&nbsp;</h5><p>Mail wren&#64;example.org or fan@example.org.<img src="map.png" alt="Map"><img src="http://elsewhere.example.org/x.png"></p>
<p><a href="viewstory.php?chapter=3&sid=1">third</a> <a href="http://old.example.org/viewstory.php?sid=2">sequel</a> <a href="viewuser.php?uid=1">me</a>
<a href="http://old.example.org/viewstory.php?sid=3">locked</a> <a href="http://old.example.org/viewstory.php?sid=5">friend</a> <a href="http://elsewhere.example.org/">away</a>
<a href="viewstory.php?sid=1&chapter=1#n">note</a><a href="http://elsewhere.example.org/2"><br></a></p><p><a name="n"></a>The note.</p><pre>${'wide'.repeat(99)}</pre>`,
    ),
    chapter(1, 2, ''),
    chapter(1, 3, '<p>The third part. <img src="map.png" alt="Map"></p>'),
    chapter(1, 4, '<p>QUILL chapter <img src="quill.png"></p>', { uid: 2, title: 'QUILL title' }),
    chapter(1, 5, '<p>SECRET chapter <img src="secret.png"></p>', { validated: 0, title: 'SECRET title' }),
    chapter(1, 6, '', { validated: 0, title: 'SECRET and lost' }),
    chapter(2, 1, '<p>For grown sailors.</p>', { uid: 5 }),
    chapter(2, 2, '<p>Rougher still.</p>', { uid: 5 }),
    chapter(3, 1, '<p>SECRET text <img src="secret.png"></p>', { uid: 3 }),
    chapter(4, 1, '<p>SECRET text</p>'),
    chapter(5, 1, '<p>QUILL text <img src="quill.png"></p>', { uid: 2 }),
    chapter(6, 1, ATTACK, { uid: 4, title: TYPED, notes: ATTACK }),
    ...fillers.map((sid) => chapter(sid, 1, `<p>Water ${sid}.</p>`)),
  ]),
  table('reviews', [
    review(1, 1, 11, 'Lovely. I am at guest@example.org', { reviewer: 'guest@example.org' }),
    review(2, 1, 11, 'QUILL review', { uid: 2 }),
    review(3, 1, 13, 'QUILL unsigned review', { reviewer: 'quill' }),
    review(4, 1, 14, 'On the QUILL chapter'),
    review(5, 1, 15, 'SECRET review'),
    review(6, 1, 16, 'SECRET review of a lost chapter'),
    review(7, 3, 31, 'SECRET review'),
    review(8, 6, 61, ATTACK, { reviewer: TYPED }),
    review(9, 1, 0, 'A fine series.', { type: 'SE' }),
  ]),
  table('series', [
    { seriesid: 1, title: 'Lights', summary: 'In order.', uid: 1 },
    { seriesid: 2, title: 'SECRET series', summary: '', uid: 1 },
    { seriesid: 3, title: 'QUILL series', summary: '', uid: 2 },
    { seriesid: 4, title: TYPED, summary: ATTACK, uid: 4 },
  ]),
  table(
    'inseries',
    [
      [1, 2],
      [1, 3],
      [1, 1],
      [2, 3],
      [2, 4],
      [3, 1],
      [4, 6],
    ].map(([seriesid, sid], at) => ({ seriesid, sid, subseriesid: 0, confirmed: 1, inorder: at + 1 })),
  ),
].join('');

/** A migrated eFiction site with something of everything. Its first six stories have their old numbers as ids. */
export function publicSite() {
  const pictures = Object.fromEntries(
    ['cover', 'map', 'SECRET', 'QUILL'].map((name) => [`${name.toLowerCase()}.png`, png(name)]),
  );
  const config = settingsFile({ options: { siteUrl: 'http://old.example.org' } });
  return migrated(writeFiles({ 'site.sql': DUMP, ...pictures }), { config });
}

export function filesIn(folder: string) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => relative(folder, join(parentPath, name))).sort();
  return new Map(paths.map((path) => [path, readFileSync(join(folder, path))]));
}

/** The files whose name or content matches, inside books and their pictures too. */
export function filesWith(folder: string, pattern: RegExp) {
  const textOf = (path: string, bytes: Buffer) =>
    path.endsWith('.epub')
      ? Object.values(unzipSync(bytes))
          .map((part) => strFromU8(part))
          .join()
      : String(bytes).replace(/base64,([\w+/]+)/g, (_, data) => String(Buffer.from(data, 'base64')));
  return [...filesIn(folder)].flatMap(([path, bytes]) => (pattern.test(`${path}\n${textOf(path, bytes)}`) ? path : []));
}
