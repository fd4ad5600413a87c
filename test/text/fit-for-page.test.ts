import { expect, test } from 'vitest';
import { cleanHtml } from '../../text/html/clean-html.js';

const FULL_LINE = 'The ferry left at dawn with nobody aboard but the keeper and';

test.each([
  ['<h1>One</h1><h5 align=center>Two</h5>', '<h2>One</h2><h2 class="center">Two</h2>'],
  ['<h3><b>&nbsp;</b></h3>', '<div><b>\xa0</b></div>'],
  [
    '<p>A</p><p align=right><font>&nbsp;</font></p><p>&nbsp;B</p>',
    '<p>A</p><p class="blank"><span>\xa0</span></p><p>\xa0B</p>',
  ],
  ['<table><td>1</table>', '<table tabindex="0"><tr><td>1</td></tr></table>'],
  [
    `<pre>${FULL_LINE}\nher cat.\nshort lines\nstay</pre>`,
    `<pre>${FULL_LINE}<span class="flow">\n</span>her cat.\nshort lines\nstay</pre>`,
  ],
  [`<pre>${FULL_LINE} Wren.\nKEEPER: Hello</pre>`, `<pre>${FULL_LINE} Wren.\nKEEPER: Hello</pre>`],
])('in a page of the site, %j is fitted', (source, shown) => {
  expect(cleanHtml(source, { isInPage: true })).toBe(shown);
});
