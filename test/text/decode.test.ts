import { isUtf8 } from 'node:buffer';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS, resolveSettings } from '../../settings/default-settings.js';
import { toldEncoding } from '../../settings/told-encoding.js';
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

const SAMPLES = {
  ru: 'Паром ушёл на рассвете, и никто на пристани не спросил, когда он вернётся. Мельник долго смотрел ему вслед.',
  el: 'Το πλοίο έφυγε την αυγή και κανείς στο λιμάνι δεν ρώτησε πότε θα γυρίσει. Ο μυλωνάς το κοίταζε για ώρα.',
  pl: 'Prom odpłynął o świcie i nikt na przystani nie zapytał, kiedy wróci. Młynarz długo patrzył za nim, mrużąc oczy. Później wziął łódź, wiosła i chleb, bo żal ściskał mu gardło.',
  cs: 'Přívoz odplul za úsvitu a nikdo na nábřeží se nezeptal, kdy se vrátí. Mlynář se za ním ještě dlouho díval a mlčel.',
  tr: 'Vapur şafakta ayrıldı ve iskelede kimse ne zaman döneceğini sormadı. Değirmenci arkasından uzun uzun baktı, çünkü kızı içindeydi. Akşam olduğunda hâlâ oradaydı, ışıklar yanmış, yağmur başlamıştı.',
  he: 'המעבורת יצאה עם שחר, ואיש על הרציף לא שאל מתי תחזור. הטוחן הביט אחריה זמן רב.',
  ar: 'غادرت العبارة عند الفجر ولم يسأل أحد على الرصيف متى ستعود. ونظر الطحان إليها طويلا.',
  th: 'เรือข้ามฟากออกไปตอนรุ่งสาง และไม่มีใครที่ท่าเรือถามว่ามันจะกลับมาเมื่อไร',
  ja: '船は夜明けに出た。港の人は誰も、いつ戻るのかを聞かなかった。粉屋は長い間それを見送っていた。',
  zh: '渡船在黎明时离开了，码头上没有人问它什么时候回来。磨坊主久久地望着它。',
  tw: '渡船在黎明時離開了，碼頭上沒有人問它什麼時候回來。磨坊主久久地望著它。',
  ko: '배는 새벽에 떠났고 부두에서는 아무도 언제 돌아오는지 묻지 않았다. 방앗간 주인은 오랫동안 바라보았다.',
  fr: 'Le bac était parti à l’aube, et personne sur le quai n’a demandé où. Le meunier, très fâché, l’a regardé s’éloigner.',
  pt: 'A balsa partiu à aurora e ninguém no cais fez observações. O moleiro não disse nada, só pôs as mãos nos bolsos.',
  sv: 'Färjan gick i gryningen och ingen på kajen frågade när den skulle återvända. Mjölnaren såg länge efter den.',
};

test.each([
  ...['windows-1251', 'koi8-r', 'cp866', 'iso-8859-5'].map((encoding) => [encoding, SAMPLES.ru]),
  ...Object.entries({
    el: 'windows-1253',
    pl: 'windows-1250',
    cs: 'iso-8859-2',
    tr: 'windows-1254',
    he: 'windows-1255',
    ar: 'windows-1256',
    th: 'tis-620',
    zh: 'gbk',
    tw: 'big5',
    ko: 'euc-kr',
  }).map(([language, encoding]) => [encoding, SAMPLES[language]]),
  ...['shift_jis', 'euc-jp'].map((encoding) => [encoding, SAMPLES.ja]),
  ...[SAMPLES.fr, SAMPLES.pt, SAMPLES.sv, 'She said that the Ångström of Zoë was ½ of 20° and cost £3 • ©'].map(
    (text) => ['windows-1252', text],
  ),
  ['macintosh', '“It’s late,” she said to her fiancé.'],
  ['macintosh', 'She was naïve, and that was all.'],
  ['cp437', 'She told her fiancé that it was over.'],
  ['cp437', 'It was naïve of the maître.'],
  ['cp437', 'That was the façade of it.'],
  ['windows-1251', `${'Some English. '.repeat(30)}${SAMPLES.ru}`],
])('finds undeclared %s, whatever the fallback, and behind Latin-1 too', (encoding, text) => {
  const raw = iconv.encode(`<p>${text}</p>`, encoding);
  for (const fallbackEncoding of ['windows-1252', 'windows-1251', encoding])
    expect(read(raw, { fallbackEncoding })[0]).toBe(`<p>${text}</p>`);
  expect(read(raw, { fallbackEncoding: encoding })).toHaveLength(1);
  expect(read(Buffer.from(fromWindows1252(raw.toString('latin1'))))[0]).toBe(`<p>${text}</p>`);
  expect(read(Buffer.from(text))).toEqual([text]);
});

