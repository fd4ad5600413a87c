import { FicferryError } from '../../support/errors.js';

export const STORY_COLUMNS = ['title', 'author', 'summary', 'rating', 'completed', 'language', 'tags'] as const;
/** A row's `check` cell has a hash for each of these, in this order. */
export const EDITABLE_COLUMNS = [
  'story',
  'position',
  ...STORY_COLUMNS,
  'email',
  'chapter_title',
  'encoding',
  'replacement',
  'skip',
  'public',
] as const;
export const COLUMNS = ['path', ...EDITABLE_COLUMNS, 'id', 'note', 'check'] as const;

export type Column = (typeof COLUMNS)[number];
export type StoryColumn = (typeof STORY_COLUMNS)[number];

/** A row's cells by column. An empty cell has no key here. */
export type Cells = Partial<Record<Column, string>>;

export interface Row {
  /** The row's number as a spreadsheet shows it. 0 for an edit made in the dashboard. */
  line: number;
  path: string;
  cells: Cells;
  /** The cells that nobody touched have been taken out. */
  isEditsOnly?: boolean;
}

/** Typed to clear a value, since an empty cell changes nothing. */
export const NONE = '(none)';

export function wrongRows(rows: Row[], what: string): FicferryError {
  const lines = rows.map(({ line }) => line).filter(Boolean);
  const place = lines.length > 0 ? `Line${lines.length > 1 ? 's' : ''} ${lines.join(' and ')} of the catalog: ` : '';
  return new FicferryError(
    `${place}${place ? what : what.replace(/^./, (first) => first.toUpperCase())}. Nothing was applied.`,
  );
}
