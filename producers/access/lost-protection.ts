import type { Identified } from '../../model/entries.js';
import type { StoryRecord } from '../../model/records.js';
import type { NewProblem } from '../../store/ledger/problems.js';
import { quoted } from '../../support/quoted.js';
import { restrictionsIn } from '../corrections/restrictions.js';
import type { IndexedRecord } from '../id-book.js';

const isProtected = ({ heldBack, tags }: StoryRecord): boolean =>
  Boolean(heldBack) || restrictionsIn(tags).includes('members-only');

/** Many ways of copying a folder leave its dot files behind, and a backup without its .htaccess looks open to all. */
export function lostProtectionWarnings(changed: (IndexedRecord & Identified<'story'>)[]): NewProblem[] {
  return changed.flatMap(({ id, entry, stored }) => {
    if (!stored || isProtected(entry) || entry.isHidden || entry.isEmptied) return [];
    const before: StoryRecord = JSON.parse(stored.entry);
    if (!isProtected(before)) return [];
    return {
      severity: 'warning',
      stage: 'index',
      ownerId: id,
      houseCode: entry.houseCode,
      path: '',
      url: entry.url ?? '',
      code: 'now-public',
      message: `${quoted(entry.title)} was ${before.heldBack ? 'held back' : 'for members only'}, and nothing in the archive says so any more.`,
    };
  });
}
