import fc from 'fast-check';
import { Tokenizer } from 'htmlparser2';
import { expect, test } from 'vitest';
import { MarkupScanner } from '../../text/html/markup.js';

/** The text outside markup, scripts and style sheets, as htmlparser2 finds it. */
function byTokenizer(html: string) {
  let [text, isCode] = ['', false];
  const callbacks = {
    ontext: (start, end) => (text += isCode ? '' : html.slice(start, end)),
    onopentagname: (start, end) => (isCode = /^(?:script|style)$/i.test(html.slice(start, end))),
    onclosetag: () => (isCode = false),
  };
  const ignoringTheRest = new Proxy(callbacks, { get: (known, name) => known[name] ?? (() => {}) });
  const tokenizer = new Tokenizer({ decodeEntities: false }, ignoringTheRest as never);
  tokenizer.write(html);
  tokenizer.end();
  return text;
}

function byScanner(html: string) {
  const bytes = Buffer.from(html);
  const scanner = new MarkupScanner(bytes, bytes.length);
  const text = [];
  for (let at = 0; at < bytes.length; ) {
    const end = bytes[at] === 0x3c ? scanner.skip(at) : -1;
    if (end > 0) at = end;
    else text.push(bytes[at++]);
  }
  return Buffer.from(text).toString();
}

test('the scanner and htmlparser2 find the same text in sound markup', () => {
  const one = (...choices: string[]) => fc.constantFrom(...choices);
  const joined = (...parts) => fc.tuple(...parts).map((values) => values.flat().join(''));
  const name = one('p', 'P', 'br', 'font', 'h1', 'o:p', 'my-tag');
  const attributes = fc.array(one(' a', ' b=c', ' d="e > f"', ` g='h"i>'`, '\nj=""', ' k=/l/', ' é="ü"'), {
    maxLength: 3,
  });
  const piece = fc.oneof(
    one('word', ' ', '\n', 'é🐢', '&amp;', 'a > b', '1 < 2', '<3 ', '"', "'", '-->'),
    joined(one('<'), name, attributes, one('>', ' />')),
    joined(one('</'), name, one('>', ' >')),
    joined(one('<!--'), one('', ' a ', '<p>b</p>', ' - > ', '"'), one('-->')),
    one('<!DOCTYPE html>', '<?xml version="1.0"?>', '<![if !supportLists]>'),
    joined(one('<script', '<SCRIPT'), attributes, one('>'), one('', 'a<b', '"</p>"'), one('</script>', '</Script >')),
    one('<style>p > i { color: red }</style>'),
  );
  fc.assert(
    fc.property(joined(fc.array(piece, { maxLength: 30, size: 'max' })), (html) => {
      expect(byScanner(html)).toBe(byTokenizer(html));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test.each([
  ['a comment that is never closed', 'One <!-- aside <p>kept</p>'],
  ['a script that is never closed', 'One <script> <p>kept</p>'],
  ['a quotation mark that is never closed', 'One <font face="Arial>kept</font>'],
  ['a stray <', 'One <she kept thinking <i>two</i>'],
])('after %s the scanner keeps words that htmlparser2 loses', (_, html) => {
  expect(byScanner(html)).toContain('kept');
  expect(byTokenizer(html)).not.toContain('kept');
});
