import { describe, expect, test } from 'vitest';
import { numberOf } from '../../sources/site/wording/numerals.js';
import { barePages, html, prose, readSite } from '../support/made-up-site.js';
import { a, index, lines, listed, pages, story, words } from './site-rules/example.js';

describe('site.templates', () => {
  const files = pages('ash elm oak', (name) =>
    html(
      `<div id="k"><b>About ${name}</b> <i>Writer of ${name}</i></div><div id="t">${prose(name)}</div><div id="r"><p>Loved ${name}!</p></div>`,
    ),
  );

  test('an answer about one page holds for its whole template', async () => {
    const template = { like: 'elm.html', title: '#k b', author: '#k i', body: '#t', comments: '#r p' };
    const site = await readSite(files, { site: { templates: [template] } });
    expect(site.lines).toEqual(
      ['ash', 'elm', 'oak'].map((name) => `About ${name} | Writer of ${name} |  | ${name}.html`),
    );
    expect(site.text('ash.html')).toMatch(/^Here begins ash[\s\S]*ends ash at last\.$/);
    expect(site.comment.map(({ body }) => body)).toContain('<p>Loved ash!</p>');
    expect(site.warning).toEqual([]);
  });

  test('a role overrules the witnesses', async () => {
    const site = await readSite(
      { ...files, ...barePages('yew') },
      { site: { templates: [{ like: 'ash.html', role: 'other' }] } },
    );
    expect(site.chapter.map(({ path }) => path)).toEqual(['yew.html']);
  });

  test('a page that is not there is a clear error', async () => {
    await expect(readSite(files, { site: { templates: [{ like: 'fir.html', role: 'other' }] } })).rejects.toThrow(
      /fir\.html/,
    );
  });
});

test('readers’ comments are stored with their names and dates, outside the story', async () => {
  const comment = `<li class="comment"><cite class="fn">Odo</cite> <time datetime="2004-05-02">2 May 2004</time><div class="comment-content"><p>More, &lt;please&gt;!</p></div></li>`;
  const site = await readSite({
    'ash.html': story('', `<div id="comments"><ol>${comment}</ol></div>`),
  });
  expect(site.comment).toMatchObject([
    { name: 'Odo', body: '<p>More, &lt;please&gt;!</p>', posted: expect.stringMatching(/^2004-05-02/) },
  ]);
  expect(site.text('ash.html')).not.toContain('More,');
});

test('a magazine’s issue becomes a tag', async () => {
  const site = await readSite({
    'index.html': index(a('seven', 'Issue 7'), a('eight', 'Issue 8')),
    'seven.html': html(
      `<h1>Issue 7</h1>${lines(`${a('ash', 'Ash')} by Wren Ashby`, `${a('elm', 'Elm')} by Odo Marsh`)}`,
    ),
    'eight.html': html(`<h1>Issue 8</h1>${lines(`${a('oak', 'Oak')} by Ida Quill`, `${a('yew', 'Yew')} by Una Vale`)}`),
    ...pages('ash elm oak yew'),
  });
  expect(site.stories.map(({ tags }) => tags.map(({ name }) => name).join())).toEqual([
    'Issue 7',
    'Issue 7',
    'Issue 8',
    'Issue 8',
  ]);
});

test('a list that a script holds as data is a table of contents', async () => {
  const rows = ['oak', 'ash', 'elm'].map((name, at) => `{ title: "Chapter ${at + 1}", url: "${name}.html" }`);
  const site = await readSite({ 'list.js': `const chapters = [${rows.join(',\n')}];`, ...pages('ash elm oak') });
  expect(site.stories.map(({ chapters }) => chapters.map(({ path }) => path))).toEqual([
    ['oak.html', 'ash.html', 'elm.html'],
  ]);
});

test.each([
  ['XIV', 14],
  ['twenty-one', 21],
  ['一百零二', 102],
  ['十三', 13],
])('%s is a number', (typed, number) => {
  expect(numberOf(typed)).toBe(number);
});

describe('nothing is lost', () => {
  test('where every story is a few lines long', async () => {
    const site = await readSite({
      'index.html': index(a('ash', 'Ash'), a('elm', 'Elm')),
      ...pages('ash elm', () => html(words(40))),
    });
    expect(site.chapter.map(({ path }) => path)).toEqual(['ash.html', 'elm.html']);
  });

  test('where a short page has no Latin letter', async () => {
    const site = await readSite({
      ...listed(),
      'ash.html': html('<p>Ветер стих, и лодки вернулись домой до темноты.</p>'),
    });
    expect(site.text('ash.html')).toContain('лодки вернулись');
  });

  test('where a few stories share a sentence under their text', async () => {
    const note = 'The spelling is that of the notebook in which I wrote it.';
    const names = 'ash elm oak yew fir box bay fig gum may';
    const site = await readSite({
      ...listed(names),
      ...pages(names, (name, at) =>
        html(`<nav>${a('index', 'Home')}</nav><main>${prose(name)}</main>${at < 3 ? lines(note) : ''}`),
      ),
    });
    expect(JSON.stringify({ ...site.read('ash.html'), cuts: [] })).toContain(note);
  });

  test('in silence, where an index links to a file that looks private', async () => {
    const members = [
      'name,email,password',
      ...'ash elm oak yew fir box'.split(' ').map((name) => `${name},${name}@example.org,pw${name}`),
    ];
    const site = await readSite({
      ...listed('ash elm', '<a href="list.txt">Letters</a> by Una Vale'),
      'list.txt': members.join('\n'),
    });
    expect(site.chapter.map(({ path }) => path)).not.toContain('list.txt');
    expect(site.warning).toContainEqual(expect.objectContaining({ path: 'list.txt', code: 'doubtful-story' }));
  });
});

test('chapters in different folders are not joined by their numbers alone', async () => {
  const site = await readSite({ 'a/ash.html': story('<h1>Chapter 1</h1>'), 'b/elm.html': story('<h1>Chapter 2</h1>') });
  expect(site.stories).toHaveLength(2);
});

test('a page whose headings lead to works lists them, though it is set as a post', async () => {
  const names = ['ash', 'elm', 'oak'];
  const items = names.map((name) => `<h3>${a(`${name}/index`, `The ${name} tree`)}</h3>${words(20)}`).join('');
  const site = await readSite({
    'tales.html': html(`<h1 class="entry-title">Tales</h1><div class="entry-content">${items}</div>`, 'Tales'),
    ...pages('ash/index elm/index oak/index', () => story('', lines(a('../tales', 'Tales')))),
  });
  expect(site.fate).toContainEqual(expect.objectContaining({ path: 'tales.html', fate: 'index' }));
});
