import type { ChapterRecord } from '../../../model/records.js';
import { groupBy } from '../../../support/collections.js';
import { quoted } from '../../../support/quoted.js';
import { wrongRows } from '../columns.js';
import type { ChapterRow, Edit } from './edit.js';

const JUST_AFTER = 1e-6;

interface Place {
  chapter: ChapterRecord;
  row: ChapterRow | undefined;
  typed: number | undefined;
  /** The number to sort by: the typed one, or else the chapter's present position. */
  position: number;
  /** Breaks a tie of positions: a chapter that was moved up goes first (-1), and one that was moved down last (1). */
  nudge: number;
  hasJoined: boolean;
}

function typedPosition(row: ChapterRow | undefined): number | undefined {
  const cell = row?.cells.position;
  if (!row || cell === undefined) return undefined;
  if (/^\d{1,9}(?:[.,]\d+)?(?:e\+?\d\d?)?$/i.test(cell)) return Number(cell.replace(',', '.'));
  throw wrongRows([row], `position must be a number such as 3 or 2.5, not ${quoted(cell)}`);
}

function placeOf(
  edit: Edit,
  chapter: ChapterRecord,
  row: ChapterRow | undefined,
  remembered: Map<string, number>,
): Place {
  const before = edit.now.chapters.get(chapter.key);
  const typed = typedPosition(row);
  const hasJoined = before?.storyKey !== chapter.storyKey;
  const isRetyped = typed !== undefined && typed !== before?.position && typed !== remembered.get(chapter.key);
  const isUp = hasJoined || (typed ?? 0) < (before?.position ?? 0);
  const position = typed ?? (hasJoined ? Number.POSITIVE_INFINITY : (before?.position ?? 0));
  return { chapter, row, typed, position, nudge: isRetyped ? (isUp ? -1 : 1) : 0, hasJoined };
}

function sorted(edit: Edit, places: Place[]): Place[] {
  const counted = places.filter(({ chapter, position }) => !chapter.isSkipped && Number.isFinite(position));
  const taken = groupBy(counted, ({ position }) => position);
  const isUntouchedJoiner = ({ hasJoined, nudge }: Place): boolean => hasJoined && nudge === 0;
  // Two joined stories both have a chapter 1. If such numbers were left alone, the joining chapters go after the
  // story's own, and are not shuffled in among them.
  const appends = [...taken.values()].some((same) => same.length > 1 && same.some(isUntouchedJoiner));
  const last = appends ? places.filter(isUntouchedJoiner) : [];
  for (const same of taken.values()) {
    const rivals = groupBy(
      same.filter((place) => place.typed !== undefined && !last.includes(place)),
      ({ nudge }) => nudge,
    );
    for (const [first, second] of rivals.values())
      if (first?.row && second?.row)
        throw wrongRows([first.row, second.row], `both are position ${first.position} of one story`);
  }
  const byPosition = (a: Place, b: Place): number =>
    a.position === b.position ? a.nudge - b.nudge : a.position - b.position;
  const homes = groupBy(
    last.toSorted((a, b) => (a.row?.line ?? 0) - (b.row?.line ?? 0)),
    ({ chapter }) => edit.now.chapters.get(chapter.key)?.storyKey,
  );
  return [places.filter((place) => !last.includes(place)), ...homes.values()].flatMap((group) =>
    group.toSorted(byPosition),
  );
}

/**
 * Applies a story's position cells. They only sort the chapters, which are then numbered from 1. `members` are the
 * story's chapters after this sheet's moves.
 */
export function editOrder(edit: Edit, key: string, members: ChapterRecord[], rows: ChapterRow[]): void {
  const remembered = new Map(edit.earlier.get('story', key, 'order')?.origin.positions);
  const rowOf = new Map(rows.map((row) => [row.key, row]));
  const places = members.map((chapter) => placeOf(edit, chapter, rowOf.get(chapter.key), remembered));
  const typed = places.filter((place) => place.typed !== undefined);
  const isAs = (expected: (chapterKey: string) => number | undefined): boolean =>
    typed.every(({ chapter, position }) => position === expected(chapter.key));
  const hasJoiners = places.some(({ hasJoined }) => hasJoined);
  if (
    !hasJoiners &&
    (isAs((chapter) => edit.now.chapters.get(chapter)?.position) || isAs((chapter) => remembered.get(chapter)))
  )
    return;

  // A chapter that returns to its story in the archive, with its position cell left alone, takes its old place there.
  for (const [at, place] of places.entries())
    if (place.hasJoined && place.nudge === 0 && edit.own.chapters.get(place.chapter.key)?.storyKey === key)
      place.position = (places[at - 1]?.position ?? 0) + JUST_AFTER;
  const order = sorted(edit, places);
  if (!hasJoiners && order.every((place, at) => place === places[at])) return;
  const keys = order.map(({ chapter }) => chapter.key);
  const own = (edit.own.members.get(key) ?? []).map((chapter) => chapter.key);
  const isOwn = keys.length === own.length && keys.every((chapter, at) => chapter === own[at]);
  const hasTies = new Set(typed.map((place) => place.typed)).size < typed.length;
  edit.correct(
    { scope: 'story', key, field: 'order' },
    isOwn && !hasTies ? undefined : JSON.stringify(keys),
    rows.slice(0, 1),
    {
      positions: typed.map((place) => [place.chapter.key, place.typed as number]),
    },
  );
  for (const [at, { chapter, row, hasJoined }] of order.filter(({ chapter }) => !chapter.isSkipped).entries()) {
    const before = edit.now.chapters.get(chapter.key)?.position;
    if (hasJoined ? places.length > 1 : before !== at + 1)
      edit.say(row ?? { line: 0, path: chapter.path, cells: {} }, 'position', String(before ?? ''), String(at + 1));
  }
}
