// Numbers as the titles of chapters have them: in digits, in Roman or Chinese numerals, or in words.

/** Each language counts from one. Its words are patterns, so that one serves every gender and case. */
const CARDINALS = [
  'one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen twenty',
  'eins zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn vierzehn fünfzehn sechzehn siebzehn achtzehn neunzehn zwanzig',
  'une? deux trois quatre cinq six sept huit neuf dix onze douze treize quatorze quinze seize dix-sept dix-huit dix-neuf vingt',
  'uno dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce quince dieciséis diecisiete dieciocho diecinueve veinte',
  'um dois três quatro cinco seis sete oito nove dez onze doze treze catorze quinze dezesseis dezessete dezoito dezenove vinte',
  'uno due tre quattro cinque sei sette otto nove dieci undici dodici',
];
const ORDINALS = [
  'first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth',
  'erste[sr]? zweite[sr]? dritte[sr]? vierte[sr]? fünfte[sr]? sechste[sr]? sieb(?:en)?te[sr]? achte[sr]? neunte[sr]? zehnte[sr]? elfte[sr]? zwölfte[sr]?',
  'premi(?:er|ère) deuxième troisième quatrième cinquième sixième septième huitième neuvième dixième onzième douzième',
  'primei?r[oa]? segund[oa] tercei?r[oa]? [cq]uart[oa] quint[oa] sext[oa] sép?tim[oa] o[ci]tav[oa] no(?:ve)?n[oa] décim[oa]',
  'prim[oa] second[oa] terz[oa] quart[oa] quint[oa] sest[oa] settim[oa] ottav[oa] non[oa] decim[oa]',
  'первая вторая третья четв[её]ртая пятая шестая седьмая восьмая девятая десятая одиннадцатая двенадцатая тринадцатая четырнадцатая пятнадцатая шестнадцатая семнадцатая восемнадцатая девятнадцатая двадцатая',
];
const TENS = 'twenty thirty forty fifty sixty seventy eighty ninety'.split(' ');
const ROMAN: Record<string, number> = { i: 1, v: 5, x: 10, l: 50, c: 100 };
const CHINESE_DIGITS = '零一二三四五六七八九';
const CHINESE_POWERS: Record<string, number> = { 十: 10, 百: 100, 千: 1000 };

const anyOf = (languages: string[]): string =>
  languages
    .flatMap((words) => words.split(' '))
    .sort((a, b) => b.length - a.length)
    .join('|');
const COMPOUND = `(?:${TENS.join('|')})(?:[ -](?:${anyOf([CARDINALS[0] ?? '', ORDINALS[0] ?? ''])}))?`;
const WELL_FORMED_ROMAN = '(?=[ivxlc])c{0,3}(?:xc|xl|l?x{0,3})(?:ix|iv|v?i{0,3})(?<=[ivxlc])';

export const ORDINAL = `${COMPOUND}|${anyOf(ORDINALS)}|\\d{1,3}(?:st|nd|rd|th)`;
export const NUMBER = `\\d{1,4}[a-z]?|${COMPOUND}|${anyOf(CARDINALS)}|${WELL_FORMED_ROMAN}|[${CHINESE_DIGITS}〇两十百千]{1,8}`;

const WORDS = [...CARDINALS, ...ORDINALS].flatMap((words) =>
  words.split(' ').map((word, at) => ({ pattern: new RegExp(`^(?:${word})$`), value: at + 1 })),
);

function chineseNumber(text: string): number {
  let [total, digits] = [0, 0];
  for (const sign of text.replaceAll('〇', '零').replaceAll('两', '二')) {
    const power = CHINESE_POWERS[sign];
    if (power) total += (digits || 1) * power;
    digits = power ? 0 : 10 * digits + CHINESE_DIGITS.indexOf(sign);
  }
  return total + digits;
}

/** The value of whatever `NUMBER` or `ORDINAL` matches. `2b` comes just after `2a`, and before `3`. */
export function numberOf(typed: string): number {
  const text = typed.toLowerCase();
  const [, digits, letter = ''] = /^(\d+)([a-z](?![a-z]))?/.exec(text) ?? [];
  if (digits) return Number(digits) + (letter ? (letter.charCodeAt(0) - 96) / 100 : 0);
  const [tens = '', units] = text.split(/[ -]/);
  if (TENS.includes(tens)) return 10 * (TENS.indexOf(tens) + 2) + (units ? numberOf(units) : 0);
  const word = WORDS.find(({ pattern }) => pattern.test(text));
  if (word) return word.value;
  if (!/^[ivxlc]+$/.test(text)) return chineseNumber(text);
  const values = [...text].map((numeral) => ROMAN[numeral] ?? 0);
  return values.reduce((total, value, at) => total + (value < (values[at + 1] ?? 0) ? -value : value), 0);
}
