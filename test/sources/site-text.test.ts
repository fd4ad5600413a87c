import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../settings/default-settings.js';
import { parseSitePage } from '../../sources/site/cuts/page.js';
import { isErrorPage } from '../../text/html/error-page.js';
import { fromPlainText } from '../../text/html/from-plain-text.js';
import { html, prose, readSite } from '../support/made-up-site.js';

const NAMES = ['gull', 'heron', 'tern', 'owl'];
const DISCLAIMER = 'None of these birds belong to me, and I make no money from them.';
const template = (body: string, day = 1) =>
  html(`<!-- BEGIN TOOLBAR INSERT --><div>Captured ${day} times from page ${'abcde'[day]}</div><!-- END TOOLBAR INSERT -->
<img src="banner.gif"><h1>The Shelf of Wings</h1><table><tr><td><b>Sections</b><ul><li><a href="index.html">Home</a><li><a href="about.html">About</a></ul>
<td>${body}</table><p>Page last changed on ${['Mon 3 May', 'Tue 14 June', 'Fri 9 July', 'Sat 1 April', 'Sun 2 March'][day]} 2004</p>`) +
  '<p>Get your own free home page today</p>';
const indexOf = (author: (name: string) => string) =>
  NAMES.map((name) => `<p><a href="${name}.html">Tale of the ${name}</a> by ${author(name)}`).join('');

test('the template goes, and the writer’s repeated disclaimer and last words stay', async () => {
  const site = await readSite({
    'index.html': template(
      indexOf(() => 'Ann Reed'),
      4,
    ),
    ...Object.fromEntries(
      NAMES.map((name, at) => [
        `${name}.html`,
        template(`<p>${DISCLAIMER}</p>${prose(name)}<p>The End. <a href="index.html">Back</a>`, at),
      ]),
    ),
  });
  for (const name of NAMES)
    expect(site.text(`${name}.html`)).toMatch(
      new RegExp(`^${DISCLAIMER} Here begins ${name} .* ends ${name} at last\\. The End\\.$`),
    );
});

test('what every writer’s page has is the site’s, though the index has it not', async () => {
  const site = await readSite({
    'index.html': html(indexOf((name) => `Writer ${name.toUpperCase()}`)),
    ...Object.fromEntries(
      NAMES.map((name) => [
        `${name}.html`,
        html(
          `<p>Hosted by the Shelf of Wings</p><h2>Chapter 1</h2>${prose(name)}<p>THE END<p>Please feed the author of this story.`,
        ),
      ]),
    ),
  });
  expect(site.text('gull.html')).toMatch(/^Chapter 1 Here begins gull .* at last\. THE END$/);
});

test('formatting that is open at either end is kept whole, and so are words in angle brackets', async () => {
  const site = await readSite({
    'a.html': html(
      '<table><tr><td><center><pre><a href="index.html">Home</a>\n<I am hungry>\n  so <i>very</i> hungry and there is nothing at all in the larder <grin></pre></center></table>',
    ),
  });
  expect(site.read('a.html').body).toBe(
    '<center><pre><I am hungry>\n  so <i>very</i> hungry and there is nothing at all in the larder <grin></pre></center>',
  );
});

test('nothing is cut from a page that changed since the survey', async () => {
  const page = (first: string) => html(`<nav><a href="index.html">${first}</a></nav>${prose('gull')}`);
  const site = await readSite({ 'gull.html': page('The Shelf') });
  const context = { settings: DEFAULT_SETTINGS, decode: (bytes) => ({ utf8: bytes, warnings: [] }) };
  const changed = parseSitePage(Buffer.from(page('One')), site.chapter[0], context as never);
  expect(site.read('gull.html').cuts).toEqual([{ text: 'The Shelf', reason: 'The page marks it as navigation.' }]);
  expect(changed).toMatchObject({ cuts: [] });
  expect(changed.body.toString()).toContain('One');
});

const WRAPPED = `The ferry left at dawn with nobody aboard but the keeper and her
cat, who had opinions about the weather and was not shy of giving
them to anyone.`;

test.each([
  ['wrapped prose', `${WRAPPED}\n\n${WRAPPED}`, `<p>${WRAPPED}</p>\n<p>${WRAPPED}</p>`],
  [
    'verse among it',
    `${WRAPPED}\n\nThe tide goes out,\n  the tide comes in.`,
    `<p>${WRAPPED}</p>\n<p>The tide goes out,<br>\n\u00a0\u00a0the tide comes in.</p>`,
  ],
  [
    'a script',
    `ANN: ${WRAPPED}\nBO: No.\nANN: Yes <sighs>.`,
    `<p>ANN: ${WRAPPED}<br>\nBO: No.<br>\nANN: Yes &lt;sighs&gt;.</p>`,
  ],
  [
    'indented paragraphs',
    `   ${WRAPPED}\n   ${WRAPPED}`,
    `<p>\u00a0\u00a0\u00a0${WRAPPED}</p>\n<p>\u00a0\u00a0\u00a0${WRAPPED}</p>`,
  ],
  [
    'a blank line after every line',
    `${WRAPPED}\n\n${WRAPPED}`.replaceAll('\n', '\n\n'),
    `<p>${WRAPPED}</p>\n<p>${WRAPPED}</p>`,
  ],
  [
    'unwrapped paragraphs',
    `${WRAPPED.replaceAll('\n', ' ')}\nShe waved.`,
    `<p>${WRAPPED.replaceAll('\n', ' ')}</p>\n<p>She waved.</p>`,
  ],
])('plain text keeps its layout: %s', (_, text, expected) => {
  expect(fromPlainText(text)).toBe(expected);
});

test.each([
  [
    true,
    html('<h1>Not Found</h1><p>The requested URL /a.html was not found on this server.</p>') + prose('the host’s'),
  ],
  [true, html('<p>Sorry!</p>', 'Error 404 - File Not Found') + prose('the host’s')],
  [true, html(`<h1>Forbidden</h1><p>You don't have permission to access /a.html.</p>${prose('the host’s')}`)],
  [true, html('<p>Sorry, try our search.</p>', 'Free Homes - Page Not Found')],
  [false, html(`<h1>Forbidden</h1>${prose('a story')}`, 'Forbidden')],
  [false, html(`<h1>404 Not Found</h1>${prose('a story')}`)],
  [false, html('<h1>Gone</h1><p>The tide went out<br>and took my hat.</p>')],
])('an error page is known whatever follows it, and a story is not one: %s %#', (isError, page) => {
  expect(isErrorPage(Buffer.from(page))).toBe(isError);
});

test('a date or a line of dialogue that one of the site’s pages has too, by chance, stays in its stories', async () => {
  const names = Array.from({ length: 12 }, (_, at) => `tale${'abcdefghijkl'[at]}`);
  const ending = '<p>WREN: Huh?</p><p>May 2003</p>';
  const site = await readSite({
    'index.html': html(names.map((name, at) => `<p><a href="${name}.html">${name}</a> by Writer${at}`).join('')),
    'news.html': html(`<h1>News</h1>${ending}`),
    ...Object.fromEntries(names.map((name, at) => [`${name}.html`, html(prose(name) + (at < 3 ? ending : ''))])),
  });
  expect(site.text('talea.html')).toMatch(/WREN: Huh\? May 2003$/);
});
