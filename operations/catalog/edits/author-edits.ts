import { isMade, MADE } from '../../../model/corrections.js';
import type { AuthorRecord, StoryRecord } from '../../../model/records.js';
import { uncorrectedAuthor } from '../../../producers/corrections/correct-authors.js';
import type { CorrectedIndex } from '../../../producers/corrections/corrected-index.js';
import { addTo, groupBy } from '../../../support/collections.js';
import { quoted } from '../../../support/quoted.js';
import { addressesIn } from '../../../text/emails.js';
import { shown } from '../cells.js';
import { wrongRows } from '../columns.js';
import { type ChapterRow, carriedHash, type Edit } from './edit.js';
import { type Wish, wishOf } from './shared-cell.js';

/** For each name, the keys of the pen names that have it. It is kept up to date as a sheet renames them. */
type Names = Map<string, string[]>;

/**
 * The key of the pen name that a cell means, or undefined if nobody has that name. `Zoe (2)` is the second pen name
 * called Zoe, and a bare `Zoe` is the story's author in the archive (`homeKey`) if that is one of them.
 */
function penNameCalled(names: Names, { value, rows }: Wish, homeKey: string | undefined): string | undefined {
  const same = names.get(value) ?? [];
  if (homeKey !== undefined && same.includes(homeKey)) return homeKey;
  if (same.length > 1)
    throw wrongRows(
      [rows[0]],
      `${same.length} pen names are called ${quoted(value)}; give ${quoted(`${value} (1)`)} or ${quoted(`${value} (2)`)}, as the notes number them`,
    );
  const [, name = '', number] = /^(.*) \((\d{1,4})\)$/.exec(value) ?? [];
  const namesakes = names.get(name) ?? [];
  return same[0] ?? (namesakes.length > 1 ? namesakes[Number(number) - 1] : undefined);
}

/**
 * Applies the author cells, which move stories to other pen names. Where all of a pen name's stories are given the same
 * unused name, the pen name is renamed instead, and keeps its id.
 */
export function editAuthors(edit: Edit, placed: CorrectedIndex, wishes: Map<string, Wish>): void {
  const names: Names = new Map();
  for (const { key, name } of placed.authors.values()) addTo(names, shown(name), key);
  const homeOf = (story: StoryRecord): string | undefined => placed.bases.get(story.key)?.authorKey;
  const moving: [StoryRecord, Wish][] = [];
  const live = [...placed.stories.values()].filter(({ key, isEmptied }) => !isEmptied || wishes.has(key));
  for (const [key, stories] of groupBy(live, ({ authorKey }) => authorKey)) {
    const asked = stories.flatMap((story): [StoryRecord, Wish][] =>
      wishes.has(story.key) ? [[story, wishes.get(story.key) as Wish]] : [],
    );
    const wish = asked[0]?.[1];
    if (!wish) continue;
    const name = shown(placed.authors.get(key)?.name);
    const isForAll = asked.length === stories.length && asked.every(([, { value }]) => value === wish.value);
    // The pen name "Unknown" is never renamed, or the next unsigned story would be credited to the new name.
    if (
      !isForAll ||
      isMade(key) ||
      name === 'Unknown' ||
      names.has(wish.value) ||
      penNameCalled(names, wish, undefined)
    ) {
      moving.push(...asked);
      continue;
    }
    const isOwn = wish.value === shown(uncorrectedAuthor(edit.own, key).name);
    edit.correct(
      { scope: 'author', key, field: 'name' },
      isOwn ? undefined : wish.value,
      asked.flatMap(([, { rows }]) => rows),
    );
    edit.say(wish.rows[0], 'author', name, wish.value);
    names
      .set(
        name,
        (names.get(name) ?? []).filter((other) => other !== key),
      )
      .set(wish.value, [key]);
  }
  for (const [story, wish] of moving) {
    const to = penNameCalled(names, wish, homeOf(story)) ?? MADE + wish.value;
    if (to === story.authorKey) continue;
    const { name, email } = placed.authors.get(story.authorKey) as AuthorRecord;
    const carried = [carriedHash('email', shown(email))];
    edit.correct(
      { scope: 'story', key: story.key, field: 'author' },
      to === homeOf(story) ? undefined : to,
      wish.rows,
      { carried },
    );
    edit.say(wish.rows[0], 'author', shown(name), wish.value);
  }
}

/** Applies the email cells. `credited` is the index after this sheet's changes of author. */
export function editEmails(edit: Edit, credited: CorrectedIndex, rows: ChapterRow[]): void {
  const { own, next } = edit;
  const storyKeyOf = (row: ChapterRow): string => credited.chapters.get(row.key)?.storyKey ?? '';
  const isLeftOver = (row: ChapterRow, cell: string): boolean => {
    const homes = [
      edit.nowView.story(edit.chapterNow(row)?.storyKey ?? ''),
      edit.ownView.story(own.chapters.get(row.key)?.storyKey ?? ''),
    ];
    const moves = [next.get('chapter', row.key, 'story'), next.get('story', storyKeyOf(row), 'author')];
    return (
      homes.some((home) => home?.email === cell) ||
      moves.some((move) => move?.origin.carried?.includes(carriedHash('email', cell)))
    );
  };
  const tidy = (cell: string, row: ChapterRow): string => {
    const [address = '', another] = addressesIn(cell);
    if (cell === '' || (address.includes('@') && !another)) return address;
    throw wrongRows([row], `email must be one address, not ${quoted(cell)}`);
  };
  for (const [key = '', theirs] of groupBy(rows, (row) => credited.stories.get(storyKeyOf(row))?.authorKey)) {
    const [now, ownEmail] = [credited.authors.get(key), own.authors.get(key)].map((author) => shown(author?.email)) as [
      string,
      string,
    ];
    const wish = wishOf(edit, theirs, {
      column: 'email',
      now,
      own: ownEmail,
      correction: next.get('author', key, 'email'),
      isLeftOver,
      tidy,
    });
    if (!wish) continue;
    edit.correct({ scope: 'author', key, field: 'email' }, wish.value === ownEmail ? undefined : wish.value, wish.rows);
    edit.say(wish.rows[0], 'email', now, wish.value);
  }
}
