import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openFolder } from '../../archive/archive.js';
import { PicturePaths } from '../../archive/picture-paths.js';
import { dryRun } from '../../operations/dry-run.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { pictureBytes, picturesOf } from '../../store/reading/pictures.js';
import { removePictures, writePictures } from '../../store/target/picture-rows.js';
import { picturesIn } from '../../text/html/picture-sources.js';
import { copyOf, EFICTION, edit, settingsFile, writeFiles } from '../support/files.js';
import { png } from '../support/pictures.js';
import { migrated } from '../support/site.js';

const PAGE = { path: 'site/tales/one.html', url: 'http://old.example.org/fic/tales/one.html' };
const BARE_PAGE = { path: 'site/tales/one.html', url: 'tales/one.html' };
const SCRIPT = { path: 'backup/texts/3/7.txt', url: 'viewstory.php?sid=1&chapter=1' };
const FILES =
  `site/tales/Map.GIF;site/tales/two words.jpg;site/tales/café.png;site/tales/shot.png@v=2;site/img/rule.gif;
site/other/img/1.gif;site/wren-art/lantern.jpg;art.example.net/x/1.png;backup/texts/3/images/pic.png;backup/texts/4/images/own.png;
backup/images/seal.png`.split(/;\n?/);
const mirror = writeFiles(Object.fromEntries(FILES.map((path) => [path, ''])));

test.each([
  [PAGE, 'map.gif', 'site/tales/map.gif'],
  [PAGE, './two%20words.jpg#top', 'site/tales/two words.jpg'],
  [PAGE, 'caf%E9.png', 'site/tales/café.png'],
  [PAGE, 'shot.png?v=2', 'site/tales/shot.png@v=2'],
  [PAGE, 'Map.GIF?1', 'site/tales/Map.GIF'],
  [PAGE, '..\\img\\rule.gif', 'site/img/rule.gif'],
  [PAGE, '/fic/img/rule.gif', 'site/img/rule.gif'],
  [PAGE, 'HTTP://www.old.example.org:80/fic/img/rule.gif', 'site/img/rule.gif'],
  [PAGE, '/web/2004im_/http://old.example.org/fic/img/rule.gif', 'site/img/rule.gif'],
  [PAGE, '../../../../site/img/rule.gif', 'site/img/rule.gif'],
  [PAGE, 'file:///C|/My%20Documents/map.gif', 'site/tales/Map.GIF'],
  [PAGE, '//art.example.net/x/1.png', 'art.example.net/x/1.png'],
  [PAGE, 'img/1.gif', 'missing'],
  [PAGE, '/fic/gone/1.gif', 'missing'],
  [PAGE, 'cid:part1', 'missing'],
  [PAGE, 'http://elsewhere.example.com/wren-art/lantern.jpg', 'other-host'],
  [BARE_PAGE, 'http://old.example.org/~wren/wren-art/lantern.jpg', 'site/wren-art/lantern.jpg'],
  [BARE_PAGE, 'http://elsewhere.example.com/img/rule.gif', 'other-host'],
  [SCRIPT, 'stories/4/images/own.png', 'backup/texts/4/images/own.png'],
  [SCRIPT, 'images/seal.png', 'backup/images/seal.png'],
  [SCRIPT, 'texts/4/images/pic.png', 'missing'],
  [SCRIPT, 'stories/4/images/pic.png', 'missing'],
])('from %o, %s is %s', (page, source, wanted) => {
  expect(Object.values(new PicturePaths(openFolder(mirror), []).find(source, page))).toEqual([wanted]);
});

test('pictures are found as the cleaner finds them, each once', () => {
  const html =
    '<p class=a>x<!-- <img src=no.gif> --><IMG\nSRC=a.gif><image alt=">" src="b&amp;c.gif"><img src=a.gif><img>';
  expect(picturesIn([Buffer.from(html), undefined, '<img src="d.gif">']).map(({ source }) => source)).toEqual([
    'a.gif',
    'b&c.gif',
    'd.gif',
  ]);
  expect(picturesIn([Buffer.from('=<IMG Src\n= e.gif>')])).toEqual([{ source: 'e.gif' }]);
  expect(picturesIn([Buffer.from('2 + 2 = 4 <i>img</i>')])).toEqual([]);
});

const INLINE = png('inline'.repeat(600));
const SOURCES =
  'art/map.gif art/copy.png art/late.png http://far.example.com/a.gif art/plan.svg art/lost.jpg art/big.png art/out.png';

