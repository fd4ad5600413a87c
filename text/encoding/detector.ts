import { createRequire } from 'node:module';
import type * as Jschardet from 'jschardet';
import { best } from '../../support/collections.js';

const require = createRequire(import.meta.url);

export interface Detected {
  encoding: string;
  /** Comparable only within one answer. */
  score: number;
}

/** The encodings that story sites used, with the languages written in each. Rarer ones must win by more. */
const ENCODINGS: [encoding: string, weight: number, languages: string][] = [
  ['windows-1252', 1, 'ca da de en es et fi fr id is it nb nl no pt sv'],
  ['windows-1250', 1, 'bs cs hr hu pl ro sk sl sr'],
  ['iso-8859-2', 0.99, 'bs cs hr hu pl ro sk sl sr'],
  ['cp852', 0.85, 'bs cs hr hu pl ro sk sl sr'],
  ['windows-1254', 1, 'tr'],
  ['windows-1257', 0.9, 'et lt lv'],
  ['windows-1258', 0.85, 'vi'],
  ['windows-1251', 1, 'be bg mk ru sr uk'],
  ['koi8-r', 1, 'bg ru'],
  ['koi8-u', 0.98, 'be uk'],
  ['cp866', 1, 'be bg ru uk'],
  ['iso-8859-5', 0.9, 'be bg mk ru sr uk'],
  ['mac-cyrillic', 0.95, 'be bg mk ru sr uk'],
  ['cp855', 0.85, 'bg mk ru sr'],
  ['windows-1253', 1, 'el'],
  ['iso-8859-7', 0.99, 'el'],
  ['cp737', 0.85, 'el'],
  ['windows-1255', 1, 'he yi'],
  ['cp862', 0.85, 'he yi'],
  ['windows-1256', 1, 'ar fa ur'],
  ['iso-8859-6', 0.9, 'ar'],
  ['cp874', 1, 'th'],
  ['cp932', 1, 'ja'],
  ['euc-jp', 1, 'ja'],
  ['gb18030', 1, 'zh'],
  ['big5', 1, 'zh'],
  ['cp949', 1, 'ko'],
];
const OWN_LANGUAGE_WEIGHT = 2;
const SURE_CONFIDENCE = 0.2;

const keyOf = (name: string): string => name.toLowerCase().replace(/^ibm/, 'cp').replace(/[-_]/g, '');
const BY_KEY = new Map(ENCODINGS.map((row) => [keyOf(row[0]), row]));

export const encodingsOf = (language = ''): string[] =>
  ENCODINGS.filter(([, , languages]) => languages.split(' ').includes(language.split('-')[0] ?? '')).map(
    ([name]) => name,
  );

/** The library's models take 0.1 s to load, and most archives never need them. */
function answers(sample: Buffer): Jschardet.IDetectedMap[] {
  const { detectAll }: typeof Jschardet = require('jschardet');
  const ask = (part: Buffer): Jschardet.IDetectedMap[] =>
    detectAll(part, { minimumThreshold: 0, detectEncodings: ENCODINGS.map(([name]) => name) });
  const strength = (found: Jschardet.IDetectedMap[]): number => found[0]?.confidence ?? 0;
  const whole = ask(sample);
  if (strength(whole) > SURE_CONFIDENCE || sample.length < 256) return whole;
  // One broken byte rules an encoding out, so a weak answer is checked against the parts.
  const cuts = [0, 1, 2, 3, 4].map((at) =>
    at === 0 ? 0 : sample.indexOf(' ', (at * sample.length) >> 2) + 1 || sample.length,
  );
  const parts = cuts.slice(1).map((end, at) => sample.subarray(cuts[at], end));
  const part =
    best(parts.filter(({ length }) => length > 0).map(ask), (found) =>
      found[0]?.encoding === 'ascii' ? 0 : strength(found),
    ) ?? [];
  return strength(part) > Math.max(SURE_CONFIDENCE, 2 * strength(whole)) ? part : whole;
}

/** The library's view of a sample, likeliest first. */
export function detect(sample: Buffer, language: string | undefined): Detected[] {
  const own = encodingsOf(language);
  const scores = new Map(own.map((encoding) => [encoding, 0.01]));
  for (const found of answers(sample)) {
    const [encoding, weight] = BY_KEY.get(keyOf(found.encoding ?? '')) ?? [];
    if (encoding && weight)
      scores.set(encoding, found.confidence * weight * (own.includes(encoding) ? OWN_LANGUAGE_WEIGHT : 1));
  }
  return [...scores].map(([encoding, score]) => ({ encoding, score })).sort((a, b) => b.score - a.score);
}
