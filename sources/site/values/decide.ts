import { best, groupBy } from '../../../support/collections.js';
import type { Rule } from '../rules.js';
import { folded } from '../survey/line.js';

/** A value that a rule has found. */
export interface Offer {
  value: string | undefined;
  /** The file that it is from. */
  path?: string;
  email?: string | undefined;
  /** The title that is left when a name has been taken out of one. */
  title?: string | undefined;
  /** Added to the rule's weight, where one rule's findings are not all as good. */
  bonus?: number;
}

/** Its reason completes "The value is from …", with `%` for the file. */
export interface ValueRule<Subject> extends Rule {
  weight: number;
  offer(subject: Subject): Offer | Offer[] | undefined;
}

export interface Candidate extends Offer {
  value: string;
  weight: number;
  rule: Rule;
}

/** The value that won, with the best candidate for each other value. */
export interface Decision extends Candidate {
  rivals: Candidate[];
  /** The rules that gave the same value. */
  support: Set<Rule>;
}

/** Below this weight a value is a guess, and gets a warning. */
export const SURE = 5;
/** What each candidate with the same value adds to that value's score, and the most that they add together. */
const AGREEMENT = { each: 0.1, most: 0.5 };

export const sourceOf = ({ rule, path = '' }: Candidate): string => rule.reason.replace('%', () => path);

export function candidatesFor<Subject>(rules: ValueRule<Subject>[], subject: Subject): Candidate[] {
  return rules.flatMap((rule) =>
    [rule.offer(subject) ?? []]
      .flat()
      .flatMap(({ value, ...offer }) =>
        value ? { ...offer, value, rule, weight: rule.weight + (offer.bonus ?? 0) } : [],
      ),
  );
}

export function decide(candidates: Candidate[]): Decision | undefined {
  const ranked = [...groupBy(candidates, ({ value }) => folded(value) || value).values()].map((same) => {
    const leader = best(same, ({ weight }) => weight) as Candidate;
    const email = leader.email ?? same.find((each) => each.email)?.email;
    const score = leader.weight + Math.min(AGREEMENT.most, AGREEMENT.each * same.length);
    return { leader: { ...leader, email }, score, support: new Set(same.map(({ rule }) => rule)) };
  });
  const [first, ...others] = ranked.sort((a, b) => b.score - a.score);
  return first && { ...first.leader, support: first.support, rivals: others.map(({ leader }) => leader) };
}
