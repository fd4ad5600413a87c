import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseDate } from '../../text/dates.js';
import { measure } from '../../text/html/measure.js';

test.each([
  ['<p>one</p><p>two<br>three</p>', 3],
  ['un<i>broken</i> w<!-- a b c -->ord', 2],
  ['a&nbsp;b\u00a0c&#160;d&#xA0;e&emsp;f\u2003g&nbsph', 8],
  ['AT&amp;T &quot;x&quot; & y', 4],
  ['1 < 2 and I <3 you', 7],
  ['<a title="a > b">one</a>', 1],
  ['<style>p { margin: 0 }</style>one <script>a b</script>', 1],
  ['one <!-- never closed', 4],
  ['“à”—… 🐢', 2],
  ['', 0],
])('%s has %i words', (html, words) => {
  expect(measure(Buffer.from(html))).toEqual({ words, characters: [...html].length });
});

test('agrees with counting the visible text', () => {
  const pieces: [html: string, visible: string][] = [
    ...['word', 'a-rather-longer-word', 'é', '’', '🐢', '。', ' ', '\n', '\u00a0', '\u3000', '\u2009', '< '].map(
      (text): [string, string] => [text, text],
    ),
    ['<p>', ' '],
    ['</DIV>', ' '],
    ['<br/>', ' '],
    ['<i>', ''],
    ['<font size="2">', ''],
    ['<!-- a b -->', ''],
    ['&nbsp;', ' '],
    ['&amp;', '&'],
  ];
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 80, size: 'max' }), (chosen) => {
      const [html, visible] = [0, 1].map((side) => chosen.map((piece) => piece[side]).join(''));
      expect(measure(Buffer.from(html))).toEqual({
        words: visible.match(/\S+/g)?.length ?? 0,
        characters: [...html].length,
      });
    }),
    { seed: 2, numRuns: 2000 },
  );
});

test.each([
  '27-Jan-2003',
  '27-JAN-03',
  '27 January 2003',
  'Jan 27th, 2003',
  '2003-01-27',
  '27/01/2003',
  '1/27/2003',
  'Mon, 27 Jan 2003 10:00:00',
])('reads the date %s', (typed) => {
  expect(parseDate(typed)).toBe('2003-01-27 00:00:00');
});

test.each(['1/2/2003', '31-Feb-2003', 'soon', '', '7-Foo-2003'])('does not guess at the date "%s"', (typed) => {
  expect(parseDate(typed)).toBeNull();
});