test('English with the two-byte quotes and accents of a Chinese Windows', () => {
  const text = '“Don’t,” she said in the café.';
  expect(read(iconv.encode(text, 'gbk'))).toEqual([text]);
});

test('a declaration that the bytes belie is set aside', () => {
  for (const [label, encoding, text] of [
    ['koi8-r', 'windows-1251', SAMPLES.ru],
    ['iso-8859-1', 'windows-1251', SAMPLES.ru],
    ['windows-1251', 'windows-1252', 'It was the café of her fiancé.'],
  ])
    expect(read(iconv.encode(`<meta charset="${label}">${text}`, encoding))[0]).toContain(text);
});

test('a guess says what was taken and shows it; the language or a setting settles it', () => {
  const short = iconv.encode('Низкая вода', 'windows-1251');
  expect(decodeText(short, DEFAULT_SETTINGS).warnings).toEqual([
    { code: 'doubtful-encoding', message: expect.stringMatching(/windows-1251.*Низкая вода/) },
  ]);
  expect(read(short, { language: 'ru' })).toEqual(['Низкая вода']);
  const settings = resolveSettings({ encodings: { 'old/**': 'koi8-r', 'old/one.txt': 'windows-1252' } });
  const at = (path: string, input: Buffer) => decodeText(input, settings, toldEncoding(settings, path)).text;
  expect([at('old/a/b.txt', short), at('old/b.txt', Buffer.from('Вода')), at('old/one.txt', Buffer.from('é'))]).toEqual(
    [iconv.decode(short, 'koi8-r'), 'Вода', 'Ã©'],
  );
});

test.each([
  ['control characters for punctuation', Buffer.from('\u0093It\u0092s late\u0085\u0094'), '“It’s late…”'],
  ['a capital before an ellipsis', bytes('AT THE CAF\xc9\x85 NOW'), 'AT THE CAFÉ… NOW'],
  [
    'a closing quote that lost its byte',
    Buffer.from('â€œGo,â€ she said, â€œvoilÃ  tout.â€?'),
    '“Go,” she said, “voilà\u00a0tout.”'.replace('\u00a0', ' '),
  ],
  [
    'a Mac’s mail',
    bytes('\xb3It\xb9s what she said\x8a and that\xb9s all.\xb2'),
    '“It’s what she said… and that’s all.”',
  ],
  ['ISO-2022-JP', bytes('<p>\x1b$B$3$s$K$A$O\x1b(B</p>'), '<p>こんにちは</p>'],
  ['ISO-2022-KR', bytes('\x1b$)C\x0e>H3g\x0f'), '안녕'],
  [
    'quoted-printable',
    bytes(`=93It=92s late,=94 she said, and went down the long road to the old harbo=\r\nur.=20\r\n<a href="?a=3Db">`),
    '“It’s late,” she said, and went down the long road to the old harbour. \n<a href="?a=b">',
  ],
  [
    'sums and rules that are not that',
    bytes('x=92 y=93 z=AB\n=====\n<td width=92>a =\nb'),
    'x=92 y=93 z=AB\n=====\n<td width=92>a =\nb',
  ],
])('reads %s', (_, input, text) => {
  expect(read(input)[0]).toBe(text);
});

test('keeps bytes that the declared charset does not have', () => {
  expect(read(bytes('<meta charset=shift_jis> \x82\xa0\x82\xa2\x82\xa4 \xff'))).toEqual([
    '<meta charset=shift_jis> あいう ÿ',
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
      const { utf8, encoding } = decode(input, DEFAULT_SETTINGS);
      expect(isUtf8(utf8) && !utf8.includes(13)).toBe(true);
      // In these, the second byte of a character can be one of ASCII's.
      if (isPage && !/932|949|gb|big5/.test(encoding)) expect(ascii(utf8)).toBe(ascii(input));
    }),
    { seed: 1, numRuns: 3000 },
  );
});
