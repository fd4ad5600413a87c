import { best } from '../../support/collections.js';
import { decodeStrictly, WINDOWS_1252 } from './charsets.js';
import { detect, encodingsOf } from './detector.js';
import { mixedToUtf8 } from './mixed-encoding.js';
import { type Oddness, oddness } from './oddness.js';
import { sampleOf } from './sample.js';

export interface Clues {
  /** What the file or its dump says, where that is more than Latin-1. */
  declared?: string;
  /** The declaration is a server's, and not a page template's. */
  isVouchedFor?: boolean;
  /** What the operator expects, where that is not Windows-1252. */
  fallback?: string;
  language?: string;
}

export interface Reading extends Oddness {
  encoding: string;
  /** Of the sample only. */
  text: string;
}

type Guess = Reading & { isDoubtful: boolean };

/** English and its neighbours before Windows. Detectors miss them, since a story may have one such byte. */
export const OLDER_WESTERN = ['cp437', 'macintosh', 'cp850', 'mac-mail', 'mac-misread'];
/** English typed on a Chinese or Korean Windows has two-byte quotes and accents, and nothing else: `don¡¯t`. */
const CHINESE_PUNCTUATION = /^[^\x80-\xff]*(?:(?:\xa1[\xaa\xad-\xb1]|\xa8[\xa2-\xb9])[^\x80-\xff]*)+$/;
/** By how much a reading must beat Windows-1252, and by how much to leave no doubt. */
const MARGIN = 3;
const SURE_MARGIN = 7;
/** Faults a byte that real writing stays under. */
const TOLERATED_FAULTS = 0.6;
/** With fewer bytes than this outside ASCII, statistics say little. */
const ENOUGH_BYTES = 24;

const WEAK_SCORE = 0.1;

/** The letters of each language of Windows-1252, and the places where it never has them. */
const WESTERN_ALPHABETS = [
  ['àâæçéèêëîïôœùûü', 'è[aeiou]|[aeiou]û[^tlrm]'], // French
  ['äöüßé'], // German, Finnish
  ['áéíóúñü'], // Spanish
  ['áàâãçéêíóôõúü', 'õ(?!e)|ã(?![oes]|\\b)'], // Portuguese
  ['àèéìíòóùç', '[ìù][a-z]'], // Italian, Catalan
  ['åäöæøéóü'], // Swedish, Danish, Norwegian
  ['áéíóúýþðæö', '[aeiouý]þ|ý(?!\\p{L})(?<=\\p{L}{4})'], // Icelandic
  ['äöüõšž', 'õ(?!\\p{L})'], // Estonian
  ['áéèëïóöü'], // Dutch
].map(([letters, never = '$^']) => new RegExp(`(?![a-zªº${letters}])\\p{Ll}|${never}`, 'gu'));
const ENGLISH_WORD = /\b(?:the|and|was|that|with|you|she|his|her|of|it|this|have|said|from|for|what)\b/gi;

const count = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;
const isEnglish = (text: string): boolean => count(text, ENGLISH_WORD) > 0.08 * count(text, /[a-z]{2,}/gi);
const isLatin = ({ text }: Reading): boolean => count(text, /(?!\p{sc=Latin})\p{L}/gu) <= count(text, /[À-ž]/g);

function fitsWesternLanguage(text: string): boolean {
  const strangers = Math.min(...WESTERN_ALPHABETS.map((others) => count(text, others)));
  return strangers <= 0.02 * count(text, /[ß-ž]/g);
}

/** Weighs the readings of one text. */
class Guesser {
  private readonly sample: Buffer;
  private readonly highBytes: number;
  readonly windows: Reading;

  constructor(
    bytes: Buffer,
    private readonly clues: Clues,
  ) {
    this.sample = sampleOf(bytes);
    this.highBytes = count(this.sample.toString('latin1'), /[\x80-\xff]/g);
    this.windows = this.read(WINDOWS_1252);
  }

  guess(): Guess {
    const { declared, fallback, language } = this.clues;
    const [western, isWesternClear] = this.bestWestern();
    const stated = declared === undefined ? undefined : this.read(declared);
    if (stated && this.isBorneOut(stated, western)) return { ...stated, isDoubtful: false };
    const expected = fallback === undefined ? undefined : this.read(fallback);
    const isWestern =
      this.isClean(western) && !this.isDense() && (isEnglish(western.text) || fitsWesternLanguage(western.text));
    const isPlainlyWestern = isWestern && this.highBytes >= ENOUGH_BYTES && expected && isLatin(expected);
    if (expected && !isPlainlyWestern && this.isBorneOut(expected, western)) return { ...expected, isDoubtful: false };
    const speaksWestern = language === undefined || encodingsOf(language).includes(WINDOWS_1252);
    const asWestern = { ...western, isDoubtful: !isWesternClear || !this.isClean(western) };
    if (
      isWestern &&
      (speaksWestern || isEnglish(western.text)) &&
      (western === this.windows || isEnglish(western.text))
    )
      return asWestern;
    const foreign = this.bestForeign(western);
    if (foreign) return foreign;
    // A few broken characters do not make a declaration wrong.
    return stated && stated.faults <= western.faults ? { ...stated, isDoubtful: true } : asWestern;
  }

