import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { findSource } from '../../sources/find-source.js';
import { contentsOf, open } from '../support/archives/unpacked.js';
import { writeFiles } from '../support/files.js';
import { tarOf, zipOf } from '../support/packing.js';
import { readArchive } from '../support/pages.js';

const fileOf = (content: string | Buffer, name = 'download') => join(writeFiles({ [name]: content }), name);

/** A stored zip as DOS wrote them: names as bytes, which may repeat, and a count of entries that wraps round. */
function oldZip(entries: [string | Buffer, string][]) {
  const [data, directory] = [[], []];
  let offset = 0;
  for (const [name, content] of entries.map((entry) => entry.map((part) => Buffer.from(part)))) {
    const fields = Buffer.alloc(26);
    fields.writeUInt32LE(crc32(content), 10);
    for (const at of [14, 18]) fields.writeUInt32LE(content.length, at);
    fields.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(offset, 10);
    data.push(Buffer.from('PK\x03\x04'), fields, name, content);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), fields, place, name);
    offset += 30 + name.length + content.length;
  }
  const [listed, end] = [Buffer.concat(directory), Buffer.alloc(22)];
  end.write('PK\x05\x06');
  for (const at of [8, 10]) end.writeUInt16LE(entries.length % 65_536, at);
  end.writeUInt32LE(listed.length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([Buffer.concat(data), listed, end]);
}

describe('no entry takes another’s place', () => {
  test('a name that repeats', async () => {
    const zip = oldZip([
      ['a.txt', 'first'],
      ['a.txt', 'second'],
      ['a.txt', 'second'],
      ['a.txt', 'last'],
    ]);
    const { 'a.txt': last, ...earlier } = await contentsOf(fileOf(zip));
    expect(last).toBe('last');
    expect(Object.values(earlier).sort()).toEqual(['first', 'second']);
    expect(earlier['a (earlier copy).txt']).toBe('first');
  });

  test.each([0, 1])('a file and a folder of one name, in order %i', async (order) => {
    const pairs: [string, string][][] = [
      [
        ['kite', '<p>Contents'],
        ['notes', 'Plain'],
      ],
      [
        ['kite/1.html', 'One'],
        ['notes/a', 'A'],
      ],
    ];
    expect(await contentsOf(fileOf(oldZip([...pairs[order], ...pairs[1 - order]])))).toEqual({
      ...{ 'kite.html': '<p>Contents', 'kite/': '', 'kite/1.html': 'One' },
      ...{ 'notes (file)': 'Plain', 'notes/': '', 'notes/a': 'A' },
    });
  });

  test('names that decode alike', async () => {
    const zip = oldZip([
      [Buffer.from('caf\xe9.txt', 'latin1'), 'old'],
      ['café.txt', 'new'],
    ]);
    expect(await contentsOf(fileOf(zip))).toEqual({ 'café.txt': 'new', 'café (2).txt': 'old' });
  });

  test('names that a disk may take for one are never given to the disk', async () => {
    const files = { 'Ada/tale.txt': '1', 'ada/tale.txt': '2', 'ada/Tale.txt': '3', é: '4', 'e\u0301': '5', É: '6' };
    const view = (await open(fileOf(zipOf(files)))).view();
    for (const [path, text] of Object.entries(files)) expect(String(view.read(path))).toBe(text);
    const onDisk = readdirSync(view.root, { recursive: true }).map((path) =>
      String(path).normalize('NFD').toLowerCase(),
    );
    expect(new Set(onDisk).size).toBe(onDisk.length);
  });
});

test.each([
  ['latin1', 'noël'],
  ['cp437', 'für'],
  ['cp850', 'Øresund'],
  ['cp852', 'łódź'],
  ['cp866', 'рассказ'],
  ['shift_jis', '凧の表紙ソ'],
  ['gbk', '风筝淺'],
])('a name in %s is listed as the page that links to it spells it', async (encoding, word) => {
  const name = iconv.encode(`fic\\${word}.html`, encoding);
  const link = `<a href="../fic/${encodeURI(word)}.html">Tale</a>`;
  const linked = await contentsOf(
    fileOf(
      oldZip([
        [name, 'Text'],
        ['lists/a.html', link],
      ]),
    ),
  );
  expect(linked[`fic/${word}.html`]).toBe('Text');
  const unlinked = (
    await open(
      fileOf(
        oldZip([
          [name, 'Text'],
          ['links.db', ''],
        ]),
      ),
    )
  ).view();
  expect(String(unlinked.read(`fic/${word}.html`))).toBe('Text');
});

