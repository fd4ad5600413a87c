import { expect, test } from 'vitest';
import { codesOf } from '../support/files.js';
import { barePages, html, plain, prose, readSite } from '../support/made-up-site.js';

const PAGES = barePages('gull heron tern');
const SUMMARIES = [
  'A gull steals the last bun.',
  'A heron waits for far too long.',
  'A tern flies the wrong way home.',
];
const ROWS = [
  ['gull.html', 'The Gull', 'Ann Reed'],
  ['heron.html', 'The Heron', 'Bo Marsh'],
  ['tern.html', 'The Tern', 'Cy Dune'],
].map(([href, title, author], at) => ({
  href,
  title,
  author,
  summary: SUMMARIES[at],
  link: `<a href="${href}">${title}</a>`,
}));
const RIGHT = ROWS.map(({ title, author, summary, href }) => `${title} | ${author} | ${summary} | ${href}`);
const each = (entry: (row: (typeof ROWS)[number]) => string) => ROWS.map(entry).join('\n');

test.each(
  Object.entries({
    paragraphs: each((r) => `<p>${r.link} by ${r.author}<br>${r.summary}`),
    'lines parted by breaks': each((r) => `${r.link} by ${r.author} - ${r.summary}<br>`),
    'blocks parted by rules': each((r) => `<b>${r.link}</b><br>By: ${r.author}<br><br><i>${r.summary}</i><hr>`),
    'a list': `<ul>${each((r) => `<li>${r.link} (PG, 12k) by ${r.author}: ${r.summary}`)}</ul>`,
    'a numbered list': `<ol>${each((r) => `<li>${r.link}, by ${r.author}. ${r.summary}`)}</ol>`,
    definitions: `<dl>${each((r) => `<dt>${r.link} by ${r.author}<dd>${r.summary}`)}</dl>`,
    'a table with heads': `<table><tr><th>Author<th>Title<th>Rating<th>Summary${each((r) => `<tr><td>${r.author}<td>${r.link}<td>PG<td>${r.summary}`)}</table>`,
    'a table without heads': `<table>${each((r) => `<tr><td>${r.link}<td>${r.author}<td>14 KB<td>${r.summary}`)}</table>`,
    'two rows an entry': `<table>${each((r) => `<tr><td>${r.link}<td><b>${r.author}</b><tr><td colspan=2>${r.summary}`)}</table>`,
    'labels in two columns': each(
      (r) => `<table><tr><td>Title:<td>${r.link}<tr><td>Author:<td>${r.author}<tr><td>Summary:<td>${r.summary}</table>`,
    ),
    'labels and a bare link': each(
      (r) => `<p>Title: ${r.title}<br>Author: ${r.author}<br>Summary: ${r.summary}<br><a href="${r.href}">Read it</a>`,
    ),
    'headings and a bare link': each(
      (r) => `<h3>${r.title}</h3><p>by ${r.author}<p>${r.summary}<p><a href="${r.href}">Read</a>`,
    ),
    'a title and its formats': each(
      (r) =>
        `<p><b>${r.title}</b> by ${r.author} [<a href="${r.href}">html</a>] [<a href="${r.href.replace('html', 'txt')}">text</a>]<br>${r.summary}`,
    ),
    'mail links': each((r) => `<p>${r.link} - <a href="mailto:x@example.org">${r.author}</a><br>${r.summary}`),
    'the byline in the link': each((r) => `<p><a href="${r.href}">${r.title} by ${r.author}</a><br>${r.summary}`),
    'author headings': `<h1>Stories by author</h1>${each((r) => `<h3>${r.author}</h3><ul><li>${r.link} - ${r.summary}</ul>`)}`,
    'nested lists': `<ul>${each((r) => `<li>${r.author} (<a href="mailto:x@example.org">e-mail</a>)<ul><li>${r.link}<br>${r.summary}</ul>`)}</ul>`,
    'German labels': each((r) => `<p>${r.link}<br>Autorin: ${r.author}<br>Inhalt: ${r.summary}`),
    'labels in an unknown language': each((r) => `<p>${r.link}<br>Höfundur: ${r.author}<br>${r.summary}`),
    cards: each(
      (r) =>
        `<div class="card"><h2>${r.link}</h2><span>by <a href="http://example.org/${r.author[0]}">${r.author}</a></span><p>${r.summary}</p></div>`,
    ),
    'preformatted text': `<pre>${each((r) => `${r.link} by ${r.author}\n   ${r.summary}\n`)}</pre>`,
  }),
)('an index of %s', async (_, index) => {
  const site = await readSite({
    ...PAGES,
    'index.html': html(`<p>Welcome, and mind the step.</p>${index}<hr><p>Copyright 2001 A. Keeper</p>`, 'Shelf'),
  });
  expect(site.lines).toEqual(RIGHT);
});

