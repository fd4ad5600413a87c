import type { Corrections } from '../../model/corrections.js';
import { groupBy } from '../../support/collections.js';
import { addRestrictions, correctedRestrictions } from '../corrections/restrictions.js';
import type { ChapterMatch } from './match-chapters.js';
import type { Outline, RecordedOutline } from './outlines.js';
import type { ChapterFiles } from './text-marks.js';

const isWithheld = (corrections: Corrections, key: string): boolean =>
  Boolean(corrections.get('chapter', key, 'skip')) || corrections.value('chapter', key, 'public') === 'no';

/**
 * A file can be copied to its new name and the old one left behind. The copy is a new chapter, but what the operator
 * kept from the public must not come back through it, so it is held back or restricted in `next`.
 */
export function guardCopies(
  next: Corrections,
  earlier: Corrections,
  found: { recorded: RecordedOutline; listed: Outline; match: ChapterMatch; files: ChapterFiles },
): void {
  if (earlier.isEmpty) return;
  const { recorded, listed, match, files } = found;
  const guarded = [...recorded.chapters.values()].filter(
    ({ key, story, mark }) => mark?.size && (isWithheld(earlier, key) || correctedRestrictions(earlier, story.key)[0]),
  );
  const byBytes = groupBy(guarded, ({ mark }) => `${mark?.size} ${mark?.checksum}`);
  for (const chapter of byBytes.size > 0 ? listed.chapters.values() : []) {
    const mark = match.pairs.has(chapter) ? undefined : files.markOf(chapter);
    for (const { key, story } of byBytes.get(`${mark?.size} ${mark?.checksum}`) ?? []) {
      addRestrictions(next, chapter.story.key, correctedRestrictions(earlier, story.key), chapter.path);
      if (isWithheld(earlier, key) && !next.get('chapter', chapter.key, 'public'))
        next.set({
          scope: 'chapter',
          key: chapter.key,
          field: 'public',
          value: 'no',
          origin: { rows: [chapter.path] },
        });
    }
  }
}
