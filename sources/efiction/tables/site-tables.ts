import type { BadRecord, WarningRecord } from '../../../model/records.js';
import { FicferryError } from '../../../support/errors.js';
import { plural } from '../../../text/terminal.js';
import type { SourceContext } from '../../source.js';
import type { DumpRow } from '../sql/dump-parser.js';
import { dumpEvents } from './dump-file.js';
import type { TableName } from './layouts.js';
import { isRead } from './layouts.js';
import type { Row } from './read-row.js';
import { readRow } from './read-row.js';

/** Reviews beyond this many characters are not kept; the dump is read a second time for them. */
const MOST_REVIEW_CHARACTERS = 4_000_000;
const REVIEW_OVERHEAD = 100;

export type DumpProblem = BadRecord | WarningRecord;

export const unreadableLine = (path: string, line: number, reason: string): BadRecord => ({
  kind: 'bad-record',
  path,
  message: `${path} line ${line} cannot be read: ${reason}.`,
});

/** The tables that have one prefix in one database. */
export class SiteTables {
  readonly problems: DumpProblem[] = [];
  settings: { storiespath?: string; store?: string; language?: string; url?: string } = {};
  /** How many rows each table has, read or not. */
  readonly rowCounts = new Map<string, number>();
  private readonly tables = new Map<TableName, Row[]>();
  private readonly unknownLayouts = new Map<TableName, string>();
  private reviewCharacters = 0;

  constructor(
    private readonly context: SourceContext,
    readonly paths: string[],
    readonly database: string,
    readonly prefix: string,
  ) {}

  /** The dump's name in reports. */
  get path(): string {
    return this.paths[0] ?? '';
  }

  has(name: TableName): boolean {
    return this.tables.has(name);
  }

  rows(name: TableName): Row[] {
    return this.tables.get(name) ?? [];
  }

  create(name: string): void {
    if (isRead(name) && !this.has(name)) this.tables.set(name, []);
  }

  empty(name: string, path: string): void {
    const count = this.rowCounts.get(name);
    if (!count || !isRead(name)) return;
    this.rowCounts.delete(name);
    this.tables.set(name, []);
    const message = `The dump drops ${this.prefix}fanfiction_${name} after ${plural(count, 'row')} of it; as on a server, only later rows count.`;
    this.problems.push({ kind: 'warning', code: 'duplicate-record', path, message });
  }

  add(name: string, dumped: DumpRow, path: string): void {
    this.rowCounts.set(name, (this.rowCounts.get(name) ?? 0) + 1);
    if (!isRead(name)) return;
    this.create(name);
    const row = readRow(name, dumped, path, this.context);
    if ('reason' in row) {
      // Challenges were an add-on with layouts of its own, and are not worth stopping for.
      if (name === 'challenges') return;
      if (row.isOfLayout) this.unknownLayouts.set(name, row.reason);
      this.problems.push(unreadableLine(path, dumped.line, `a row of ${dumped.table} ${row.reason}`));
      return;
    }
    if (name === 'reviews') this.reviewCharacters += REVIEW_OVERHEAD + (row.values.review?.length ?? 0);
    if (name === 'reviews' && this.reviewCharacters > MOST_REVIEW_CHARACTERS) this.tables.set(name, []);
    else this.rows(name).push(row);
  }

  /** One odd row among good ones is a bad record. A table with no good row has a layout that we do not know. */
  refuseUnknownLayouts(): void {
    for (const [name, reason] of this.unknownLayouts) {
      if (this.rows(name).length > 0 || (name === 'reviews' && this.reviewCharacters > 0)) continue;
      throw new FicferryError(
        `The table ${this.prefix}fanfiction_${name} in ${this.path} has an unknown layout (a row ${reason}); make a dump that names its columns, as mysqldump does.`,
      );
    }
  }

  async *reviews(): AsyncGenerator<Row> {
    if (this.reviewCharacters <= MOST_REVIEW_CHARACTERS) return yield* this.rows('reviews');
    const isOurs = ({ database, table }: DumpRow): boolean =>
      database === this.database && table.toLowerCase() === `${this.prefix}fanfiction_reviews`;
    for await (const [path, events] of dumpEvents(this.context, this.paths)) {
      for (const event of events) {
        const row = 'row' in event && isOurs(event.row) && readRow('reviews', event.row, path, this.context);
        if (row && 'values' in row) yield row;
      }
    }
  }
}
