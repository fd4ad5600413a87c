/**
 * Every guess of the site reader is a named rule in a table, and each table makes one decision. `explain` shows rules
 * by their names, and test/sources/site-rules.test.ts has an example that each of them is needed for.
 */
export interface Rule {
  name: string;
  /** What the rule saw, in words for the operator. Each table says which sentence it completes. */
  reason: string;
}

/** In a table of tests, the first rule that holds decides. */
export interface Test<Subject> extends Rule {
  holds(subject: Subject): unknown;
}

/** In a table of witnesses, the weights of all that hold are added up. A negative weight speaks against. */
export interface Witness<Subject> extends Test<Subject> {
  weight: number;
}

export interface Verdict {
  score: number;
  /** The witnesses that held, the heaviest first. */
  heard: (Rule & { weight: number })[];
}

export function weigh<Subject>(witnesses: Witness<Subject>[], subject: Subject): Verdict {
  const heard = witnesses.filter(({ holds }) => holds(subject));
  heard.sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight));
  return { score: heard.reduce((score, { weight }) => score + weight, 0), heard };
}

export const strongestFor = ({ heard }: Verdict): Rule | undefined => heard.find(({ weight }) => weight > 0);
export const strongestAgainst = ({ heard }: Verdict): Rule | undefined => heard.find(({ weight }) => weight < 0);
