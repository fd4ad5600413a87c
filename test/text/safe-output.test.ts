import { load } from 'cheerio';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { csvLine } from '../../text/csv.js';
import { redactEmails } from '../../text/emails.js';
import { cleanHtml } from '../../text/html/clean-html.js';
import { printableJson } from '../../text/terminal.js';

test.each([
  ['<P ALIGN=center>One<p>Two <I>and</i> <b>three', '<p class="center">One</p><p>Two <i>and</i> <b>three</b></p>'],
  ['<i>one<p>two</i> three', '<i>one</i><p><i>two</i> three</p>'],
  ['<b><i>one</b>two</i>', '<b><i>one</i></b><i>two</i>'],
  ['<ul>loose<li>a<li>b</ul><li>c', '<ul><li>loose</li><li>a</li><li>b</li></ul><div>c</div>'],
  ['<table><td>a<td>b<tr><td>c</table>', '<table><tr><td>a</td><td>b</td></tr><tr><td>c</td></tr></table>'],
  ['a<script>alert(1)</script><style>p{}</style>b', 'ab'],
  ['<p onclick="x()" style="color:red;font-style:italic">a</p>', '<p class="italic">a</p>'],
  ['<a href=" jav&#97;script:x()">a</a>', '<span>a</span>'],
  [
    '<a href="http://example.org/a b?c&amp;d">a</a>',
    '<a href="http://example.org/a%20b?c&amp;d" rel="nofollow noreferrer">a</a>',
  ],
  ['<img src=x onerror=y() alt="A <map>">', '&lt;img src=x onerror=y() alt="A "&gt;'],
  ['<img src="map.gif" onerror=y()>', '<span class="image">[Picture: map.gif]</span>'],
  ['<I am hungry> it said <grin><o:p></o:p><hr noshade>', '&lt;I am hungry&gt; it said &lt;grin&gt;<hr/>'],
  ['One.\n\nTwo.', 'One.<br/><br/>Two.'],
  ['1 < 2 &amp; it&#146;s \u0001fine', '1 &lt; 2 &amp; it’s fine'],
])('cleans %s', (soup, clean) => {
  expect(cleanHtml(soup)).toBe(clean);
});

test('any soup comes out as well-formed XML with all its words and only allowed markup', () => {
  const names = 'p div i b a font ul ol li table tr td h1 pre center svg object form dl dd hr br'.split(' ');
  const tag = fc.tuple(
    fc.constantFrom('', '/'),
    fc.constantFrom(...names),
    fc.constantFrom('', ' onload=x()', ' href="http://example.org/"', ' href=javascript:x()'),
  );
  const piece = fc.oneof(
    tag.map((parts) => `<${parts.join('')}>`),
    fc.constantFrom('word', ' ', '< ', '&', '"'),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 120, size: 'max' }), (pieces) => {
      const clean = cleanHtml(pieces.join(''));
      const $ = load(clean, { xml: { decodeEntities: false } });
      expect(
        $.xml().replace(/<(\w+)([^>]*)\/>/g, (all, name, rest) =>
          /^[bh]r$/.test(name) ? all : `<${name}${rest}></${name}>`,
        ),
      ).toBe(clean);
      expect(clean.split('word').length - 1).toBe(pieces.filter((text) => text === 'word').length);
      expect(clean).not.toMatch(/onload|javascript|<(?:svg|object|form)/);
      expect($('p p, p div, a a, ul > :not(li), table > :not(tr), i p').length).toBe(0);
    }),
    { seed: 3, numRuns: 400 },
  );
});

test('a CSV cell cannot start a formula or carry a control character', () => {
  expect(csvLine(['=1+1', ' @x', 'a,"b"', '\x1b[2J\n'])).toBe(`'=1+1,' @x,"a,""b""",\\u001b[2J\\u000a\r\n`);
});

test('JSON is printable and still says the same', () => {
  const value = { text: '\x1b\x7f\x9b\u202e' };
  expect(printableJson(value)).toMatch(/^[ -~]+$/);
  expect(JSON.parse(printableJson(value))).toEqual(value);
});

test('only known addresses are redacted, however they are written', () => {
  const text =
    'Mail WREN@example.org. Or...wren&#64;example.org, <a href="mailto:wren%40example.org">; not owren@example.org or wren@example.org2';
  expect(redactEmails(text, (address) => address === 'wren@example.org').replaceAll('[e-mail removed]', 'X')).toBe(
    'Mail X. Or...X, <a href="mailto:X">; not owren@example.org or wren@example.org2',
  );
});