test('a zip’s whole directory is read, whatever its count says', async () => {
  const folders = Array.from({ length: 65_535 }, (): [string, string] => ['thumbs/', '']);
  const zip = oldZip([['a.txt', 'A'], ...folders, ['b.txt', 'B'], ['c.txt', 'C']]);
  expect(await contentsOf(fileOf(zip))).toEqual({ 'a.txt': 'A', 'b.txt': 'B', 'c.txt': 'C', 'thumbs/': '' });
});

test('bytes after a bzip2 file do not spoil it', async () => {
  const whole = readFileSync(new URL('../samples/packed/site.tar.bz2', import.meta.url));
  for (const padding of ['\n', '\0'.repeat(600)])
    expect(await contentsOf(fileOf(Buffer.concat([whole, Buffer.from(padding)])))).toEqual(
      await contentsOf(fileOf(whole)),
    );
});

test('what only looks like padding is damage', async () => {
  const tar = await tarOf({ 'a.txt': 'A', 'b.txt': 'B', 'c.txt': 'C' });
  const inner = oldZip([['a.txt', 'A']]);
  for (const bytes of [
    Buffer.from(tar).fill(0, 1024, 1536),
    tar.subarray(0, 2048),
    Buffer.concat([inner, oldZip([['b.txt', 'B']])]),
    oldZip([
      ['inner.zip', inner as never],
      ['b.txt', 'B'],
    ]).subarray(0, 39 + inner.length),
  ])
    await expect(open(fileOf(bytes))).rejects.toThrow(/damaged or cut short/);
});

describe('numbered zips', () => {
  const PAGE = '<html><p>The ferry left.';
  const parts = (...names: string[]) =>
    Object.fromEntries(names.map((name, at) => [name, zipOf({ [`site/${at}.html`]: PAGE })]));
  const mounted = async (folder: string, openedBefore?: string[]) => {
    const backup = await open(folder, openedBefore);
    for (const name of readdirSync(folder).reverse()) await backup.mount(name);
    return backup.mounted.sort();
  };

  test('are one folder, unless an earlier run read them apart', async () => {
    const folder = writeFiles(parts('site (1).zip', 'site (2).zip'));
    expect(await mounted(folder)).toEqual(['site (1).zip']);
    expect(await mounted(folder, readdirSync(folder))).toEqual(readdirSync(folder));
  });

  test('are not one folder if they are two versions of it', async () => {
    const folder = writeFiles({
      'site-001.zip': zipOf({ 'site/a': 'old' }),
      'site-002.zip': zipOf({ 'site/a': 'new' }),
    });
    expect(await mounted(folder)).toHaveLength(2);
  });

  test('say when a part is lacking', async () => {
    const folder = writeFiles(parts('site-001.zip', 'site-003.zip'));
    for (const given of [folder, join(folder, 'site-001.zip')])
      expect((await findSource({ folder: given, overrides: {} })).backup.lackingParts).toBe(1);
  });
});

test.each([
  ['its checksum', (bytes: Buffer) => bytes.fill(7, bytes.length - 8, bytes.length - 4)],
  ['its first block', (bytes: Buffer) => bytes.fill(0xff, 10, 14)],
])('a gzipped dump with a fault in %s is called damaged', async (_, spoil) => {
  const dump = gzipSync("INSERT INTO fanfiction_stories (sid, title, uid) VALUES (1,'Low Tide',1);\n");
  const path = fileOf(spoil(dump), 'site.sql.gz');
  await expect(readArchive(path)).rejects.toThrow(/site\.sql\.gz is a damaged gzip file/);
});
