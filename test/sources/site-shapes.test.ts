import { expect, test } from 'vitest';
import { barePages, html, paragraphs, plain, prose, readSite } from '../support/made-up-site.js';

const WORKS = [
  ['salt', 'Salt and Iron', 'Wren Ashby'],
  ['glass', 'Glass Houses', 'Tess Marlow'],
  ['moons', 'Paper Moons', 'Wren Ashby'],
  ['ice', 'Thin Ice', 'Ida Quill'],
  ['sky', 'Red Sky', 'Tess Marlow'],
].map(([name, title, author]) => ({ name, title, author, summary: `The ferry is late, and ${name} is why.` }));
const NAMES = WORKS.map(({ name }) => name).join(' ');
const expected = (extension = 'html') =>
  WORKS.toSorted((a, b) => a.name.localeCompare(b.name)).map(
    ({ name, title, author, summary }) => `${title} | ${author} | ${summary} | ${name}.${extension}`,
  );
const textFiles = () => Object.fromEntries(WORKS.map(({ name }) => [`${name}.txt`, plain(name)]));
const link = ({ name }, text: string) => `<a href="${name}.html">${text}</a>`;

test.each([
  [
    'links that Word broke in two',
    (w) => `<p>${link(w, w.title.slice(0, 3))}${link(w, w.title.slice(3))} by ${w.author}<br>${w.summary}`,
  ],
  [
    'summaries in tables of their own',
    (w) =>
      `<table><tr><td>${link(w, w.title)} by ${w.author}<table><tr><td><img src=dot.gif><td>${w.summary}</table></table>`,
  ],
  ['the byline first', (w) => `<p>By ${w.author}:<br>${link(w, w.title)}<br>${w.summary}`],
  ['the byline last', (w) => `<p>${link(w, w.title)} - ${w.summary} By ${w.author}.`],
  ['a French byline', (w) => `<p>${link(w, w.title)}<br>Une fic de ${w.author}<br>${w.summary}`],
  ['slashes between fields', (w) => `${link(w, w.title)} / ${w.author} / ${w.summary}<br>`],
  [
    'surnames first',
    (w) => `<h3>${w.author.split(' ').reverse().join(', ')}</h3><p>${link(w, w.title)} - ${w.summary}`,
  ],
  [
    'sizes for links',
    (w) => `<table><tr><td>${w.title}<td>by ${w.author}<td>${w.summary}<td>${link(w, `${w.name.length}K`)}</table>`,
  ],
  [
    'a link after the summary',
    (w) => `<p><b>${w.title}</b> by ${w.author}<br>${w.summary} ${link(w, `Read this story (${w.title.length}K)`)}`,
  ],
  ['invitations', (w) => `<p>${link(w, `Click here to read "${w.title}"`)} by ${w.author}<br>${w.summary}`],
  ['subject lines', (w) => `<p>${link(w, `[ferryfic] FIC: ${w.title} 1/1 (PG)`)} by ${w.author}<br>${w.summary}`],
  [
    'windows that a script opens',
    (w) => `<p><a href="#" onClick="open('${w.name}.html')">${w.title}</a> by ${w.author}<br>${w.summary}`,
  ],
  [
    'columns of fixed-width type',
    (w) =>
      `<pre>${link(w, `${w.name}.html`)}    12K  ${w.title}   ${w.author}\n    ${w.summary.replace(' is why', '\n    is why')}</pre>`,
  ],
])('an index with %s', async (_, entry) => {
  const site = await readSite({ 'index.html': html(WORKS.map(entry).join('\n')), ...barePages(NAMES) });
  expect(site.lines).toEqual(expected());
});

test('an index that is a text file', async () => {
  const entries = WORKS.map(
    (w) => `File:    ${w.name}.txt\nTitle:   ${w.title}\nAuthor:  ${w.author}\nSummary: ${w.summary}`,
  );
  expect((await readSite({ 'INDEX.TXT': entries.join('\n\n'), ...textFiles() })).lines).toEqual(expected('txt'));
});

