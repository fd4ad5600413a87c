import type { Kind } from '../../model/entries.js';
import type { Session, Value } from '../../store/mysql/connection.js';
import { compareRows, type RowChange, type RowSet } from '../../store/mysql/row-sets.js';
import { quoted } from '../../support/quoted.js';

export interface Difference {
  /** The file, or empty for what belongs to no one file. */
  path: string;
  code:
    | 'not-migrated'
    | 'not-loaded'
    | 'file-changed'
    | 'row-missing'
    | 'row-differs'
    | 'orphan-row'
    | 'text-dropped'
    | 'page-dropped';
  message: string;
}

/** What a repair must redo: a record, all that spans the records, or the reading of the index. */
export type Remedy = { kind: Kind; id: number } | { kind: 'site' | 'index'; id: 0 };

/** Whom a row belongs to. */
export interface Subject {
  path: string;
  name: string;
  remedy: Remedy;
}

const show = (value: Value | undefined): string =>
  typeof value === 'string' ? quoted(value) : String(value ?? 'NULL');

function describe({ table, key }: RowSet, { stored, wanted, columns }: RowChange): Omit<Difference, 'path'> {
  const which = key
    .slice(1)
    .flatMap((column) => (column.endsWith('version_id') ? [] : ` for ${show((wanted ?? stored)?.[column])}`))
    .join('');
  if (!stored) return { code: 'row-missing', message: `its row in ${table}${which} is missing` };
  if (!wanted)
    return { code: 'orphan-row', message: `it has a row in ${table}${which} that the archive does not account for` };
  const parts = columns.map((column) =>
    column === 'chapter_body'
      ? `${table}.${column} is not the text of the file`
      : `${table}.${column} is ${show(stored[column])}, not ${show(wanted[column])}`,
  );
  return { code: 'row-differs', message: parts.join('; ') };
}

export class Findings {
  readonly differences: Difference[] = [];
  readonly remedies: Remedy[] = [];
  private readonly known = new Set<string>();

  add(difference: Difference, remedy?: Remedy): void {
    if (remedy) this.remedies.push(remedy);
    const key = `${difference.path}\0${difference.message}`;
    if (!this.known.has(key)) this.differences.push(difference);
    this.known.add(key);
  }

  /** Compares what the tables hold with what they should. */
  async compare(session: Session, sets: RowSet[], subjectOf: (id: number) => Subject): Promise<void> {
    for (const set of sets) {
      for (const change of await compareRows(session, set)) {
        const { path, name, remedy } = subjectOf(Math.abs(Number((change.wanted ?? change.stored)?.[set.key[0]])));
        const { code, message } = describe(set, change);
        this.add({ path, code, message: `${name}: ${message}.` }, remedy);
      }
    }
  }
}

export const chapterSubject = (id: number, path = ''): Subject => ({
  path,
  name: `Chapter ${id}`,
  remedy: { kind: 'chapter', id },
});
