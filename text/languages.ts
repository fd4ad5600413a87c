const CODES =
  'ar bg ca cs da de el en es et fi fr he hr hu id it ja ko lt lv nl no pl pt ro ru sk sl sr sv th tr uk vi zh'.split(
    ' ',
  );
/** Countries that people typed for their languages. */
const MISTAKES = new Map(
  Object.entries({
    us: 'en',
    gb: 'en',
    cz: 'cs',
    dk: 'da',
    gr: 'el',
    jp: 'ja',
    kr: 'ko',
    cn: 'zh',
    ua: 'uk',
    br: 'pt-BR',
    sp: 'es',
    ger: 'de',
  }),
);

const displayName = (tag: string, language: string): string | undefined =>
  new Intl.DisplayNames(language, { type: 'language', fallback: 'none' }).of(tag);

export const languageName = (tag: string): string => displayName(tag, 'en') ?? tag;

const known = new Map<string, string | undefined>();

function findTag(typed: string): string | undefined {
  const text = MISTAKES.get(typed.toLowerCase()) ?? typed.replace('_', '-');
  if (/^[a-z]{2,3}(?:-[a-z]{4})?(?:-[a-z]{2})?$/i.test(text) && displayName(text.split('-')[0] ?? '', 'en'))
    return Intl.getCanonicalLocales(text)[0];
  return CODES.find((code) =>
    ['en', code].some((language) => displayName(code, language)?.toLowerCase() === typed.toLowerCase()),
  );
}

/** A standard tag from `de`, `pt_br`, `German` or `Deutsch`. Undefined if it is no language. */
export function languageTag(typed = ''): string | undefined {
  if (!known.has(typed)) known.set(typed, typed.trim() ? findTag(typed.trim()) : undefined);
  return known.get(typed);
}

export const isRightToLeft = (tag: string): boolean => /^(?:ar|fa|he|ur|yi|ps)(?:-|$)/.test(tag);

/** Signs of the languages that have a script or letters of their own, the most telling first. */
const SCRIPTS: [tag: string, script: RegExp, letters?: RegExp][] = [
  ['ja', /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/gu, /\p{sc=Hiragana}/u],
  ['zh', /\p{sc=Han}/gu],
  ['ko', /\p{sc=Hangul}/gu],
  ['el', /\p{sc=Greek}/gu],
  ['he', /\p{sc=Hebrew}/gu],
  ['th', /\p{sc=Thai}/gu],
  ['fa', /\p{sc=Arabic}/gu, /[پچژگ]/],
  ['ar', /\p{sc=Arabic}/gu],
  ['ru', /\p{sc=Cyrillic}/gu, /[ыэ]/],
  ['uk', /\p{sc=Cyrillic}/gu, /[їє]/],
];

/** The language that a text's script gives away. Undefined for the Latin alphabet. */
export function languageOfScript(text: string): string | undefined {
  const latin = text.match(/[a-z]/gi)?.length ?? 0;
  return SCRIPTS.find(
    ([, script, letters]) => (text.match(script)?.length ?? 0) > latin && (letters?.test(text) ?? true),
  )?.[0];
}
