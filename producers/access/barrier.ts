/** What stood between the public and a page: a request for a password, or a refusal to everyone. */
export interface Barrier {
  kind: 'password' | 'denial';
  /** The file that set it. */
  file: string;
}

/** A server's file of rules, as it bears on one page. */
export interface RuleFile<Rules> {
  file: string;
  rules: Rules;
  /** The page's path from the file's folder. */
  inner: string;
}

/** A denial outweighs a password, which would have let members in. */
export const strictest = (barriers: (Barrier | undefined)[]): Barrier | undefined =>
  barriers.find((barrier) => barrier?.kind === 'denial') ?? barriers.find(Boolean);
