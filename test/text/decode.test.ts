import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../settings/default-settings.js';
import { decode, decodeText } from '../../text/encoding/decode.js';
import { fromWindows1252, toWindows1252 } from '../../text/encoding/windows-1252.js';

const bytes = (text: string) => Buffer.from(text, 'latin1');
function read(input: Buffer, settings = {}) {
  const { text, warnings } = decodeText(input, { ...DEFAULT_SETTINGS, ...settings });
  return [text, ...warnings.map(({ code }) => code)];
}
const twice = (text: string) => Buffer.from(fromWindows1252(Buffer.from(text).toString('latin1')));

test.each(['utf8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be'])(
  'reads %s with and without a byte-order mark',
  (encoding) => {
    const text = '<p>Żółw “said” 🐢</p>';
    for (const addBOM of [true, false]) expect(read(iconv.encode(text, encoding, { addBOM }))).toEqual([text]);
  },
);

test('reads Windows-1252, whatever the page claims about UTF-8 or Latin-1', () => {
  for (const head of ['', '<meta charset="utf-8">', '<meta content="text/html; charset=ISO-8859-1">']) {
    expect(read(bytes(`${head}\x93It\x92s \x805\x85\x94 \x97 caf\xe9`))).toEqual([`${head}“It’s €5…” — café`]);
  }
});

test('valid UTF-8 wins over a declared charset, and a declared charset over the fallback', () => {
  const page = '<meta charset="koi8-r">Привет';
  expect(read(Buffer.from(page))).toEqual([page]);
  expect(read(iconv.encode(page, 'koi8-r'), { fallbackEncoding: 'windows-1251' })).toEqual([page]);
});

test('reads the UTF-8 in a mixed file as UTF-8, with a warning', () => {
  expect(read(bytes('caf\xc3\xa9 then na\xefve\x92s'))).toEqual(['café then naïve’s', 'mixed-encoding']);
});

test.each(['“Café…”', '“CAFÉ”', '« café\u00a0»', '„Gruß“', '« voilà\u00a0»'])(
  'does not take %s in Windows-1252 for UTF-8',
  (text) => {
    expect(read(bytes(toWindows1252(text)))).toEqual([text]);
  },
);

test.each([
  ['macintosh', 'it’s a café'],
  ['windows-1251', `${'Some English. '.repeat(30)}Привет, мир`],
  ['windows-1250', 'Zażółć gęślą'],
  ['cp437', 'café was naïve'],
])('warns of undeclared %s, and reads it as the fallback', (encoding, text) => {
  expect(read(iconv.encode(text, encoding)).slice(1)).toEqual(['doubtful-encoding']);
  expect(read(iconv.encode(text, encoding), { fallbackEncoding: encoding })).toEqual([text]);
});

test('keeps bytes that the declared charset does not have', () => {
  expect(read(bytes('<meta charset=shift_jis> \x82\xa0 \xff'))).toEqual([
    '<meta charset=shift_jis> あ ÿ',
    'doubtful-encoding',
  ]);
});

test('turns every line end into LF', () => {
  expect(read(bytes('a\r\nb\rc\nd\r\r\ne\r\rf\r'))).toEqual(['a\nb\nc\nd\ne\n\nf\n']);
});

test.each(['The façade', '“wasn’t”', 'Żółw 🐢', 'voilà tout', 'Привет'])(
  'repairs %s encoded twice, unless told not to',
  (text) => {
    expect(read(twice(text))).toEqual([text, 'double-encoded']);
    expect(read(twice(text), { repairDoubleEncoding: false })).toEqual([twice(text).toString()]);
  },
);

test.each(['NÃO', '“AMANHÃ”', 'Úžasný', 'café…”', '„Gruß“', '2×½'])('leaves honest %s alone', (text) => {
  expect(read(Buffer.from(text))).toEqual([text]);
});

test('any bytes decode to well-formed UTF-8 with their ASCII intact', () => {
  const ascii = (input: Buffer) => input.toString('latin1').replace(/[^!-~]/g, '');
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 200 }), fc.boolean(), (noise, isPage) => {
      const input = Buffer.concat([Buffer.from(isPage ? '<p>' : ''), noise]);
      const { utf8 } = decode(input, DEFAULT_SETTINGS);
      expect(isUtf8(utf8) && !utf8.includes(13)).toBe(true);
      if (isPage) expect(ascii(utf8)).toBe(ascii(input));
    }),
    { seed: 1, numRuns: 3000 },
  );
});
