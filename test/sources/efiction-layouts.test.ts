import { expect, test } from 'vitest';
import { backup, SITE } from '../support/archives/efiction-site.js';
import { writeFiles } from '../support/files.js';
import { readArchive } from '../support/pages.js';

test('an unknown layout is refused by name, while one short row is a bad record', async () => {
  const bare = SITE.replace(/^CREATE.*$/gm, '');
  await expect(readArchive(backup(bare.replace('VALUES (10,2)', 'VALUES (10,2,0)')))).rejects.toThrow(
    /my_fanfiction_coauthors .* unknown layout/,
  );
  const read = await readArchive(backup(bare.replace("(105,'Lost',2,", '(105,2,')));
  expect(read['bad-record']).toMatchObject([{ message: expect.stringMatching(/site\.sql line 21 .* 12 values/) }]);
  expect(read.chapter).toHaveLength(5);
});

test('two dumps or two sites need the settings to choose', async () => {
  const twoDumps = writeFiles({
    'a.sql': SITE,
    'b.sql': `${SITE}INSERT INTO other_fanfiction_stories (sid, title, uid) VALUES (1,'Other',1);`,
  });
  await expect(readArchive(twoDumps)).rejects.toThrow(/options\.dump/);
  await expect(readArchive(twoDumps, { options: { dump: 'b.sql' } })).rejects.toThrow(/options\.tablePrefix/);
  expect((await readArchive(twoDumps, { options: { dump: 'b.sql', tablePrefix: 'my_' } })).story).toHaveLength(4);
});

test('reviews too many to hold are read in a second pass', async () => {
  const reviews = Array.from(
    { length: 50 },
    (_, at) =>
      `INSERT INTO my_fanfiction_reviews VALUES (${at + 10},10,0,'x',0,'${'y'.repeat(100_000)}',NULL,1,0,'ST');`,
  );
  expect((await readArchive(backup(SITE + reviews.join('\n')))).comment).toHaveLength(54);
});

test('version 2.0 holds names, and version 1.1 has a row a chapter', async () => {
  const authors = `INSERT INTO fanfiction_authors (uid, penname) VALUES (1,'Wren');`;
  const two = `${authors} INSERT INTO fanfiction_genres (gid, genre) VALUES (1,'Hurt, Comfort');
    INSERT INTO fanfiction_stories (sid, title, uid, gid, wid, charid, rid) VALUES (1,'Two',1,'Hurt, Comfort,Drama','Peril','Miller','Teen');
    INSERT INTO fanfiction_chapters (chapid, sid, inorder, uid, storytext) VALUES (1,1,1,1,'Text');`;
  expect((await readArchive(writeFiles({ 'a.sql': two }))).story).toMatchObject([
    {
      rating: 'Teen',
      genres: ['Hurt, Comfort', 'Drama'],
      tags: [{ name: 'Miller' }, { kind: 'warning', name: 'Peril' }],
    },
  ]);
  const one = `${authors} INSERT INTO fanfiction_stories (sid, psid, title, chapter, uid, inorder) VALUES (6,5,'One','Later',1,1),(5,5,'One','Start',1,0);`;
  const read = await readArchive(
    writeFiles({ 'a.sql': one, 'stories/Wren/5.txt': 'First', 'stories/Wren/6.txt': 'Second' }),
  );
  expect(read.story).toMatchObject([{ title: 'One' }]);
  expect(read.chapter).toMatchObject([
    { title: 'Later', position: 2, read: { body: 'Second' } },
    { title: 'Start', position: 1, url: 'viewstory.php?sid=5' },
  ]);
});

const SMALL = (
  count: number,
  text = 'The ferry left.',
) => `INSERT INTO fanfiction_stories (sid, title, uid) VALUES (1,'Low Tide',1);
INSERT INTO fanfiction_chapters (chapid, sid, inorder, uid, count, storytext) VALUES (1,1,1,1,${count},'${text}');\n`;

test('hits past the limit are a bad-number', async () => {
  const read = async (count: number) => {
    const { chapter, warning } = await readArchive(writeFiles({ 'site.sql': SMALL(count) }));
    return [chapter[0].hits, warning.filter(({ code }) => code === 'bad-number').length];
  };
  expect([await read(2 ** 31 - 1), await read(2 ** 32)]).toEqual([
    [2 ** 31 - 1, 0],
    [2 ** 31 - 1, 1],
  ]);
});

test.each([
  [1, `${SMALL(0)}\nPHP Fatal error:  Allowed memory size exhausted in export.php on line 3\n`],
  [1, `${SMALL(0)}<html><head><title>504 Gateway Time-out</title></head></html>`],
  [0, SMALL(0, 'The screen said:\nFatal error: no heart found.')],
])('a dump is cut short %i times by an error at its end, and never by one in a story', async (count, dump) => {
  expect((await readArchive(writeFiles({ 'site.sql': dump })))['bad-record']).toHaveLength(count);
});
