import { isPageName } from '../../archive/file-names.js';
import { UnlistedFiles } from '../../archive/unlisted-files.js';
import type { ChapterRecord } from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';

/**
 * The pages and text files that no chapter is read from, which the catalog offers to bring in. A plain site's index
 * pages are among them, since one may really be a story. Other formats' index files are not: they may hold passwords.
 */
export function passedOver(
  { archive, source }: OpenedSource,
  chapters: Iterable<ChapterRecord>,
  indexes: string[],
): string[] {
  const files = new UnlistedFiles(archive);
  for (const { path, slice } of chapters) files.noteListed(slice?.file ?? path);
  for (const path of source.isLastResort ? [] : indexes) files.noteListed(path);
  return [...files.find()].filter(isPageName).sort();
}
