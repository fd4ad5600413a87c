import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'cheerio';
import { strFromU8, unzipSync } from 'fflate';
import { beforeAll, expect, test } from 'vitest';
import { MadeUpText } from '../../samples/made-up-text.js';
import { EFICTION, SAMPLE, scratchFolder, settingsFile, writeFiles } from '../support/files.js';
import { linkLine, page, storyFiles } from '../support/pages.js';
import { migrated } from '../support/site.js';
import { epubcheck } from '../support/tools.js';

let sample;
beforeAll(async () => {
  sample = await migrated(SAMPLE);
});

async function exported(site, ...args: string[]) {
  const out = join(scratchFolder(), 'books');
  const result = await site.run('export', ...args, '--out', out);
  return { ...result, out, names: result.status === 0 ? readdirSync(out).sort() : [] };
}

test('an HTML book has its title page, contents, notes and published chapters in order', async () => {
  const { out, names } = await exported(await migrated(EFICTION), 'html');
  expect(names).toEqual(['1-salt-lantern.html', '4-orphan.html']);
  const $ = load(readFileSync(join(out, names[0])));
  const texts = (selector: string) =>
    $(selector)
      .toArray()
      .map((node) => $(node).text());
  expect(texts('h1, .byline')).toEqual(['Salt & Lantern', "by Wren, Zoë O'Made-Up", "by Zoë O'Made-Up"]);
  expect([texts('nav a'), texts('.chapter h2')]).toEqual(Array(2).fill(['First', 'Second']));
  expect(texts('.note div')).toEqual(['Line one\nLine two', 'Story notes.', 'Before.', 'The end.']);
  expect(texts('.facts dd')[0]).toBe('Teens and up, with some peril');
});

test('--story and --author select, and --exclude wins', async () => {
  expect((await exported(sample, 'html')).names).toHaveLength(37);
  expect((await exported(sample, 'epub', '--author', 'zoe', '--story', '1')).names).toEqual([
    '1-the-garden-and-the-letter.epub',
    expect.stringContaining('the-orchard-and-the-winter'),
  ]);
  const lists = writeFiles({
    good: 'story 1\n\nWriter 7\nwriter4.2003@example.org\nhttp://www.riddikulus.org/authors/writer37/DI.html\n',
    typo: 'Writer 7\nWritter 8\n',
  });
  expect((await exported(sample, 'html', '--exclude', join(lists, 'good'))).names).toHaveLength(32);
  expect(await exported(sample, 'html', '--exclude', join(lists, 'typo'))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Line 2 .* "Writter 8", matches no/),
  });
});

test('an EPUB made from tag soup passes epubcheck, and loses its author’s addresses', async () => {
  const random = new MadeUpText(1);
  const names =
    'p div i b a font ul ol li table tr td th h1 pre center blockquote dl dt dd hr br img sub q o:p form svg'.split(
      ' ',
    );
  const attributes = [
    '',
    '',
    ' align=right',
    ' id=x onclick=y',
    ' href="http://example.org/a b|%zz#c#d"',
    ' href=#nowhere',
    ' href="mailto:a@example.org"',
    ' href="http://under_score.example.org"',
  ];
  const soup = () =>
    Array.from({ length: 1500 }, () =>
      random.pick([
        `<${random.pick(['', '/'])}${random.pick(names)}${random.pick(attributes)}>`,
        random.pick(['word', ' ', '&nbsp;', '&bogus; &#0; &#xD800;', ']]>', '\x0b\x02\ufffe']),
      ]),
    ).join('');
  const pages = [page({ body: soup() }), page({ body: `<p>Mail old@example.org or wren@example.org.</p>${soup()}` })];
  const lines = [linkLine({ email: 'old@example.org', title: 'A <b>& \x01' }), linkLine({ id: 2, date: '8-Jan-2003' })];
  const {
    out,
    names: [name],
  } = await exported(await migrated(writeFiles(storyFiles(pages, lines))), 'epub', '--redact-emails');
  expect(await epubcheck(join(out, name))).toContain('No errors or warnings detected');
  const files = unzipSync(readFileSync(join(out, name)));
  expect(strFromU8(files['book/package.opf'])).toContain('version="3.0"');
  expect(strFromU8(files['book/chapter-2.xhtml'])).toContain('Mail [e-mail removed] or [e-mail removed].');
});

test('a story has the site’s language, or else the setting’s', async () => {
  const site = await migrated(EFICTION, { config: settingsFile({ language: 'Hebrew' }) });
  const out = scratchFolder();
  await site.run('export', 'html', '--out', out);
  expect(readFileSync(join(out, '1-salt-lantern.html'), 'utf8')).toContain('<html lang="he" dir="rtl">');
  await site.migrate({ config: settingsFile({}) });
  expect(await site.column('SELECT language_code FROM language_values')).toEqual(['US']);
});