test('an author’s page that repeats the index’s entries does not make them a menu', async () => {
  const entry = (w) =>
    `<div>${link(w, w.title)} by <a href="${w.author[0]}.html">${w.author}</a></div><div>${w.summary}</div>`;
  const pages = WORKS.map((w) => [
    `${w.author[0]}.html`,
    html(
      `<h1>${w.author}</h1>${WORKS.filter(({ author }) => author === w.author)
        .map(entry)
        .join('')}`,
    ),
  ]);
  const others = barePages('a b c d e f g h');
  const site = await readSite({
    'index.html': html(WORKS.map(entry).join('')),
    ...Object.fromEntries(pages),
    ...barePages(NAMES),
    ...others,
  });
  expect(site.lines.filter((line) => !line.includes('Unknown'))).toEqual(expected());
});

test('a "by" in a title is no byline', async () => {
  const index = `<h2>Stories by Wren</h2>${[...WORKS, { name: 'dark', title: 'Home by Dark' }].map((w) => `<p>${link(w, w.title)}`).join('')}`;
  const site = await readSite({
    'index.html': html(index),
    ...barePages(NAMES),
    'dark.html': html(`<h1>Home by Dark</h1>${prose('dark')}`),
  });
  expect(site.lines[0]).toBe('Home by Dark | Wren |  | dark.html');
});

test('a text file is loaded beside its page only if it has words of its own', async () => {
  const [salt, ice] = [paragraphs('salt'), paragraphs('ice')];
  const site = await readSite({
    'index.html': html(
      '<p>Salt by Wren <a href="html/salt.html">HTML</a> <a href="text/salt.txt">Text</a><p><a href="html/ice.html">Ice</a> by Ida',
    ),
    'html/salt.html': html(salt.join('<p>')),
    'text/salt.txt': `SALT\n\n${salt.join('\n\n')}`,
    'html/ice.html': html(ice.join('<p>')),
    'text/ice.txt': `${ice.join('\n\n')}\n\n${paragraphs('the thaw', 1).join(' ')}`,
  });
  expect(site.chapter.map(({ path }) => path)).toEqual(['html/ice.html', 'html/salt.html', 'text/ice.txt']);
});

test.each([
  ['an interlude', ['Part I', 'Part II', 'Interlude', 'Part III'], '<b>Salt</b> by Wren'],
  ['an entry that says only Epilogue', ['Salt - Part 1', 'Salt - Part 2', 'Epilogue'], ''],
])('%s keeps its place', async (_, titles, heading) => {
  const names = ['one', 'two', 'rest', 'last'].slice(0, titles.length);
  const entries = titles.map((title, at) => `<li>${link({ name: names[at] }, title)}`).join('');
  const site = await readSite({
    'index.html': html(`<p>${heading}<ul>${entries}</ul><p><a href="ice.html">Ice</a> by Ida`),
    ...barePages(`ice ${names.join(' ')}`),
  });
  expect(site.stories.map(({ title, chapters }) => [title, chapters.map(({ key }) => key)])).toEqual([
    ['Ice', ['ice.html']],
    ['Salt', names.map((name) => `${name}.html`)],
  ]);
});

test('parts that are numbered in their extensions are one story', async () => {
  const site = await readSite({ 'lantern.2': plain('two'), 'lantern.1': plain('one'), 'salt.txt': plain('salt') });
  expect(site.lines[0]).toBe('Lantern | Unknown |  | lantern.1 lantern.2');
});

test('a title page gathers chapters that have only names', async () => {
  const names = ['smoke', 'arrival', 'reckoning'];
  const chapters = names.map((name, at) => [
    `salt/${name}.html`,
    html(prose(name) + (at < 2 ? link({ name: names[at + 1] }, '<img src=on.gif>') : '')),
  ]);
  const contents = `<h1>Salt</h1><h3>a novel by Wren</h3>${names.map((name) => link({ name }, `The ${name}`)).join('<br>')}`;
  const site = await readSite({ 'salt/index.html': html(contents), ...Object.fromEntries(chapters) });
  expect(site.lines).toEqual(['Salt | Wren |  | salt/smoke.html salt/arrival.html salt/reckoning.html']);
});

