import { expect, test } from 'vitest';
import { barePages, html, plain, prose, readSite } from '../support/made-up-site.js';

const OTHER = { 'owl.html': html(prose('owl')) };
const OTHER_ENTRY = '<p><a href="owl.html">The Owl</a> by Di Fen<br>An owl asks who, and is told.';
const pathsOf = (site, title = 'The Stair') =>
  site.stories.find((story) => story.title === title)?.chapters.map(({ path }) => path);

test.each(
  Object.entries({
    'numbered links in the entry':
      '<p><b>The Stair</b> by Ann Reed<br>She climbs it for a year.<br>Chapters: <a href="up.html">1</a> <a href="top.html">2</a> <a href="down.html">3</a>',
    'a title link and further parts':
      '<p><a href="up.html">The Stair</a> by Ann Reed (<a href="top.html">Part 2</a>, <a href="down.html">Part 3</a>)<br>She climbs it for a year.',
    'a list under the title':
      '<h3>The Stair</h3><p>by Ann Reed<p>She climbs it for a year.<ul><li><a href="up.html">Prologue</a><li><a href="top.html">Chapter One: The Top</a><li><a href="down.html">Epilogue</a></ul>',
    'an entry for each part':
      '<p><a href="top.html">The Stair, Part 2</a> by Ann Reed<p><a href="up.html">The Stair, Part 1</a> by Ann Reed<br>She climbs it for a year.<p><a href="down.html">The Stair (3/3)</a> by Ann Reed',
  }),
)('chapters from %s', async (_, entry) => {
  const site = await readSite({ ...barePages('up top down'), ...OTHER, 'index.html': html(entry + OTHER_ENTRY) });
  expect(site.lines).toEqual([
    'The Owl | Di Fen | An owl asks who, and is told. | owl.html',
    'The Stair | Ann Reed | She climbs it for a year. | up.html top.html down.html',
  ]);
});

test('a table of contents gives the order and the titles, and keeps its preface', async () => {
  const preface =
    'I wrote this on the back of a timetable during a very long winter, and I owe its ending to my aunt, who never liked stairs and said so at length.';
  const site = await readSite({
    ...barePages('s1 s2 s10', 'stair/'),
    ...OTHER,
    'stair/index.html': html(
      `<h1>The Stair</h1><p>${preface}</p><ol><li><a href="s1.html">Up</a><li><a href="s2.html">The Top</a><li><a href="s3.html">Lost</a><li><a href="s10.html">Down</a></ol>`,
    ),
    'index.html': html(`<p><a href="stair/">The Stair</a> by Ann Reed<br>She climbs it for a year.${OTHER_ENTRY}`),
  });
  expect(site.lines[1]).toBe(
    'The Stair | Ann Reed | She climbs it for a year. | stair/s1.html stair/s2.html stair/s3.html stair/s10.html',
  );
  expect(site.stories[1]).toMatchObject({
    url: 'stair/index.html',
    notes: expect.stringContaining(preface),
    chapters: ['Up', 'The Top', 'Lost', 'Down'].map((title) => ({ title })),
  });
  expect(site.read('stair/s3.html').failure).toBe('missing-file');
});

test.each(['Next', 'On to the next chapter', '&gt;&gt;', 'Далее'])(
  'a link that says %s leads to a chapter that the index lacks',
  async (next) => {
    const site = await readSite({
      'up.html': html(`${prose('up')}<p><a href="top.html">${next}</a>`),
      'top.html': html(`${prose('top')}<p><a href="up.html">Back</a> <a href="down.html">${next}</a>`),
      'down.html': html(`${prose('down')}<p><a href="owl.html">${next}</a>`),
      ...OTHER,
      'index.html': html(`<p><a href="up.html">The Stair</a> by Ann Reed${OTHER_ENTRY}`),
    });
    expect([pathsOf(site), pathsOf(site, 'The Owl')]).toEqual([['up.html', 'top.html', 'down.html'], ['owl.html']]);
    expect(site.text('top.html')).toMatch(/ends top at last\.$/);
  },
);

test('with no index, folders and file names make the chapters, unless the pages are different works', async () => {
  const site = await readSite({
    ...barePages('ch10 ch9 ch8 prologue', 'the_stair/'),
    'the_stair/ch1.html': html(prose('one')),
    'lantern1.txt': plain('a'),
    'lantern2.txt': plain('b'),
    'tale1.html': html(`<h1>The Gull</h1>${prose('gull')}`),
    'tale2.html': html(`<h1>The Tern</h1>${prose('tern')}`),
  });
  expect(site.lines).toEqual([
    'Lantern | Unknown |  | lantern1.txt lantern2.txt',
    'The Gull | Unknown |  | tale1.html',
    'The Tern | Unknown |  | tale2.html',
    `The Stair | Unknown |  | ${['prologue', 'ch1', 'ch8', 'ch9', 'ch10'].map((name) => `the_stair/${name}.html`).join(' ')}`,
  ]);
  expect(site.warning.filter(({ code }) => code === 'doubtful-order').map(({ path }) => path)).toEqual([
    'lantern1.txt',
  ]);
});

test('described stories under one entry are a series', async () => {
  const site = await readSite({
    ...barePages('tern gull'),
    ...OTHER,
    'birds.html': html(
      '<h1>Sea Birds</h1><p><a href="tern.html">The Tern</a><br>A tern flies the wrong way home.<p><a href="gull.html">The Gull</a><br>A gull steals the last bun.',
    ),
    'index.html': html(
      `<p><a href="birds.html">Sea Birds</a> by Ann Reed<br>Two tales of wings and weather.${OTHER_ENTRY}`,
    ),
  });
  expect(site.lines[0]).toBe('The Gull | Ann Reed | A gull steals the last bun. | gull.html');
  expect(site.series).toMatchObject([
    { title: 'Sea Birds', summary: 'Two tales of wings and weather.', storyKeys: ['tern.html', 'gull.html'] },
  ]);
});
