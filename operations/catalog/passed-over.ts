import type { ChapterRecord, FateRecord } from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { Claims } from '../account/claims.js';
import { isPassedOverPage, looseInventory } from '../account/inventory.js';

/** The pages and text files that are no chapter, in order, each with the inventory's reason. */
export function passedOver(
  opened: OpenedSource,
  chapters: Iterable<ChapterRecord>,
  indexes: string[],
  fates: FateRecord[],
): Map<string, string> {
  const claims = new Claims(opened);
  for (const chapter of chapters) claims.noteChapter(chapter, { storyId: 0 });
  claims.noteIndexes(indexes);
  claims.noteFates(fates);
  const pages: [string, string][] = [];
  for (const entry of looseInventory(claims))
    if (isPassedOverPage(entry, Boolean(opened.source.isLastResort)))
      pages.push([entry.inArchive as string, entry.reason]);
  return new Map(pages.sort(([a], [b]) => (a < b ? -1 : 1)));
}
