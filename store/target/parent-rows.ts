import type { Identified } from '../../model/entries.js';
import { ofKind } from '../../model/entries.js';
import type { RowSet } from '../mysql/row-sets.js';
import { seriesRowSets } from './community-rows.js';
import { authorRowSets, unmergedStoryRowSets } from './story-rows.js';

/** The rows that must be there before a worker can write a chapter, parents first. */
export function parentRowSets(records: Identified[]): RowSet[] {
  return [
    ...authorRowSets(ofKind(records, 'author')),
    ...unmergedStoryRowSets(ofKind(records, 'story')),
    ...seriesRowSets(ofKind(records, 'series')),
  ];
}