  private read(encoding: string): Reading {
    const text =
      encoding === WINDOWS_1252 ? mixedToUtf8(this.sample).utf8.toString() : decodeStrictly(this.sample, encoding);
    return { encoding, text, ...oddness(text) };
  }

  private isClean({ faults }: Reading): boolean {
    return faults <= Math.max(MARGIN, TOLERATED_FAULTS * this.highBytes);
  }

  private isDense(): boolean {
    return (
      2 * this.highBytes > this.sample.length &&
      this.windows.faults > 0 &&
      (this.highBytes > 8 * ENOUGH_BYTES || !/[a-z]{2}/i.test(this.windows.text))
    );
  }

  private bestWestern(): [reading: Reading, isClear: boolean] {
    const { windows } = this;
    if (CHINESE_PUNCTUATION.test(this.sample.toString('latin1'))) return [this.read('gbk'), true];
    if (windows.faults === 0 || this.isDense()) return [windows, true];
    const older = best(
      OLDER_WESTERN.map((encoding) => this.read(encoding)),
      ({ cost }) => -cost,
    ) as Reading;
    const gain = windows.cost - older.cost;
    return gain > MARGIN && older.faults < windows.faults / 2
      ? [older, gain >= SURE_MARGIN]
      : [windows, gain <= MARGIN];
  }

  /** Whether a named encoding gives real writing, and nothing else gives much better. */
  private isBorneOut(named: Reading, western: Reading): boolean {
    if (named.text === this.windows.text) return western === this.windows && this.isClean(named);
    if (!this.isClean(named) || named.faults > western.faults + MARGIN) return false;
    if (this.highBytes < ENOUGH_BYTES || (this.clues.isVouchedFor && named.faults === 0)) return true;
    const readings = this.detected();
    const [first] = readings;
    const own = readings.find(({ text }) => text === named.text);
    if (!first || first.text === named.text) return true;
    return (
      first.faults + MARGIN >= named.faults &&
      (own ? own.score >= 0.7 * first.score : isLatin(named) === isLatin(first))
    );
  }

  private detectedOnce?: (Reading & { score: number })[];

  /** The library's likeliest answers, best first once each is marked down for its faults. */
  private detected(): (Reading & { score: number })[] {
    this.detectedOnce ??= detect(this.sample, this.clues.language)
      .filter(({ score }, at, [top]) => at < 6 && score > 0.3 * (top?.score ?? 0))
      .map(({ encoding, score }) => {
        const reading = this.read(encoding);
        return { ...reading, score: score / (1 + (3 * reading.faults) / this.highBytes) };
      })
      .sort((a, b) => b.score - a.score);
    return this.detectedOnce;
  }

  private bestForeign(western: Reading): Guess | undefined {
    const isLikely = (reading: Reading): boolean =>
      reading.faults <= western.faults + MARGIN && !(isLatin(reading) && isEnglish(reading.text));
    const [first, ...others] = this.detected().filter(isLikely);
    if (!first || first.text === western.text) return undefined;
    const isScant = this.highBytes < ENOUGH_BYTES && !encodingsOf(this.clues.language).includes(first.encoding);
    const isNoBetter = first.faults >= western.faults && (fitsWesternLanguage(western.text) || !isLatin(first));
    if (isNoBetter && (isScant || western !== this.windows)) return undefined;
    const isWeak = this.highBytes >= ENOUGH_BYTES && !isLatin(first) && first.score < WEAK_SCORE;
    const hasRival = others.some(
      ({ text, score, faults }) =>
        score > (text === this.windows.text ? 0.7 : 0.9) * first.score &&
        faults <= first.faults &&
        differs(text, first.text),
    );
    return {
      ...first,
      isDoubtful: hasRival || isWeak || !this.isClean(first) || isScant,
    };
  }
}

/** Whether two readings disagree on a letter, and not just on a sign. */
const differs = (a: string, b: string): boolean => a.replace(/\P{L}/gu, '') !== b.replace(/\P{L}/gu, '');

/** The encoding of bytes that are not UTF-8, from them and the clues alone. `gain` is the faults that it saves. */
export function guessEncoding(bytes: Buffer, clues: Clues): Guess & { gain: number } {
  const guesser = new Guesser(bytes, clues);
  const guess = guesser.guess();
  return { ...guess, gain: guesser.windows.faults - guess.faults };
}
