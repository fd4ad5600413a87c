import { crc32 } from 'node:zlib';
import type { Warning } from '../../model/problems.js';
import type { BadRecord, Slice, WarningRecord } from '../../model/records.js';
import { FicferryError } from '../../support/errors.js';
import type { SourceContext } from '../source.js';
import { dumpEvents } from './dump-file.js';
import type { DumpEvent, DumpRow, DumpValue } from './dump-parser.js';
import { LAYOUTS, SETTINGS_ORDER, splitTableName, type TableName } from './layouts.js';
import type { Literal } from './sql-lexer.js';
import { literalBytes } from './sql-literal.js';

/** A row's decoded values by column; NULL is the empty string. A story's text stays in the dump. */
export interface Row {
  values: Record<string, string | undefined>;
  text?: { slice: Slice; style: Literal['style'] };
  warnings?: Warning[];
}

/** Reviews beyond this many characters are not kept; the dump is read a second time for them. */
const MOST_REVIEW_CHARACTERS = 4_000_000;
const REVIEW_OVERHEAD = 100;
const NUMBER_COLUMNS = new Set(['uid', 'sid', 'chapid', 'inorder', 'validated']);

/** The tables of one site, read from its dump. */
export class SiteTables {
  readonly problems: (BadRecord | WarningRecord)[] = [];
  readonly settings: { storiespath?: string; store?: string } = {};
  private readonly tables = new Map<TableName, Row[]>();
  private readonly unknownLayouts = new Map<TableName, string>();
  private prefix: string | undefined;
  private reviewCharacters = 0;

  private constructor(
    private readonly context: SourceContext,
    readonly path: string,
  ) {}

  static async read(context: SourceContext, path: string): Promise<SiteTables> {
    const site = new SiteTables(context, path);
    for await (const events of dumpEvents(context, path)) for (const event of events) site.take(event);
    for (const [name, reason] of site.unknownLayouts) {
      // One odd row among good ones is a bad record. A table with no good row has a layout that we do not know.
      if (site.rows(name).length > 0 || (name === 'reviews' && site.reviewCharacters > 0)) continue;
      throw new FicferryError(
        `The table ${site.prefix}fanfiction_${name} in ${path} has an unknown layout (${reason}); make a dump that names its columns, as mysqldump does.`,
      );
    }
    if (!site.has('stories') && !site.has('chapters'))
      throw new FicferryError(`${path} has no fanfiction_stories table; use a dump of the whole database.`);
    return site;
  }

  has(name: TableName): boolean {
    return this.tables.has(name);
  }

  rows(name: TableName): Row[] {
    return this.tables.get(name) ?? [];
  }

  async *reviews(): AsyncGenerator<Row> {
    if (this.reviewCharacters <= MOST_REVIEW_CHARACTERS) return yield* this.rows('reviews');
    for await (const events of dumpEvents(this.context, this.path)) {
      for (const event of events) {
        const row = 'row' in event && this.ours(event.row.table) === 'reviews' && this.convert('reviews', event.row);
        if (typeof row === 'object') yield row;
      }
    }
  }

  private ours(table: string): TableName | 'settings' | undefined {
    const split = splitTableName(table);
    // One settings table can serve several sites, under a prefix of its own.
    if (!split || split.name === 'settings') return split?.name;
    const chosen = this.context.settings.options.tablePrefix;
    if (chosen !== undefined && String(chosen).toLowerCase() !== split.prefix) return undefined;
    this.prefix ??= split.prefix;
    if (split.prefix === this.prefix) return split.name;
    throw new FicferryError(
      `${this.path} holds two sites, with the prefixes "${this.prefix}" and "${split.prefix}"; name one as options.tablePrefix in a settings file.`,
    );
  }

