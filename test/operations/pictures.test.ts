import { rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dryRun } from '../../operations/dry-run.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { pictureBytes, picturesOf } from '../../store/reading/pictures.js';
import { removePictures, writePictures } from '../../store/target/picture-rows.js';
import { copyOf, EFICTION, edit, settingsFile, writeFiles } from '../support/files.js';
import { png } from '../support/pictures.js';
import { migrated } from '../support/site.js';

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
