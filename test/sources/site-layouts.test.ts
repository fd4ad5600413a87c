import { expect, test } from 'vitest';
import { barePages, html, plain, prose, readSite } from '../support/made-up-site.js';

const NAMES = 'auk crow gull heron owl tern'.split(' ');
const WRITERS = ['Ann Reed', 'Bo Marsh', 'Cy Dune'];
const ROWS = NAMES.map((name, at) => ({
  href: `${name}.html`,
  title: `Tale of the ${name}`,
  author: WRITERS[at >> 1],
  summary: `One ${name} flies the wrong way home.`,
  link: `<a href="${name}.html">Tale of the ${name}</a>`,
  isFirstOfAuthor: at % 2 === 0,
}));
type Row = (typeof ROWS)[number];
const each = (entry: (row: Row, at: number) => string) => ROWS.map(entry).join('\n');
const once = (row: Row, text: string, otherwise = '') => (row.isFirstOfAuthor ? text : otherwise);
const RIGHT = ROWS.map(({ title, author, summary, href }) => `${title} | ${author} | ${summary} | ${href}`);
const PAGES = barePages(NAMES.join(' '));
const HEADS = '<table><tr><th>Author<th>Title<th>Pairing<th>Summary';

test.each(
  Object.entries({
    'an author who spans rows': `${HEADS}${each((r) => `<tr>${once(r, `<td rowspan=2>${r.author}`)}<td>${r.link}<td>A/B<td>${r.summary}`)}`,
    'empty cells': `${HEADS}${each((r) => `<tr><td>${once(r, r.author, '&nbsp;')}<td>${r.link}<td><td>${r.summary}`)}`,
    'several entries a row': `<table>${each((r, at) => `${at % 3 ? '' : '<tr>'}<td>${r.link}<br>by ${r.author}<br>${r.summary}`)}`,
    'the author above the title': each(
      (r) => `<table><tr><td>Author:<td>${r.author}<tr><td>Title:<td>${r.link}<tr><td>Summary:<td>${r.summary}</table>`,
    ),
    'the summary above the title': each((r) => `<p>${r.summary}<br>${r.link} by ${r.author}`),
    'labels and a wrapped summary': `<pre>${each((r) => `Title: ${r.link}\nAuthor: ${r.author}\nSummary: ${r.summary.replace(' the', '\nthe')}\n`)}</pre>`,
    'plain headings': each((r) => `${once(r, `<p>${r.author}`)}<p>${r.link} - ${r.summary}`),
    'headings with links': each(
      (r) =>
        `${once(r, `<hr><p><b>${r.author}</b> - <a href="mailto:x@example.org">email</a>`)}<p>${r.link}<br>${r.summary}`,
    ),
    'bold names among breaks': each((r) => `${once(r, `<b>${r.author}</b><br>`)}${r.link} - ${r.summary}<br>`),
    'names in the links': each((r) => `<p><a href="${r.href}">${r.title} -- ${r.author}</a><br>${r.summary}`),
    'names that own the titles': each((r) => `<li>${r.author}'s ${r.link}: ${r.summary}`),
    'quotes and codes': each((r) => `<p>"${r.link}" by ${r.author} [A/B, angst] 12K<br>${r.summary}`),
    'pictures as links': `<table>${each((r) => `<tr><td><a href="${r.href}"><img src=b.gif></a><td>${r.title}<td>${r.author}<td>${r.summary}`)}`,
  }),
)('an index with %s', async (_, index) => {
  expect((await readSite({ ...PAGES, 'index.html': html(index) })).lines).toEqual(RIGHT);
});

test('a name at the start of a line is of every title in it', async () => {
  const site = await readSite({
    ...PAGES,
    'index.html': html(each((r) => once(r, `<p>${r.author}: `, ', ') + r.link)),
  });
  expect(site.lines).toEqual(ROWS.map((r) => `${r.title} | ${r.author} |  | ${r.href}`));
});

test('a column of links to authors’ pages begins no entries, and those pages are not stories', async () => {
  const pageOf = ({ author }: Row) => `${author[0]}.html`;
  const site = await readSite({
    ...PAGES,
    ...Object.fromEntries(ROWS.map((r) => [pageOf(r), html(`<h2>${r.author}</h2>${prose('a life', 8)}<p>${r.link}`)])),
    'index.html': html(
      `<table>${each((r) => `<tr><td>${r.link}<td><a href="${pageOf(r)}">${r.author}</a><td>${r.summary}`)}`,
    ),
  });
  expect(site.lines).toEqual(RIGHT);
});

