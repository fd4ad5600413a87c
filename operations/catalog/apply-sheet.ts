import { Corrections, isMade } from '../../model/corrections.js';
import type { ChapterRecord, StoryRecord } from '../../model/records.js';
import { type Amend, correctIndex, isInUse } from '../../producers/corrections/corrected-index.js';
import type { HeldIndex, Works } from '../../producers/corrections/held-index.js';
import type { OpenedSource } from '../../sources/open-source.js';
import type { Session } from '../../store/mysql/connection.js';
import { readStoredRatings } from '../../store/reading/stored-ratings.js';
import { groupBy } from '../../support/collections.js';
import type { RunOptions } from '../coordinator.js';
import { shown } from './cells.js';
import { editPublic, editRestrictions, splitRestrictions } from './edits/access-edits.js';
import { editAuthors, editEmails } from './edits/author-edits.js';
import { editChapterTitle, editEncodings, editReplacement, editSkip } from './edits/chapter-edits.js';
import { type CatalogReport, type ChapterRow, Edit } from './edits/edit.js';
import { editedRows } from './edits/edited-cells.js';
import { KeptChapters } from './edits/kept-chapters.js';
import { matchRows } from './edits/match-rows.js';
import { editMoves } from './edits/move-edits.js';
import { editOrder } from './edits/order-edits.js';
import type { Wish } from './edits/shared-cell.js';
import { StoryEdits } from './edits/story-edits.js';
import { FileReadings } from './reading.js';
import { CatalogFile, type Sheet } from './sheet.js';
import type { CatalogView } from './view.js';

/** The catalog's values that have a letter outside ASCII. They tell which encoding a spreadsheet saved the file in. */
function unusualValues(views: CatalogView[]): Set<string> {
  const values = views.flatMap((view) =>
    [...view.byPath].flatMap(([path, { title, storyKey }]) => [
      path,
      shown(title),
      ...Object.values(view.story(storyKey) ?? {}),
    ]),
  );
  return new Set(values.filter((value) => /[^\0-\x7f]/.test(value)));
}

/**
 * The chapters that must be read before a rating cell can be judged. A story that the index gives no rating shows the
 * highest of its chapters', and only their files have those.
 */
function ratedChapters(rows: ChapterRow[], { chapters, stories, members }: Works): ChapterRecord[] {
  const keys = new Set(rows.flatMap(({ key, cells }) => (cells.rating && chapters.get(key)?.storyKey) || []));
  return [...keys].flatMap((key) => (stories.get(key)?.rating ? [] : (members.get(key) ?? [])));
}

/**
 * Drops the corrections to a story or pen name that a catalog once made, where it has since lost all its chapters or
 * stories.
 */
export function withoutLeftovers(own: HeldIndex, corrections: Corrections, opened: OpenedSource): Corrections {
  const index = correctIndex(own, corrections, opened);
  return new Corrections(
    corrections.list().filter((correction) => !isMade(correction.key) || isInUse(correction, index)),
  );
}

async function correctionsOf(edit: Edit, session: Session | undefined): Promise<Corrections> {
  const kept = await KeptChapters.read(session);
  const rows: ChapterRow[] = [];
  for (const row of await matchRows(edit, await editedRows(edit, session), kept))
    if (await editSkip(edit, row, kept)) rows.push(splitRestrictions(row));
  await edit.readings.read([edit.own, edit.now].flatMap((works) => ratedChapters(rows, works)));
  for (const row of rows) {
    editChapterTitle(edit, row);
    editReplacement(edit, row);
  }
  editMoves(edit, rows);

  const placed = edit.soFar();
  await editEncodings(edit, rows, placed.chapters);
  const stories = new StoryEdits(edit, placed, session ? await readStoredRatings(session) : new Map());
  const authorWishes = new Map<string, Wish>();
  for (const [key, theirs] of groupBy(rows, (row) => placed.chapters.get(row.key)?.storyKey ?? '')) {
    editOrder(edit, key, placed.members.get(key) ?? [], theirs);
    const author = stories.apply(key, theirs);
    if (author) authorWishes.set(key, author);
    const story = placed.stories.get(key) as StoryRecord;
    editRestrictions(edit, story, theirs);
    editPublic(edit, placed, story, theirs);
  }
  editAuthors(edit, placed, authorWishes);
  editEmails(edit, edit.soFar(), rows);
  return withoutLeftovers(edit.own, edit.next, edit.opened);
}

/** Turns a sheet's edits into corrections when a plan or a dry run calls `amend`, and keeps the report. */
export class SheetAmendment {
  report: CatalogReport = { changes: [], notApplied: [] };

  constructor(
    private readonly sheetFor: (own: CatalogView, now: CatalogView) => Sheet,
    private readonly options: Pick<RunOptions, 'workers' | 'signal'>,
  ) {}

  readonly amend: Amend = async (own, earlier, opened, session) => {
    const edit = new Edit(opened, own, earlier, new FileReadings(opened, this.options), this.sheetFor);
    const corrections = await correctionsOf(edit, session);
    for (const list of Object.values(edit.report) as { line: number }[][]) list.sort((a, b) => a.line - b.line);
    this.report = edit.report;
    return corrections;
  };
}

export function catalogAmendment(path: string, options: Pick<RunOptions, 'workers' | 'signal'>): SheetAmendment {
  const file = new CatalogFile(path);
  return new SheetAmendment((...views) => file.sheet(() => unusualValues(views)), options);
}