  private take(event: DumpEvent): void {
    if ('commentedOut' in event) {
      const message = `The INSERT on line ${event.commentedOut} is inside a comment, and was not read.`;
      this.problems.push({ kind: 'warning', path: this.path, code: 'commented-out', message });
      return;
    }
    if ('damage' in event) {
      const name = this.ours(event.table);
      if (event.table === '' || (name && name !== 'settings')) this.reject(event.line, event.damage);
      return;
    }
    const name = this.ours('row' in event ? event.row.table : event.created);
    if (name === undefined) return;
    if (name !== 'settings' && !this.has(name)) this.tables.set(name, []);
    if ('row' in event) this.takeRow(name, event.row);
  }

  private takeRow(name: TableName | 'settings', dumped: DumpRow): void {
    if (name === 'settings') {
      const { columns = SETTINGS_ORDER, values } = dumped;
      for (const key of ['storiespath', 'store'] as const)
        this.settings[key] = this.text(values[columns.indexOf(key)] ?? null, []);
      return;
    }
    const row = this.convert(name, dumped);
    if (typeof row === 'string') {
      this.reject(dumped.line, `a row of ${dumped.table} ${row}`);
      return;
    }
    if (name === 'reviews') this.reviewCharacters += REVIEW_OVERHEAD + (row.values.review?.length ?? 0);
    if (name === 'reviews' && this.reviewCharacters > MOST_REVIEW_CHARACTERS) this.tables.set(name, []);
    else this.rows(name).push(row);
  }

  private reject(line: number, reason: string): void {
    this.problems.push({
      kind: 'bad-record',
      path: this.path,
      message: `${this.path} line ${line} cannot be read: ${reason}.`,
    });
  }

  /** A row, or what is wrong with it. */
  private convert(name: TableName, { columns: named, values }: DumpRow): Row | string {
    const { needs, reads, orders } = LAYOUTS[name];
    const unknownLayout = (reason: string): string => {
      this.unknownLayouts.set(name, `a row ${reason}`);
      return reason;
    };
    const columns = named ?? orders.find((order) => order.length === values.length);
    if (columns?.length !== values.length) return unknownLayout(`has ${values.length} values`);
    const lacking = needs.find((column) => !columns.includes(column));
    if (lacking) return unknownLayout(`has no column ${lacking}`);
    const row: Row = { values: {} };
    const warnings: Warning[] = [];
    for (const [at, column] of columns.entries()) {
      const value = values[at] ?? null;
      if (!needs.includes(column) && !reads.includes(column)) continue;
      if (column === 'storytext') row.text = this.locateText(value);
      else if (typeof value === 'object' && value && value.length > this.context.settings.limits.recordBytes) {
        return `has a ${column} over the record limit (limits.recordBytes)`;
      } else row.values[column] = this.text(value, warnings);
      const pattern = column === needs[0] ? /^\d+$/ : NUMBER_COLUMNS.has(column) ? /^-?\d*$/ : undefined;
      if (pattern && !pattern.test(row.values[column]?.trim() ?? ''))
        return unknownLayout(`has no number for its ${column}`);
    }
    return warnings.length > 0 ? { ...row, warnings } : row;
  }

  private locateText(value: DumpValue): Row['text'] {
    if (typeof value !== 'object' || !value?.length) return undefined;
    const checksum = value.pieces.reduce((sum, piece) => (piece.length > 0 ? crc32(piece, sum) : sum), 0);
    return {
      slice: { file: this.path, start: value.start, length: value.length, crc32: checksum },
      style: value.style,
    };
  }

  /** Each value is decoded by itself, since a site's rows differ in encoding as its files do. */
  private text(value: DumpValue, warnings: Warning[]): string {
    if (value === null || typeof value === 'string') return value ?? '';
    if (value.length === 0) return '';
    const decoded = this.context.decode(literalBytes(value));
    for (const warning of decoded.warnings)
      if (!warnings.some(({ code }) => code === warning.code)) warnings.push(warning);
    return decoded.utf8.toString();
  }
}