const INDEX = html(each((r) => `<p>${r.link} by ${r.author}<br>${r.summary}`));

test.each([1, 3])('short stories that end with %i links to others are still stories', async (count) => {
  const more = (at: number) =>
    Array.from({ length: count }, (_, step) => `<li>${ROWS[(at + step + 1) % 6].link}`).join('');
  const pages = ROWS.map((r, at) => [r.href, html(`${prose(r.title, at % 2 ? 30 : 2)}<ul>${more(at)}</ul>`)]);
  expect((await readSite({ ...Object.fromEntries(pages), 'index.html': INDEX })).lines).toEqual(RIGHT);
});

test('a story that a generator saved as index.html is no front page', async () => {
  const site = await readSite({
    ...PAGES,
    'wren/index.html': html(
      `<h1>The Wren</h1>${prose('wren')}<p><a href="/auk.html">An auk</a><p><a href="/owl.html">An owl</a>`,
    ),
    'index.html': INDEX,
  });
  expect(site.lines).toEqual([...RIGHT, 'The Wren | Unknown |  | wren/index.html']);
});

test('stories may share a title, or be called what a site’s page is', async () => {
  const titles = Array.from({ length: 30 }, (_, at) => `Tale ${String.fromCharCode(97 + (at % 26), 97 + (at % 7))}`);
  Object.assign(titles, { 3: 'Untitled', 9: 'Untitled', 12: 'Untitled', 15: 'Help', 20: 'Chill' });
  const names = titles.map((_, at) => `${String.fromCharCode(97 + (at >> 2), 97 + (at % 4))}`);
  const site = await readSite({
    ...barePages(`${names.join(' ')} news`),
    'index.html': html(
      `${titles.map((title, at) => `<a href="${names[at]}.html">${title}</a><br>`).join('')}<a href="news.html">News</a>`,
    ),
  });
  expect(site.stories.map(({ title, heldBack }) => (heldBack ? `(${title})` : title))).toEqual([...titles, '(News)']);
});

test('an index may be one very long line, or follow a long introduction', async () => {
  const names = Array.from({ length: 9 }, (_, at) => `tale${'abcdefghi'[at]}`);
  const links = names.map((name) => `<a href="${name}.html">The ${name}</a> `).join('* '.repeat(500));
  const site = await readSite({ ...barePages(names.join(' ')), 'birds.html': html(`${prose('hello')}<p>${links}`) });
  expect(site.stories.map(({ title }) => title)).toEqual(names.map((name) => `The ${name}`));
});

test.each([
  ['different writers', 'fic', (at: number) => WRITERS[at], '<a href="fic2.html">Next</a>'],
  ['a page builder', 'page', () => 'Ann Reed', ''],
])('numbered files of %s are not chapters', async (_, stem, author, next) => {
  const rows = ROWS.slice(0, 3).map((r, at) => ({ ...r, href: `${stem}${at + 1}.html`, author: author(at) }));
  const onward = (at: number) => next.replace('2', String(Math.min(3, at + 2)));
  const site = await readSite({
    ...Object.fromEntries(
      rows.map((r, at) => [r.href, html(`<h2>${r.title}</h2>by ${r.author}${prose(r.title)}${onward(at)}`)]),
    ),
    'index.html': html(`<ol>${rows.map((r) => `<li><a href="${r.href}">${r.title}</a>`).join('')}</ol>`),
  });
  expect(site.lines).toEqual(rows.map((r) => `${r.title} | ${r.author} |  | ${r.href}`));
});

test('a page of news neither joins nor parts the stories whose chapters it announces', async () => {
  const site = await readSite({
    ...barePages('auk1 auk2 owl1 owl2 owl3'),
    'index.html': html('<p><a href="auk1.html">The Auk</a> by Ann Reed<p><a href="owl1.html">The Owl</a> by Bo Marsh'),
    'latest.html': html('<li>The Auk: <a href="auk2.html">Chapter 2</a><li>The Owl: <a href="owl3.html">Chapter 3</a>'),
  });
  expect(site.lines).toEqual([
    'The Auk | Ann Reed |  | auk1.html auk2.html',
    'The Owl | Bo Marsh |  | owl1.html owl2.html owl3.html',
  ]);
});

