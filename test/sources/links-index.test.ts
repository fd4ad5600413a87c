import { symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { codesOf, writeFiles } from '../support/files.js';
import { CATEGORIES, DATA, HEADER, linkLine, page, readArchive, storyFiles } from '../support/pages.js';

const LINKS = `schnoogle/${DATA}/links.db`;
const withLines = (lines: string[], files = {}) =>
  readArchive(writeFiles({ ...storyFiles([page(), page()], lines), ...files }));

describe('an ordinary index reads like a clean one', () => {
  const lines = `${linkLine({ id: 1, title: 'Café ~~ bar' })}\n${linkLine({ id: 2 })}\n`;
  test.each<[string, (text: string) => Buffer | string]>([
    ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['CR, and none at the end', (text) => text.trim().replaceAll('\n', '\r')],
    ['UTF-16', (text) => iconv.encode(text, 'utf-16le', { addBOM: true })],
    ['Windows-1252 and a DOS end mark', (text) => Buffer.from(`${text}\x1a`, 'latin1')],
    ['comments, blank lines and padding', (text) => `# a comment\n\n \t\n${text.replaceAll('|', ' | ')}`],
    ['a closing pipe', (text) => text.replaceAll('\n', '|\n')],
    ['entities and other dates', (text) => text.replace('é', '&eacute;').replaceAll('7-Jan-2003', 'January 7, 2003')],
  ])('%s', async (_, save) => {
    const clean = await withLines([], { [LINKS]: lines });
    expect(clean.chapter.map(({ title }) => title)).toEqual(['Café | bar', '']);
    expect(
      await withLines([], { [LINKS]: save(lines), [`schnoogle/${DATA}/categories.db`]: save(CATEGORIES) }),
    ).toEqual(clean);
  });
});

test('a bad line is one bad record, named by file and line', async () => {
  const read = await withLines([
    linkLine({ id: 1 }),
    '',
    '9|half a record',
    linkLine({ id: 2 }),
    `3|${'x'.repeat(2_000_000)}`,
  ]);
  expect(read['bad-record'].map(({ message }) => message)).toEqual([
    expect.stringContaining(`${LINKS} line 3 `),
    expect.stringMatching(/line 5 .*record limit/),
  ]);
  expect(read.chapter).toHaveLength(2);
});

test('raw pipes and line breaks are mended, with a warning', async () => {
  const read = await withLines([
    linkLine({ id: 1, title: 'This | That', category: 'Wren', description: 'a | b' }),
    linkLine({ id: 2, category: 'Wren', description: 'one\ntwo' }),
  ]);
  expect(read.story.filter(({ key }) => key.startsWith('one-shot'))).toMatchObject([
    { title: 'This | That', summary: 'a | b' },
    { summary: 'one\ntwo' },
  ]);
  expect(read.chapter.map(({ hits }) => hits)).toEqual([5, 5]);
  expect(codesOf(read.warning)).toEqual(['mended-record', 'mended-record', 'no-chapters']);
});

test('doubtful values, a repeated URL and an unlisted category are warnings', async () => {
  const read = await withLines([
    linkLine({ id: 3, file: 'tale1.html' }),
    linkLine({ id: 1, date: '1/2/2003', hits: 'many' }),
    linkLine({ id: 2, title: 'Lost Tale 01', category: 'Wren/Lost' }),
  ]);
  expect(codesOf(read.warning)).toEqual(['bad-date', 'bad-number', 'duplicate-url', 'unlisted-category']);
  expect(read.story.map(({ title }) => title)).toEqual(['Lost Tale', 'A Tale']);
  expect(read.chapter).toMatchObject([{ position: 1 }, { position: 1, published: null, hits: 0 }]);
});

test('a byline is matched as it looks, and one in another name is a warning', async () => {
  const categories =
    '1|Wren|||||||Zoë\n2|Wren/Tale|||||||Stand by Me BY\u00a0Zoe\u0308\n3|Wren/Other|||||||Other by Someone';
  const lines = [linkLine({ title: 'Stand\u00a0by me 01' }), linkLine({ id: 2, category: 'Wren/Other' })];
  const read = await withLines(lines, { [`schnoogle/${DATA}/categories.db`]: categories });
  expect(read.story.map(({ title }) => title)).toEqual(['Other by Someone', 'Stand by Me']);
  expect([read.chapter[1].title, codesOf(read.warning)]).toEqual(['', ['doubtful-title']]);
});

test('no link or house goes unseen, and no file loads twice', async () => {
  const lines = [
    linkLine({ id: 1 }) + linkLine({ id: 7 }),
    `${'\0'.repeat(4000)}${linkLine({ id: 2 })}`,
    linkLine({ id: 3, file: 'TALE1.html' }),
    linkLine({ id: 4, file: 'tale3-fixed.html' }),
  ];
  const folder = writeFiles({
    ...storyFiles([page(), page({ body: 'a\0\0b' })], lines),
    [`deep/public_html/${DATA}/links.db`]: '',
  });
  symlinkSync(writeFiles({}), join(folder, 'away'));
  const read = await readArchive(folder);
  expect(read['bad-record']).toMatchObject([{ message: expect.stringContaining('a second record') }]);
  expect(codesOf(read.warning)).toEqual(['doubtful-order', 'duplicate-url', 'skipped-folder', 'unlisted-category']);
  expect(read.chapter.map(({ read }) => read.failure ?? codesOf(read.warnings))).toEqual([
    'missing-file',
    [],
    ['damaged-text'],
  ]);
});

test('hundreds of chapters are ordered by number, and unnumbered ones by date', async () => {
  const numbered = Array.from({ length: 300 }, (_, at) => `t${at + 1}.html`);
  const lines = [
    ...numbered.toReversed().map((file, id) => linkLine({ id, file })),
    linkLine({ file: 'after.html', date: '1-Feb-2003' }),
    linkLine({ file: 'before.html', date: '1-Jan-2003' }),
  ];
  expect((await withLines(lines)).chapter.map(({ path }) => path.split('/').at(-1))).toEqual([
    'before.html',
    ...numbered,
    'after.html',
  ]);
});

test('files are found under other spellings of their names', async () => {
  const names = ['my%20tale.html', 'a&amp;b.html', 'CASE.HTML', 'caf%C3%A9.html', 'na%EFve.html', 'twin.html'];
  const onDisk = ['my tale.html', 'a&b.html', 'case.html', 'cafe\u0301.html', 'Twin.html', 'TWIN.html'];
  const folder = writeFiles({
    ...storyFiles(
      [],
      names.map((file, id) => linkLine({ id, file })),
    ),
    ...Object.fromEntries(onDisk.map((name) => [`schnoogle/authors/${name}`, page()])),
  });
  writeFileSync(Buffer.from(`${folder}/schnoogle/authors/na\xefve.html`, 'latin1'), page());
  expect((await readArchive(folder)).chapter.map(({ read }) => read.failure)).toEqual([
    ...Array(5).fill(undefined),
    'missing-file',
  ]);
});

test('what is not a page fails by name, and nothing outside the archive is read', async () => {
  const files = [
    '../../../outside.html',
    '%2e%2e/%2e%2e/%2e%2e/%2e%2e/outside.html',
    'out.html',
    'away/outside.html',
    'in.html',
    'tale2.html',
    'tale3.html',
    'tale4.html',
    'folder.html',
  ];
  const parent = writeFiles({ 'outside.html': page() });
  const pages = [page(), Buffer.from('\xff\xd8\xff\xe0\0\x10JFIF', 'latin1'), ' \r\n', ''];
  const folder = writeFiles(
    {
      ...storyFiles(
        pages,
        files.map((file, id) => linkLine({ id, file, category: 'Wren' })),
      ),
      'schnoogle/authors/folder.html/x': '',
    },
    join(parent, 'archive'),
  );
  const authors = join(folder, 'schnoogle/authors');
  symlinkSync(join(parent, 'outside.html'), join(authors, 'out.html'));
  symlinkSync(parent, join(authors, 'away'));
  symlinkSync('tale1.html', join(authors, 'in.html'));
  // Sparse, and far too large to have been read.
  truncateSync(join(authors, 'tale4.html'), 2 ** 33);
  const { chapter } = await readArchive(folder);
  expect(chapter.map(({ read }) => read.failure)).toEqual([
    ...Array(4).fill('outside-archive'),
    undefined,
    'no-story-text',
    'empty-file',
    'too-large',
    'unreadable',
  ]);
  expect(chapter[5].read.message).toContain('JPEG');
});

test('any generated archive reads back as the values it was made from', async () => {
  const words = fc
    .array(fc.constantFrom('lantern', 'café', '“it’s”', 'by', 'a|b', '100%', '\\', "'", 'x<3', '€'), {
      minLength: 1,
      maxLength: 6,
    })
    .map((all) => all.join(' '));
  const chapter = fc.record({
    title: words.map((text) => `On ${text}`),
    summary: words,
    notes: words,
    body: words,
    hits: fc.nat(99_999),
    rating: fc.constantFrom('G', 'R'),
  });
  const saving = fc.record({
    encoding: fc.constantFrom('utf8', 'windows-1252', 'utf-16le'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
    isReversed: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(
      words,
      fc.array(chapter, { minLength: 1, maxLength: 4 }),
      saving,
      async (title, chapters, { encoding, lineEnd, isReversed }) => {
        const save = (text: string) =>
          iconv.encode(text.replaceAll('\n', lineEnd), encoding, { addBOM: encoding === 'utf-16le' });
        const lines = chapters.map((made, at) =>
          linkLine({ id: at + 1, title: made.title.replaceAll('|', '~~'), hits: String(made.hits) }),
        );
        const pages = chapters.map(({ summary, notes, body, rating }) =>
          page({
            header: HEADER.replace('A summary.', summary).replace('Some notes.', notes).replace('PG-13', rating),
            body: `<p>${body}</p>\n<p>End</p>`,
          }),
        );
        const files = {
          ...storyFiles(pages, isReversed ? lines.toReversed() : lines),
          [`schnoogle/${DATA}/categories.db`]: CATEGORIES.replace('A Tale', title.replaceAll('|', '~~')),
        };
        const read = await readArchive(
          writeFiles(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, save(String(text))]))),
        );
        expect(read.story).toMatchObject([{ title, summary: 'About a tale.', isCompleted: true }]);
        expect(read.chapter).toMatchObject(
          chapters.map(({ title, hits, summary, notes, body, rating }, at) => ({
            title,
            hits,
            position: at + 1,
            read: {
              summary,
              preNotes: notes,
              body: `<p>${body}</p>\n<p>End</p>`,
              words: body.split(' ').length + 1,
              facts: { rating },
              warnings: [],
            },
          })),
        );
      },
    ),
    { seed: 5, numRuns: 60 },
  );
});

test('any bytes added to an index leave its good lines loading', async () => {
  const junk = fc.array(
    fc.oneof(
      fc.constantFrom('|', '|', '\n', '1', 'http://x/', '%', '~~', '/', '..').map((text) => Buffer.from(text)),
      fc.uint8Array({ maxLength: 3 }),
    ),
    { maxLength: 80, size: 'max' },
  );
  await fc.assert(
    fc.asyncProperty(junk, async (pieces) => {
      const after = (good: string) => Buffer.concat([Buffer.from(good), ...pieces]);
      const read = await withLines([], {
        [LINKS]: after(`${linkLine()}\n`),
        [`schnoogle/${DATA}/categories.db`]: after(CATEGORIES),
      });
      expect(read.chapter.find(({ path }) => path.endsWith('tale1.html')).read.body).toBe('<p>The story.</p>');
    }),
    { seed: 6, numRuns: 100 },
  );
});
