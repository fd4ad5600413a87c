import { isMade, MADE, withoutMade } from '../../../model/corrections.js';
import { addRestrictions, correctedRestrictions } from '../../../producers/corrections/restrictions.js';
import { groupBy } from '../../../support/collections.js';
import { shown, storyCell } from '../cells.js';
import { NONE, STORY_COLUMNS, wrongRows } from '../columns.js';
import { damageTo } from '../damage.js';
import { type ChapterRow, carriedHash, type Edit } from './edit.js';

/**
 * The story's key for each value of the story column. That includes a value that the spreadsheet has damaged, such as
 * `007` saved as `7`, which would otherwise split the story off under a new name.
 */
function storyKeys(edit: Edit, rows: ChapterRow[]): Map<string, string> {
  const { now, own, sheet } = edit;
  // An older catalog knows a story that has since gained chapters by one of its other keys.
  const formerKeys = [...own.stories.values()].flatMap(({ key, otherKeys = [] }) =>
    otherKeys.map((other): [string, string] => [other, key]),
  );
  const named = [...formerKeys, ...[...now.stories.keys()].map((key): [string, string] => [key, key])];
  // Catalogs of release 0.2 show an old site's number bare.
  const keys = new Map([
    ...named.map(([name, key]): [string, string] => [shown(withoutMade(name)), key]),
    ...named.map(([name, key]): [string, string] => [storyCell(name), key]),
  ]);
  for (const row of rows) {
    const [cell, key] = [row.cells.story, edit.chapterNow(row)?.storyKey];
    if (cell && key && sheet.encoding && !keys.has(cell) && damageTo(cell, shown(withoutMade(key)), sheet.encoding))
      keys.set(cell, key);
  }
  return keys;
}

/** Gives a story that is split off the values of the story that it leaves, with that story's corrections. */
function startStory(edit: Edit, key: string, rows: ChapterRow[]): void {
  const first = rows.find((row) => edit.chapterNow(row));
  const from = first && edit.chapterNow(first)?.storyKey;
  if (!first || from === undefined) return;
  edit.correct(
    { scope: 'story', key, field: 'basis' },
    isMade(from) ? edit.earlier.value('story', from, 'basis') : from,
    [first],
  );
  for (const field of STORY_COLUMNS) {
    const correction = edit.earlier.get('story', from, field);
    if (correction) edit.next.set({ ...correction, key });
  }
}

/** The hashes of a moved row's cells that still show the values of its old story. See `carriedHash`. */
function carriedCells(edit: Edit, row: ChapterRow): string[] {
  const homes = [
    edit.nowView.story(edit.chapterNow(row)?.storyKey ?? ''),
    edit.ownView.story(edit.own.chapters.get(row.key)?.storyKey ?? ''),
  ];
  const earlier = edit.earlier.get('chapter', row.key, 'story')?.origin.carried ?? [];
  return [...STORY_COLUMNS, 'email' as const].flatMap((column) => {
    const cell = row.cells[column];
    if (cell === undefined) return [];
    const isOld = homes.some(
      (home) => home && (home[column] === cell || damageTo(cell, home[column], edit.sheet.encoding ?? 'utf-8')),
    );
    return isOld || earlier.includes(carriedHash(column, cell)) ? carriedHash(column, cell) : [];
  });
}

/** Applies the story cells, which move chapters between stories, and so join and split them. */
export function editMoves(edit: Edit, rows: ChapterRow[]): void {
  const keys = storyKeys(edit, rows);
  const destination = (row: ChapterRow): string | undefined => {
    const from = edit.chapterNow(row)?.storyKey;
    const cell = edit.cell(row, 'story', from === undefined ? [] : [storyCell(from), shown(withoutMade(from))]);
    if (cell === '')
      throw wrongRows(
        [row],
        `every chapter is in a story, so story cannot be ${NONE}; set skip to yes to leave it out`,
      );
    if (cell && /^\d+$/.test(cell) && keys.has(cell) && edit.sheet.columns?.includes('id'))
      throw wrongRows(
        [row],
        `story cannot be the number ${cell}; copy the story cell of a row of the story that it is to join`,
      );
    const to =
      cell === undefined || cell === storyCell(from ?? '') ? undefined : (keys.get(cell) ?? MADE + shown(cell));
    return to === from ? undefined : to;
  };
  for (const [to, moving] of groupBy(rows, destination)) {
    if (to === undefined) continue;
    if (!edit.now.stories.has(to)) startStory(edit, to, moving);
    for (const row of moving) {
      addRestrictions(
        edit.next,
        to,
        correctedRestrictions(edit.earlier, edit.chapterNow(row)?.storyKey ?? ''),
        row.path,
      );
      const isHome = to === edit.own.chapters.get(row.key)?.storyKey;
      // A chapter that returns to its story in the archive needs no correction, unless its row still shows values of
      // the story that it leaves: the correction must then list those cells as carried.
      const isForgettable =
        isHome &&
        STORY_COLUMNS.every((column) => [undefined, edit.nowView.story(to)?.[column]].includes(row.cells[column]));
      edit.correct({ scope: 'chapter', key: row.key, field: 'story' }, isForgettable ? undefined : to, [row], {
        carried: carriedCells(edit, row),
      });
      edit.say(row, 'story', storyCell(edit.chapterNow(row)?.storyKey ?? ''), storyCell(to));
    }
  }
}
