import { shortHash } from '../support/short-hash.js';

/** Starts the key of a story or a pen name that the archive does not have. The rest is what the operator typed. */
export const MADE = 'catalog:';

export const isMade = (key: string): boolean => key.startsWith(MADE);
export const withoutMade = (key: string): string => (isMade(key) ? key.slice(MADE.length) : key);

/** What can be corrected. docs/corrections.md says what each value holds. */
export interface Fields {
  chapter: 'path' | 'story' | 'title' | 'encoding' | 'replacement' | 'skip' | 'public';
  story:
    | 'basis'
    | 'order'
    | 'title'
    | 'author'
    | 'summary'
    | 'rating'
    | 'completed'
    | 'language'
    | 'tags'
    | 'restrictions';
  author: 'name' | 'email';
}

export type Scope = keyof Fields;

/** What the catalog said when a correction was made, so that the same sheet given again changes nothing. */
export interface Origin {
  /** The paths of the rows that had the value. */
  rows: string[];
  /** Hashes of cells that were still those of the story or author that a row had just left. */
  carried?: string[];
  /** For an order: the positions as typed, by chapter key. */
  positions?: [string, number][];
  /** For a replacement: the name of its file. */
  fileName?: string;
  /** Which catalog made it. The same file edited again may change it; an older copy may not. */
  sheet?: string;
}

export type Target = { [Of in Scope]: { scope: Of; key: string; field: Fields[Of] } }[Scope];
export type Correction = Target & { value: string; origin: Origin };

const nameOf = (scope: Scope, key: string, field: string): string => `${scope} ${field} ${key}`;

export const correctionId = ({ scope, key, field }: Target): string => shortHash(nameOf(scope, key, field));

const isSame = (one: Correction | undefined, other: Correction): boolean =>
  one === other || (one?.value === other.value && JSON.stringify(one.origin) === JSON.stringify(other.origin));

/** A set of corrections, with one value at most for each field of each record. */
export class Corrections {
  private readonly byName = new Map<string, Correction>();

  constructor(corrections: Iterable<Correction> = []) {
    for (const correction of corrections) this.set(correction);
  }

  get isEmpty(): boolean {
    return this.byName.size === 0;
  }

  /** In an order that does not depend on when each was made. */
  list(scope?: Scope): Correction[] {
    return [...this.byName]
      .filter(([, correction]) => !scope || correction.scope === scope)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, correction]) => correction);
  }

  get<Of extends Scope>(scope: Of, key: string, field: Fields[Of]): Correction | undefined {
    return this.byName.get(nameOf(scope, key, field));
  }

  value<Of extends Scope>(scope: Of, key: string, field: Fields[Of]): string | undefined {
    return this.get(scope, key, field)?.value;
  }

  set(correction: Correction): void {
    this.byName.set(nameOf(correction.scope, correction.key, correction.field), correction);
  }

  remove({ scope, key, field }: Target): void {
    this.byName.delete(nameOf(scope, key, field));
  }

  /** Those of this set that `other` lacks, or has with another value or origin. */
  notIn(other: Corrections): Correction[] {
    return [...this.byName].flatMap(([name, correction]) =>
      isSame(other.byName.get(name), correction) ? [] : correction,
    );
  }
}
