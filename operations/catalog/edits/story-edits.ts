import { LONGEST_KEY } from '../../../model/check-record.js';
import type { StoryRecord, Tag } from '../../../model/records.js';
import { uncorrectedAuthor } from '../../../producers/corrections/correct-authors.js';
import type { CorrectedIndex } from '../../../producers/corrections/corrected-index.js';
import { addRestrictions, correctedRestrictions } from '../../../producers/corrections/restrictions.js';
import { NOT_RATED } from '../../../settings/settings.js';
import { quoted } from '../../../support/quoted.js';
import { languageTag } from '../../../text/languages.js';
import { shown, summaryOf, tagsCell, tagsOf, yesOrNo } from '../cells.js';
import { NONE, type StoryColumn, wrongRows } from '../columns.js';
import type { CatalogView, StoryCells } from '../view.js';
import { type ChapterRow, carriedHash, type Edit } from './edit.js';
import { type Wish, wishOf } from './shared-cell.js';

/** Reads the cells that belong to stories. `placed` is the index with this sheet's moves made. */
export class StoryEdits {
  private readonly view: CatalogView;
  private readonly tagKinds: Set<string>;
  private readonly ratings: string[];

  constructor(
    private readonly edit: Edit,
    private readonly placed: CorrectedIndex,
    /**
     * The ratings in the database, by story key. One may differ from what the files now give, if a file has broken
     * since it was loaded, and a cell that shows it is no edit.
     */
    private readonly storedRatings: Map<string, string>,
  ) {
    const stories = [...placed.stories.values()];
    this.view = edit.viewOf(placed);
    this.tagKinds = new Set(['restriction', ...stories.flatMap(({ tags = [] }) => tags.map(({ kind }) => kind))]);
    const declared = edit.own.site.flatMap((record) => (record.kind === 'rating' ? record.code : []));
    const used = stories.flatMap(({ rating, isRatingTyped }) => (rating && !isRatingTyped ? rating : []));
    this.ratings = [...new Set([...declared, ...used, ...edit.opened.settings.ratings, NOT_RATED])];
  }

  /**
   * Applies a story's cells, except the author's. That wish is returned, since whether it moves the story or renames
   * the pen name depends on the pen name's other stories.
   */
  apply(key: string, rows: ChapterRow[]): Wish | undefined {
    const now = (this.edit.nowView.story(key) ?? this.view.story(key)) as StoryCells;
    const own = this.edit.ownView.story(key) ?? this.baseCells(key);
    for (const column of ['title', 'summary', 'rating', 'completed', 'language', 'tags'] as const) {
      const wish = this.wish(key, rows, column, now, own);
      if (!wish) continue;
      const { value, rows: asking } = wish;
      const restrictions = correctedRestrictions(this.edit.next, key);
      this.edit.correct(
        { scope: 'story', key, field: column },
        value === own[column] ? undefined : this.stored(key, column, wish),
        asking,
      );
      // Release 0.2 stored restrictions among the corrected tags, and they must not go with an edit of those.
      addRestrictions(this.edit.next, key, restrictions, asking[0].path);
      this.edit.say(asking[0], column, now[column], value);
    }
    return this.wish(key, rows, 'author', now, own);
  }

  private baseCells(key: string): StoryCells {
    const base = this.placed.bases.get(key) as StoryRecord;
    const author = shown(uncorrectedAuthor(this.edit.own, base.authorKey).name);
    return { ...this.view.cellsOf(base, this.placed.members.get(key) ?? []), author };
  }

  private wish(
    key: string,
    rows: ChapterRow[],
    column: StoryColumn,
    now: StoryCells,
    own: StoryCells,
  ): Wish | undefined {
    const { next } = this.edit;
    const authorKey = this.placed.stories.get(key)?.authorKey ?? '';
    return wishOf(this.edit, rows, {
      column,
      now: now[column],
      own: own[column],
      correction:
        next.get('story', key, column) ?? (column === 'author' ? next.get('author', authorKey, 'name') : undefined),
      isLeftOver: (row, cell) =>
        (column === 'rating' && cell === this.storedRatings.get(key)) ||
        Boolean(next.get('chapter', row.key, 'story')?.origin.carried?.includes(carriedHash(column, cell))),
      tidy: (cell, row) => this.tidy(key, column, cell, row),
    });
  }

  private tidy(key: string, column: StoryColumn, cell: string, row: ChapterRow): string {
    const refuse = (what: string): never => {
      throw wrongRows([row], what);
    };
    switch (column) {
      case 'title':
      case 'author':
        return shown(cell) || (column === 'author' ? 'Unknown' : refuse(`a story’s title cannot be ${NONE}`));
      case 'summary':
        return cell;
      case 'completed':
        return yesOrNo(cell || 'no') ?? refuse(`completed must be yes or no, not ${quoted(cell)}`);
      case 'language':
        return (
          languageTag(cell || (this.edit.opened.settings.language ?? 'en')) ??
          refuse(`there is no language ${quoted(cell)}; give a code such as en, de or pt-BR`)
        );
      case 'rating':
        return (
          this.ratings.find((code) => code.toLowerCase() === (cell || NOT_RATED).toLowerCase()) ??
          this.view.vocabulary.meaningOf({ rating: cell }).rating ??
          refuse(
            `there is no rating ${quoted(cell)}; use one of ${this.ratings.slice(0, 20).join(', ')}, or add it to ratings in the settings`,
          )
        );
      case 'tags': {
        const tags = this.tags(key, cell);
        const long = tags.find(({ kind }) => kind.length > LONGEST_KEY);
        return long ? refuse(`${quoted(long.kind)} is too long for a kind of tag`) : tagsCell(tags);
      }
    }
  }

  private tags(key: string, cell: string): Tag[] {
    return tagsOf(cell, this.placed.stories.get(key)?.tags ?? [], this.tagKinds);
  }

  private stored(key: string, column: StoryColumn, { value }: Wish): string {
    if (column === 'summary') return summaryOf(value);
    return column === 'tags' ? JSON.stringify(this.tags(key, value)) : value;
  }
}