test.each([
  [
    'ranges',
    {
      'index.html':
        '<p>The Stair: Parts <a href="up.html">1-3</a>, <a href="down.html">4-6</a> by Ann Reed<br>She climbs it.',
    },
  ],
  [
    'a numbered title',
    { 'index.html': '<p><a href="up.html">The Stair 1</a> <a href="down.html">2</a> by Ann Reed<br>She climbs it.' },
  ],
  [
    'a title page',
    {
      'index.html': '<p><a href="cover.html">The Stair</a> by Ann Reed<br>She climbs it.',
      'cover.html': '<h1>The Stair</h1><p><a href="up.html">Begin</a>',
      'up.html': `${prose('up')}<a href="down.html">Next</a>`,
    },
  ],
  [
    'a frameset',
    {
      'index.html': '<p><a href="frames.html">The Stair</a> by Ann Reed<br>She climbs it.',
      'frames.html': '<html><frameset><frame src="left.html"><frame src="up.html"></frameset>',
      'left.html': '<a href="up.html">Chapter 1</a><br><a href="down.html">Chapter 2</a>',
    },
  ],
])('chapters behind %s', async (_, files) => {
  const site = await readSite({ ...barePages('up down'), ...files });
  expect(site.lines).toEqual(['The Stair | Ann Reed | She climbs it. | up.html down.html']);
});

test('tables of contents that are alike in two folders are two, and may put the newest chapter first', async () => {
  const contents = html('<a href="c2.html">Chapter 2</a><br><a href="c1.html">Chapter 1</a>');
  const site = await readSite({
    ...Object.fromEntries(['auk/c1', 'auk/c2', 'owl/c1', 'owl/c2'].map((name) => [`${name}.html`, html(prose(name))])),
    'auk/toc.html': contents,
    'owl/toc.html': contents,
    'index.html': html(
      '<p><a href="auk/toc.html">The Auk</a> by Ann Reed<p><a href="owl/toc.html">The Owl</a> by Bo Marsh',
    ),
  });
  expect(site.lines).toEqual([
    'The Auk | Ann Reed |  | auk/c1.html auk/c2.html',
    'The Owl | Bo Marsh |  | owl/c1.html owl/c2.html',
  ]);
});

test('postings are titled and joined by their subjects, and a server’s list of files says nothing', async () => {
  const post = (subject: string) => `From: Ann Reed <ann@example.org>\nSubject: ${subject}\n\n${plain(subject)}`;
  const site = await readSite({
    'a.txt': post('REPOST: The Stair 2/2 [PG]'),
    'b.txt': post('[FIC] New Moon (1/1)'),
    'c.txt': post('NEW The Stair [1/2] by Ann Reed'),
    'd.txt': `Title - The Owl\nAuthor - Bo Marsh\n\n${plain('d')}`,
    'e.txt': `Disclaimer: not mine.\n\nThe Tern\nby Cy Dune\n\n${plain('e')}`,
    'index.html': html(
      `<pre>${[...'abcde'].map((name) => `<a href="${name}.txt">${name}${name}..&gt;</a> 12K`).join('\n')}</pre>`,
      'Index of /fic',
    ),
  });
  expect(site.lines).toEqual([
    'New Moon | Ann Reed |  | b.txt',
    'The Stair | Ann Reed |  | c.txt a.txt',
    'The Owl | Bo Marsh |  | d.txt',
    'The Tern | Cy Dune |  | e.txt',
  ]);
});

test.each(['All stories © Ann Reed 2001. Layout by a friend.', 'Write to <a href="mailto:a@example.org">Ann Reed</a>'])(
  'the one writer of a site is known from %s',
  async (foot) => {
    const site = await readSite({ ...PAGES, 'index.html': html(`${each((r) => `<p>${r.link}`)}<hr><p>${foot}`) });
    expect(site.author.map(({ name }) => name)).toEqual(['Ann Reed']);
  },
);

test('a line that a template fills in is cut, and a writer’s link to another story is not', async () => {
  const page = (r: Row, at: number) =>
    `<p>Sequel to ${ROWS[(at + 1) % 6].link}.${prose(r.title)}<p>If you liked it, tell <a href="mailto:x@example.org">${r.author}</a>`;
  const site = await readSite({
    ...Object.fromEntries(ROWS.map((r, at) => [r.href, html(page(r, at))])),
    'index.html': INDEX,
  });
  expect(site.text('auk.html')).toMatch(/^Sequel to Tale of the crow\. .* at last\.$/);
});

test.each(['<map name=m><area href=index.html>', '<select><option value=index.html>Home'])(
  'a story is whole after %s, which is never closed',
  async (menu) => {
    const site = await readSite({ 'a.html': html(`${menu}<p>Dawn came late.</p>${prose('a')}<p>Night fell.`) });
    expect(site.text('a.html')).toMatch(/^Dawn came late\. .* Night fell\.$/);
  },
);
