import type { Corrections } from '../../model/corrections.js';
import type { Tag } from '../../model/records.js';

export const RESTRICTIONS = ['members-only', 'age-check', 'warning'];

export const restrictionsIn = (tags: Tag[] = []): string[] =>
  tags.flatMap(({ kind, name }) => (kind === 'restriction' ? name : []));

/** The restrictions that the operator gave a story. Earlier releases stored them in the correction of its tags. */
export const correctedRestrictions = (corrections: Corrections, storyKey: string): string[] => [
  ...restrictionsIn(JSON.parse(corrections.value('story', storyKey, 'tags') ?? '[]')),
  ...JSON.parse(corrections.value('story', storyKey, 'restrictions') ?? '[]'),
];

/**
 * Adds restrictions to a story as a correction. `path` names the catalog's row, or the chapter, that they come from.
 */
export function addRestrictions(corrections: Corrections, storyKey: string, names: string[], path: string): void {
  const held = correctedRestrictions(corrections, storyKey);
  if (names.every((name) => held.includes(name))) return;
  const value = JSON.stringify([...new Set([...held, ...names])].sort());
  corrections.set({ scope: 'story', key: storyKey, field: 'restrictions', value, origin: { rows: [path] } });
}
