import type { StoryRecord } from '../../../model/records.js';
import type { CorrectedIndex } from '../../../producers/corrections/corrected-index.js';
import { addRestrictions, RESTRICTIONS, restrictionsIn } from '../../../producers/corrections/restrictions.js';
import { quoted } from '../../../support/quoted.js';
import { itemsOf, yesOrNo } from '../cells.js';
import { NONE, wrongRows } from '../columns.js';
import { isForEveryone, withRestrictions } from '../row-cells.js';
import type { ChapterRow, Edit } from './edit.js';

const RESTRICTION = /^restriction\s*:\s*(.*)$/i;

/** Takes the restrictions out of a row's tags cell, since they are only ever added to, and the other tags are replaced. */
export function splitRestrictions(row: ChapterRow): ChapterRow {
  if (row.cells.tags === undefined) return row;
  const items = itemsOf(row.cells.tags);
  const restrictions = items.flatMap((item) => RESTRICTION.exec(item)?.[1]?.toLowerCase() ?? []);
  const wrong = restrictions.find((name) => !RESTRICTIONS.includes(name));
  if (wrong !== undefined)
    throw wrongRows([row], `${quoted(wrong)} is no restriction; a restriction is ${RESTRICTIONS.join(', ')}`);
  if (restrictions.length === 0) return { ...row, restrictions };
  const tags = items.filter((item) => !RESTRICTION.test(item)).join('; ') || (row.isEditsOnly ? NONE : undefined);
  return { ...row, restrictions, cells: { ...row.cells, tags } };
}

export function editRestrictions(edit: Edit, story: StoryRecord, rows: ChapterRow[]): void {
  const held = restrictionsIn(story.tags);
  for (const row of rows) {
    const { restrictions, isEditsOnly } = row;
    if (!restrictions) continue;
    const lifted = restrictionsIn(edit.now.stories.get(edit.chapterNow(row)?.storyKey ?? '')?.tags).find(
      (name) => !restrictions.includes(name),
    );
    if (lifted && isEditsOnly)
      edit.decline(
        row,
        `The restriction ${lifted} stays. If a correction added it, the dashboard’s Corrections page can undo that.`,
      );
    const added = restrictions.filter((name) => !held.includes(name));
    if (added.length === 0) continue;
    addRestrictions(edit.next, story.key, added, row.path);
    edit.say(row, 'tags', withRestrictions('', held), withRestrictions('', [...held, ...added]));
    held.push(...added);
  }
}

export function wantsPublic(row: Pick<ChapterRow, 'line' | 'path' | 'cells'>): boolean | undefined {
  const cell = row.cells.public;
  const answer = cell === undefined ? undefined : yesOrNo(cell);
  if (cell !== undefined && !answer) throw wrongRows([row], `public must be yes or no, not ${quoted(cell)}`);
  return answer && answer === 'yes';
}

/** Releases a story, or holds it back. The word is put on each of its chapters, so that it follows their text. */
export function editPublic(edit: Edit, placed: CorrectedIndex, story: StoryRecord, rows: ChapterRow[]): void {
  const members = placed.members.get(story.key) ?? [];
  // A catalog shows `no` for any story that is not public, and that reason may pass. In a sheet made by hand, it is a request.
  const asksToHold = !edit.sheet.columns?.includes('id') && rows.some((row) => wantsPublic(row) === false);
  const isOpen = asksToHold
    ? members.some(({ key }) => edit.next.value('chapter', key, 'public') !== 'no')
    : isForEveryone(story);
  const asking = rows.filter((row) => wantsPublic(row) === !isOpen);
  const agreeing = rows.filter((row) => wantsPublic(row) === isOpen);
  const [row] = asking;
  if (!row) return;
  // In a sheet that has every cell, the story's other rows still say what they did before it was moved or released.
  const isExplained = ({ key, path }: ChapterRow): boolean =>
    Boolean(
      edit.next.get('chapter', key, 'story') ?? edit.next.get('chapter', key, 'public')?.origin.rows.includes(path),
    );
  if (!row.isEditsOnly && agreeing.some(isExplained)) return;
  const isReleased = !isOpen;
  if (isReleased && !isForEveryone({ ...story, heldBack: undefined }))
    edit.decline(
      row,
      `The story ${story.isHidden ? 'was hidden by the old site' : 'is for members only'}, and public does not change that.`,
    );
  if (isReleased ? !story.heldBack : !row.isEditsOnly && rows.every(({ key }) => placed.chapters.get(key)?.isHidden))
    return;
  const isHeldByArchive =
    placed.bases.get(story.key)?.heldBack ||
    members.some(
      ({ key, isBroughtIn }) =>
        isBroughtIn || edit.own.stories.get(edit.own.chapters.get(key)?.storyKey ?? '')?.heldBack,
    );
  const word = !isReleased ? 'no' : isHeldByArchive ? 'yes' : undefined;
  for (const { key } of members) edit.correct({ scope: 'chapter', key, field: 'public' }, word, asking);
  edit.say(row, 'public', isReleased ? 'no' : 'yes', isReleased ? 'yes' : 'no');
}