test('authors’ pages give their names, and are not stories', async () => {
  const site = await readSite({
    ...PAGES,
    'index.html': html('<a href="writers.html">Our writers</a>'),
    'writers.html': html(each((r) => `<a href="${r.author[0]}.html">${r.author}</a><br>`)),
    ...Object.fromEntries(
      ROWS.map((r) => [
        `${r.author[0]}.html`,
        html(`<h2>${r.author}</h2><p>${r.link}<br>${r.summary}<p><a href="writers.html">Back</a>`),
      ]),
    ),
  });
  expect(site.lines).toEqual(RIGHT);
});

test('a story that is listed three times is one story, with what each listing knows', async () => {
  const site = await readSite({
    ...PAGES,
    'titles.html': html(each((r) => `<p>${r.link}<br>${r.summary}`)),
    'names.html': html(each((r) => `<p>${r.link} by <a href="mailto:${r.author[0]}@example.org">${r.author}</a>`)),
    'topics.html': html(each((r) => `<p>${r.link} [PG-13] (27 Jan 2003)<br>Category: Birds, Weather<br>Status: WIP`)),
  });
  expect(site.lines).toEqual(RIGHT);
  expect(site.author[0].email).toBe('A@example.org');
  expect(site.stories[0]).toMatchObject({
    rating: 'PG-13',
    published: '2003-01-27 00:00:00',
    isCompleted: false,
    tags: [{ name: 'Birds' }, { name: 'Weather' }],
  });
  expect(site.warning).toEqual([]);
});

test('a menu in a frame is the index, and the site’s name gives the author', async () => {
  const site = await readSite({
    ...PAGES,
    'index.html':
      '<html><head><title>Ann Reed’s Fan Fiction</title></head><frameset cols="20%,*"><frame src="left.html"><frame src="main.html"></frameset></html>',
    'left.html': html(
      `${each((r) => `${r.link}<br>`)}<a href="guestbook.html">Guestbook</a><br><a href="about.html">About me</a>`,
    ),
    'main.html': html('<p>Pick a story on the left.</p>'),
    'about.html': html(prose('my life', 3)),
  });
  expect(site.lines).toEqual(ROWS.map(({ title, href }) => `${title} | Ann Reed |  | ${href}`));
});

test('headings that are topics are not authors', async () => {
  const index = `<h1>Stories by Ann Reed</h1>${ROWS.map((r, at) => `<h2>${['Romance', 'Sea Saga', 'Humor'][at]}</h2><p>${r.link}<br>${r.summary}`).join('')}`;
  const site = await readSite({ ...PAGES, 'index.html': html(index) });
  expect(site.author.map(({ name }) => name)).toEqual(['Ann Reed']);
});

test('co-authors are credited each, and a title may be a number', async () => {
  const site = await readSite({
    ...PAGES,
    'index.html': html(
      '<p><a href="gull.html">Three</a> by Ann Reed and Bo Marsh<p><a href="heron.html">Stand by Me</a> by Cy Dune<br>By the time it rained, a sequel to <a href="gull.html">Three</a> was due.<p><a href="tern.html">24</a> by cy dune',
    ),
  });
  expect(site.lines).toEqual([
    'Three | Ann Reed + Bo Marsh |  | gull.html',
    'Stand by Me | Cy Dune | By the time it rained, a sequel to Three was due. | heron.html',
    '24 | Cy Dune |  | tern.html',
  ]);
});