test('a blog’s pages that repeat its posts are passed over, and the posts are not', async () => {
  const posts = WORKS.map((w) => `<h2><a href="/2007/${w.name}/">${w.title}</a></h2>${prose(w.name)}`);
  const page = (body: string) => html(`<h1><a href="/">Inkwell</a></h1><p>Stories by Wren</p>${body}`);
  const site = await readSite({
    'index.html': page(posts.slice(0, 3).join('')),
    'page/2/index.html': page(posts.slice(3).join('')),
    ...Object.fromEntries(WORKS.map((w, at) => [`2007/${w.name}/index.html`, page(posts[at])])),
  });
  expect(site.lines.toSorted()).toEqual(WORKS.map((w) => `${w.title} | Wren |  | 2007/${w.name}/index.html`).sort());
});

test('with no index, the title is the line that names the file, and a writer is known from other stories', async () => {
  const notes = 'Disclaimer: not mine.\n\nThis is the third harbour story\n\n';
  const site = await readSite({
    'hs03_low_tide.txt': `${notes}Low Tide\nBy\nWren Ashby\n\n${plain('a')}`,
    'ice.txt': `Thin Ice\n\n${plain('b')}\n\nWren Ashby`,
    'quill/red.txt': `Red Sky\n\nThis story is copyright (c) 2002 by Ida Quill (ida@example.org).\n\n${plain('c')}`,
    'quill/salt.txt': `Salt\n\n${plain('d')}`,
  });
  expect(site.stories.map(({ line }) => line.split(' |  |')[0])).toEqual([
    'Low Tide | Wren Ashby',
    'Thin Ice | Wren Ashby',
    'Red Sky | Ida Quill',
    'Salt | Ida Quill',
  ]);
});

test.each([
  ['a frameset', (name) => `<frameset><frame src="../menu.html"><frame src="text.html"></frameset><!-- ${name} -->`],
  ['a warning', (name) => html(`<p>Mind the ${name}.<p><a href="text.html">I am old enough to go on</a>`)],
])('%s before each story passes on what the index says', async (_, gate) => {
  const index = WORKS.map((w) => `<p><a href="${w.name}/">${w.title}</a> by ${w.author}<br>${w.summary}`);
  const site = await readSite({
    'index.html': html(index.join('')),
    'menu.html': html('<a href="index.html">Home</a>'),
    ...Object.fromEntries(
      WORKS.flatMap(({ name }) => [
        [`${name}/index.html`, gate(name)],
        [`${name}/text.html`, html(prose(name))],
      ]),
    ),
  });
  expect(site.lines).toEqual(expected().map((line) => line.replace('.html', '/text.html')));
});

test('titles under a byline, in files named after the work, are its chapters; reviews are no story', async () => {
  const chapters = ['Smoke', 'Low Water'].map((title, at) => `<li>${link({ name: `salt${at + 1}` }, title)}`).join('');
  const site = await readSite({
    'index.html': html(
      `<p><b>Salt</b> by Wren<ol>${chapters}</ol><p><a href="ice.html">Ice</a> by Ida <a href="said.html">[Reviews]</a>`,
    ),
    ...barePages('salt1 salt2 ice said'),
  });
  expect(site.lines).toEqual(['Ice | Ida |  | ice.html', 'Salt | Wren |  | salt1.html salt2.html']);
  expect(site.stories[1].chapters.map(({ title }) => title)).toEqual(['Smoke', 'Low Water']);
  expect(site.stories[0].provenance).toBe('Title: from its entry in index.html. Author: from its entry in index.html.');
});

test.each([(w) => `${w.author} - ${w.title}.txt`, (w) => `authors/${w.author.replace(' ', '_')}/${w.title}.txt`])(
  'a loose file’s path may name its writer %#',
  async (pathOf) => {
    const site = await readSite(Object.fromEntries(WORKS.map((w) => [pathOf(w), plain(w.name)])));
    expect(site.lines.toSorted()).toEqual(WORKS.map((w) => `${w.title} | ${w.author} |  | ${pathOf(w)}`).sort());
  },
);

test('a menu that was never closed does not take the story with it', async () => {
  const site = await readSite({
    'salt.html': html(
      '<select><option>Jump<br>The tide went out.<br>It came in again, and nobody was there to see it.',
    ),
  });
  expect(site.text('salt.html')).toBe('The tide went out. It came in again, and nobody was there to see it.');
});
