import { best, groupBy } from '../../../support/collections.js';
import { folded } from '../survey/line.js';

/** A value, how far it can be trusted, and what it rests on. */
export interface Evidence {
  value: string;
  weight: number;
  basis: string;
  email?: string | undefined;
}

/** Below this a value is a guess, and gets a warning. */
export const SURE = 5;

/** The value with most weight behind it. Each further listing that agrees adds a little. */
export function strongest(all: Evidence[]): Evidence | undefined {
  const same = best(
    groupBy(all, ({ value }) => folded(value)).values(),
    (group) => (best(group, ({ weight }) => weight)?.weight ?? 0) + Math.min(group.length, 5) / 10,
  );
  const leader = best(same ?? [], ({ weight }) => weight);
  return leader && { ...leader, email: leader.email ?? same?.find(({ email }) => email)?.email };
}
