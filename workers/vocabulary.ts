import type { ChapterFacts } from '../model/chapter.js';
import { LONGEST_KEY } from '../model/check-record.js';
import type { Warning } from '../model/problems.js';
import { NOT_RATED, type Settings } from '../settings/settings.js';
import { quoted } from '../support/quoted.js';

/** A chapter's facts, with the settings' aliases applied. */
export interface Meaning {
  rating: string | undefined;
  spoilers: string[];
  /** The genre, then the sub-genre. Empty unless there is a genre. */
  genres: string[];
  /** What the settings do not know, as typed. */
  unknown: { ratings: string[]; spoilers: string[]; genres: string[] };
  warnings: Warning[];
}

/** Case, spaces and punctuation never tell two values apart: `pg13` is `PG-13`. */
const fold = (typed: string): string => typed.toLowerCase().replace(/[^\p{L}\p{N}+]+/gu, '') || typed;

function table(names: [string, string][], aliases: Record<string, string>): Map<string, string> {
  return new Map([...names, ...Object.entries(aliases)].map(([typed, meant]) => [fold(typed), meant]));
}

const codesAndNames = (values: Record<string, string>): [string, string][] =>
  Object.entries(values).flatMap(([code, name]): [string, string][] => [
    [code, code],
    [name, code],
  ]);

/** What typed ratings, spoilers, genres and keywords mean under the settings. An alias to "" means "nothing". */
export class Vocabulary {
  private readonly ratings: Map<string, string>;
  private readonly spoilers: Map<string, string>;
  private readonly genres: Map<string, string>;
  private readonly characters: Map<string, string>;

  constructor(private readonly settings: Settings) {
    const { ratings, spoilers, genres, characters, aliases } = settings;
    this.ratings = table(
      [NOT_RATED, ...ratings].map((code) => [code, code]),
      aliases.ratings,
    );
    this.spoilers = table(codesAndNames(spoilers), aliases.spoilers);
    this.genres = table(
      genres.map((name) => [name, name]),
      aliases.genres,
    );
    // Not by code: a keyword such as "ad" or "hp" is no sign of a character.
    this.characters = table(
      Object.entries(characters).map(([code, name]) => [name, code]),
      aliases.characters,
    );
  }

  highestRating(codes: (string | undefined)[]): string | undefined {
    return this.settings.ratings.findLast((code) => codes.includes(code));
  }

  character(keyword: string): string | undefined {
    return this.characters.get(fold(keyword)) || undefined;
  }

  meaningOf(facts: ChapterFacts): Meaning {
    const meaning: Meaning = {
      rating: undefined,
      spoilers: [],
      genres: [],
      unknown: { ratings: [], spoilers: [], genres: [] },
      warnings: [],
    };
    if (facts.rating) this.readRating(facts.rating, meaning);
    for (const item of facts.spoilers?.split(/[,;]/) ?? []) this.readSpoiler(item.trim(), meaning);
    for (const typed of facts.genre ? [facts.genre, facts.subgenre ?? ''] : []) this.readGenre(typed, meaning);
    return meaning;
  }

  private readRating(typed: string, meaning: Meaning): void {
    const exact = this.ratings.get(fold(typed));
    const named = exact === undefined ? this.ratingsNamedIn(typed) : [exact];
    meaning.rating = this.highestRating(named);
    if (named.length === 0) {
      meaning.unknown.ratings.push(typed);
      meaning.warnings.push({
        code: 'unknown-rating',
        message: `The rating ${quoted(typed)} is not known, so it does not count towards the story's.`,
      });
    } else if (named.length > 1) {
      meaning.warnings.push({
        code: 'ambiguous-rating',
        message: `The rating ${quoted(typed)} names several; ${meaning.rating} was taken.`,
      });
    }
  }

  /** The ratings in a phrase that starts with one, such as "Rated R for language" or "PG, later PG-13". */
  private ratingsNamedIn(typed: string): string[] {
    const words =
      typed
        .slice(0, 300)
        .replace(/^\W*(?:rated|rating|mpaa)\b/i, '')
        .match(/[\p{L}\p{N}+']+/gu) ?? [];
    const named = new Set<string>();
    for (let at = 0; at < words.length; at++) {
      const [word = '', next = ''] = words.slice(at, at + 2);
      const pair = next && this.ratings.get(fold(word + next));
      // PG-15 is not PG.
      const code = pair || (/^\d/.test(next) ? undefined : this.ratings.get(fold(word)));
      if (!code && at === 0) return [];
      if (code) named.add(code);
      if (pair) at++;
    }
    return [...named];
  }

  private readSpoiler(item: string, meaning: Meaning): void {
    if (item === '') return;
    const whole = this.spoilers.get(fold(item));
    const codes =
      whole === undefined
        ? item
            .replace(/^and /i, '')
            .split(/[/&+]| and /i)
            .map((part) => this.spoilers.get(fold(part)))
        : [whole];
    if (codes.includes(undefined)) meaning.unknown.spoilers.push(item);
    else for (const code of codes) if (code) meaning.spoilers.push(code);
  }

  private readGenre(typed: string, meaning: Meaning): void {
    const known = this.genres.get(fold(typed));
    const name = known ?? typed;
    if (name === '' || meaning.genres.some((genre) => fold(genre) === fold(name))) return;
    if (known === undefined) meaning.unknown.genres.push(typed);
    if (name.length <= LONGEST_KEY) meaning.genres.push(name);
    else
      meaning.warnings.push({
        code: 'overlong-genre',
        message: `The genre ${quoted(typed)} has more than ${LONGEST_KEY} characters and was left out.`,
      });
  }
}