test('links are followed as mirrors have them', async () => {
  const files = [
    'fic/Case.HTML',
    'fic/back.html',
    'fic/two words.html',
    'fic/host.html',
    'read.php@id=7.html',
    'fic/folder/index.html',
    'fic/saved.html',
    'fic/disk.html',
  ];
  const hrefs = [
    'FIC/case.html',
    'fic\\back.html',
    'fic/two%20words.html',
    'http://www.example.org/~shelf/fic/host.html',
    'read.php?id=7',
    'fic/folder/',
    'https://archive.example.net/web/20050101000000/http://example.org/~shelf/fic/saved.html#top',
    'file:///C:/My Site/fic/disk.html',
  ];
  const pages = Object.fromEntries(files.map((path) => [path, html(prose(path))]));
  const site = await readSite({
    ...pages,
    'fic/back-2.html': `<!-- mirrored again -->${pages['fic/back.html']}`,
    'index.html': html(hrefs.map((href, at) => `<p><a href="${href}">Tale ${'ABCDEFGH'[at]}</a> by Ann Reed`).join('')),
  });
  expect(site.lines.toSorted()).toEqual(files.map((path, at) => `Tale ${'ABCDEFGH'[at]} | Ann Reed |  | ${path}`));
  expect(site.chapter.map(({ url }) => url)).toContain('fic/two%20words.html');
});

test('an absent file and an error page fail, and a work elsewhere is kept as a link', async () => {
  const gone = `${html('<h1>Not Found</h1><p>The requested URL /heron.html was not found on this server.</p>', '404 Not Found')}${prose('what the host added')}`;
  const more =
    '<p><a href="http://elsewhere.example.org/owl.html">The Owl</a> by Di Fen<br>An owl asks who, and is told.<hr><a href="guestbook.html">Guestbook</a> <a href="http://ring.example.org/">Our web ring</a>';
  const site = await readSite({
    'gull.html': PAGES['gull.html'],
    'heron.html': gone,
    'index.html': html(each((r) => `<p>${r.link} by ${r.author}<br>${r.summary}`) + more),
  });
  expect(site.lines).toEqual([RIGHT[0], RIGHT[1], 'The Owl | Di Fen | An owl asks who, and is told. | ', RIGHT[2]]);
  expect([site.read('heron.html').failure, site.read('tern.html').failure]).toEqual(['no-story-text', 'missing-file']);
  expect(codesOf(site.warning)).toEqual(['external-link']);
});

test('loose files fall back on labels, headings, titles and names, and a guess says what it rests on', async () => {
  const site = await readSite({
    'a.txt': `From: ann@example.org (Ann Reed)\nSubject: The Gull\n\nRating: PG\nSummary: A gull steals\nthe last bun.\n\n${plain('a')}`,
    'b.html': html(`<center><font size=5>The Heron</font><br>by Bo Marsh</center>${prose('b')}`, 'Untitled Document'),
    'c.html': html(`${prose('c')}<p>© 2002 Cy Dune</p>`, 'The Tern'),
    'the_owl.txt': plain('d'),
    'robots.txt': 'User-agent: *\nDisallow:',
  });
  expect(site.lines).toEqual([
    'The Gull | Ann Reed | A gull steals the last bun. | a.txt',
    'The Heron | Bo Marsh |  | b.html',
    'The Tern | Cy Dune |  | c.html',
    'The Owl | Unknown |  | the_owl.txt',
  ]);
  expect(site.warning).toMatchObject([
    { code: 'doubtful-title', path: 'the_owl.txt', message: expect.stringContaining('the name of its file') },
    { code: 'missing-author', path: 'the_owl.txt' },
  ]);
});

test('globs and selectors overrule the guesses', async () => {
  const files = {
    ...PAGES,
    'gull.html': html(`<p>An advert for buns.</p><div id="tale">${prose('gull')}</div>`),
    'about.html': html(prose('about', 1)),
    'index.html': html(
      each(
        (r) =>
          `<div class="e"><i>${r.summary}</i> <u>${r.author}</u> <a href="${r.href}">go on</a> <b>${r.title}</b></div>`,
      ),
    ),
  };
  const site = await readSite(files, {
    site: {
      include: ['about.*'],
      exclude: ['tern*'],
      selectors: { entry: '.e', title: 'b', author: 'u', summary: 'i', body: '#tale' },
    },
  });
  expect(site.lines).toEqual(['About | Unknown |  | about.html', RIGHT[0], RIGHT[1]]);
  expect(site.text('gull.html')).toMatch(/^Here begins gull/);
  expect(codesOf(site.read('heron.html').warnings)).toEqual(['no-header-marker']);
});