function illustrated() {
  const archive = copyOf(EFICTION);
  const tags = SOURCES.split(' ').map((source) => `<img src="${source}">`);
  writeFiles(
    {
      'old_stories/2/101.txt': `<p>Look.</p>${tags.join('')}<img src="data:image/png;base64,${INLINE.toString('base64')}">`,
      'art/map.gif': png('map'),
      'art/copy.png': png('map'),
      'art/note.png': png('note'),
      'art/cover.png': png('cover'),
      'art/unused.png': png('unused'),
      'art/plan.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
      'art/lost.jpg': '<html>404 Not Found</html>',
      'art/big.png': png('big'.repeat(3000)),
    },
    archive,
  );
  symlinkSync(join(writeFiles({ 'out.png': png('outside') }), 'out.png'), join(archive, 'art/out.png'));
  edit(join(archive, 'site.sql'), (sql) =>
    sql.replace('The end.', '<img src="art/note.png">').replace('Story notes.', '<img src="art/cover.png">'),
  );
  return archive;
}

const config = () => settingsFile({ limits: { pictureBytes: 5000 } });
const aboutPictures = ({ leftBehind }) =>
  Object.fromEntries(leftBehind.filter(({ what }) => /^pictures/.test(what)).map(({ what, count }) => [what, count]));
const contents = async (site) => (await site.column('SELECT content FROM pictures')).sort(Buffer.compare);
const pngs = (labels: string) => [...labels.split(' ').map(png), INLINE].sort(Buffer.compare);

test('each content is stored once, and the rest is counted, by the dry run too', async () => {
  const archive = illustrated();
  const site = await migrated(archive, { config: config() });
  expect(await contents(site)).toEqual(pngs('map note cover'));
  expect(aboutPictures(site.result)).toEqual({
    'pictures that no chapter shows': 1,
    'pictures that chapters show but the backup lacks': 2,
    'pictures that chapters show from other hosts': 1,
    'pictures that are not PNG, JPEG, GIF, WebP or BMP': 2,
    'pictures over the size limit (limits.pictureBytes)': 1,
  });
  expect((await dryRun({ archive, config: config(), workers: 1 }, () => {})).leftBehind).toEqual(
    site.result.leftBehind,
  );
  await withLedger(site, {}, async ({ db }) => {
    const shown = await picturesOf(db, [1]);
    expect(shown).toMatchObject([
      { source: 'art/note.png', shownIn: 'chapter', mediaType: 'image/png', extension: 'png' },
      { source: 'art/cover.png', shownIn: 'story' },
    ]);
    expect(await pictureBytes(db, shown[0].hash)).toEqual(png('note'));
  });

  // Nothing is loaded again without cause, and verify finds and mends damage.
  const before = await site.checksums();
  expect(await site.migrate()).toMatchObject({ processed: 1, leftBehind: site.result.leftBehind });
  await site.query(
    `UPDATE pictures SET content = 'x' WHERE content = ?; DELETE FROM chapter_pictures WHERE source = 'art/copy.png'`,
    [png('note')],
  );
  const { repaired, differences } = await site.verify({ repair: true });
  expect(repaired.map(({ code }) => code).sort()).toEqual(['row-differs', 'row-missing']);
  expect(differences).toEqual([]);
  expect(await site.checksums()).toEqual(before);
});

test('a picture that is added or changed is taken up, and one that goes is kept', async () => {
  const archive = illustrated();
  const site = await migrated(archive, { config: config() });
  writeFiles({ 'art/late.png': png('late'), 'art/note.png': png('redrawn') }, archive);
  expect((await site.verify()).differences).toHaveLength(2);
  edit(join(archive, 'site.sql'), (sql) => sql.replace('art/cover.png', 'art/unused.png'));
  await site.migrate();
  expect(await contents(site)).toEqual(pngs('map late redrawn unused'));
  const fresh = await migrated(archive, { config: config() });
  expect(await site.checksums()).toEqual(await fresh.checksums());

  rmSync(join(archive, 'art/late.png'));
  await site.migrate({ config: settingsFile({}) });
  expect(await contents(site)).toEqual(pngs(`map late redrawn unused ${'big'.repeat(3000)}`));
  expect((await site.verify()).differences).toEqual([]);
});

test('transactions that meet the same pictures in any order neither deadlock nor leave one over', async () => {
  const site = await migrated(EFICTION);
  const ids = await site.column('SELECT chapter_id FROM chapters');
  const hashes = Array.from({ length: 12 }, (_, at) => at.toString(16).repeat(64));
  const shown = (id: number) =>
    (id % 2 ? hashes : hashes.toReversed()).map(
      (hash) => ({ source: hash, shownIn: 'chapter', state: 'stored', path: 'p', hash }) as const,
    );
  const readContent = ({ hash }) => ({ hash, mediaType: 'image/png', bytes: png(hash) }) as const;
  await withLedger(site, {}, async ({ db }) => {
    let attempts = 0;
    const together = (work) => Promise.all(ids.map((id) => db.transaction((session) => work(session, id, attempts++))));
    await together((session, id) =>
      writePictures(session, [{ id, pictures: shown(id) }], { reloadedIds: [], readContent }),
    );
    expect(await contents(site)).toHaveLength(hashes.length);
    await together((session, id) => removePictures(session, [id]));
    expect(attempts).toBe(2 * ids.length);
  });
  expect(await contents(site)).toEqual([]);
});
