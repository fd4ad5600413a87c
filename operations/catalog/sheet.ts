import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { CsvError, parse } from 'csv-parse/sync';
import { DEFAULT_SETTINGS } from '../../settings/default-settings.js';
import { best } from '../../support/collections.js';
import { errorCode, FicferryError } from '../../support/errors.js';
import { quoted } from '../../support/quoted.js';
import { exactCsvLine, unguarded } from '../../text/csv.js';
import { decode } from '../../text/encoding/decode.js';
import { nonTextKind } from '../../text/encoding/file-kind.js';
import { type Cells, COLUMNS, type Column, type Row, wrongRows } from './columns.js';

/** Edits, from a catalog or from the dashboard. */
export interface Sheet {
  rows: Row[];
  /** What the file was saved in. Undefined where no spreadsheet has touched the cells. */
  encoding?: string;
  /** A catalog's own path, and the columns that it has. */
  file?: string;
  columns?: Column[];
  remarks: string[];
  /** The bytes that a `replacement` cell names, or the code of the error that reading them gave. */
  attachment(name: string, limit: number): Buffer | string;
}

const SEPARATORS = [',', ';', '\t', '|'];
const HEADER_WITHIN = 50;
/** What spreadsheets save in when they do not save UTF-8. */
const LEGACY_ENCODINGS =
  'windows-1252 macintosh cp850 cp437 windows-1250 windows-1251 cp866 koi8-r windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-874 shift_jis gbk big5 euc-kr'.split(
    ' ',
  );

export const csvOf = (rows: Cells[]): string =>
  rows.map((cells) => exactCsvLine(COLUMNS.map((column) => cells[column] ?? ''))).join('');

export const HEADER: Cells = Object.fromEntries(COLUMNS.map((column) => [column, column]));

const columnCalled = (heading: string): Column | undefined =>
  COLUMNS.find((column) => column.replace('_', '') === heading.toLowerCase().replace(/[\s_-]/g, ''));

const cellOf = (text: string): string => unguarded(text.trim());

function findHeader(text: string, file: string): { at: number; delimiter: string; headings: string[] } {
  const found = text.split('\n', HEADER_WITHIN).flatMap((line, at) =>
    SEPARATORS.map((delimiter) => ({
      at,
      delimiter,
      headings: line.split(delimiter).map((heading) => heading.trim().replace(/^"(.*)"$/, '$1')),
    })),
  );
  const header = best(
    found.filter(({ headings }) => headings.some((heading) => columnCalled(heading) === 'path')),
    ({ headings }) => headings.filter(columnCalled).length,
  );
  if (header) return header;
  throw new FicferryError(
    `${file} has no header with a path column; start from a file that the catalog command wrote.`,
  );
}

function recordsOf(text: string, delimiter: string, firstLine: number): string[][] {
  try {
    return parse(text, { delimiter, record_delimiter: '\n', relax_column_count: true, relax_quotes: true });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const row = { line: firstLine + Number(error.records ?? 0), path: '', cells: {} };
    throw wrongRows([row], 'a quotation mark is never closed, so the file may be cut short');
  }
}

function parseRows(text: string, file: string): Pick<Sheet, 'rows' | 'columns' | 'remarks'> {
  const { at, delimiter, headings } = findHeader(text, file);
  const columns = headings.map(columnCalled);
  const repeated = columns.find((column, place) => column && columns.indexOf(column) < place);
  if (repeated) throw wrongRows([{ line: at + 1, path: '', cells: {} }], `there are two ${repeated} columns`);
  const body = text
    .split('\n')
    .slice(at + 1)
    .join('\n');
  const rows = recordsOf(body, delimiter, at + 2).flatMap((record, place): Row[] => {
    const cells: Cells = {};
    for (const [index, column] of columns.entries()) {
      const cell = cellOf(record[index] ?? '');
      if (column && column !== 'note' && column !== 'id' && cell) cells[column] = cell;
    }
    const row = { line: at + 2 + place, path: cells.path ?? '', cells };
    if (record.slice(columns.length).some((cell) => cell.trim()))
      throw wrongRows(
        [row],
        `it has more cells than the header; put text that holds ${quoted(delimiter)} in quotation marks`,
      );
    if (!row.path && Object.keys(cells).length > 0) throw wrongRows([row], 'it has no path');
    return row.path ? [row] : [];
  });
  const unknown = headings.filter((heading, place) => heading && !columns[place]);
  return {
    rows,
    columns: columns.flatMap((column) => column ?? []),
    remarks: unknown.map((heading) => `The column ${quoted(heading)} is not one of the catalog’s.`),
  };
}

function readAttachment(path: string, limit: number): Buffer | string {
  try {
    const stats = statSync(path);
    return !stats.isFile() ? 'not a file' : stats.size > limit ? 'over limits.fileBytes' : readFileSync(path);
  } catch (error) {
    return errorCode(error);
  }
}

/** A catalog as a spreadsheet saved it. Its shape is checked at once; what its cells mean depends on the archive. */
export class CatalogFile {
  private readonly bytes: Buffer;
  private readonly guessed: Sheet;

  constructor(private readonly file: string) {
    const bytes = readAttachment(file, Number.POSITIVE_INFINITY);
    if (typeof bytes === 'string')
      throw new FicferryError(`${file} cannot be read (${bytes}); check the path given to --catalog.`);
    const kind = nonTextKind(bytes);
    if (kind) throw new FicferryError(`${file} is not CSV but ${kind}; in the spreadsheet, save it as CSV UTF-8.`);
    this.bytes = bytes;
    this.guessed = this.readAs(undefined);
  }

  /**
   * The rows. A file that is not Unicode is read in the encoding in which most of its cells equal one of `knownValues`,
   * the archive's values with letters outside ASCII.
   */
  sheet(knownValues: () => Set<string>): Sheet {
    if (this.guessed.encoding?.startsWith('utf')) return this.guessed;
    const known = knownValues();
    const readings = LEGACY_ENCODINGS.flatMap((encoding) => {
      try {
        return this.readAs(encoding);
      } catch {
        // A two-byte encoding can swallow a quotation mark of a file that is not in it.
        return [];
      }
    });
    const matches = ({ rows }: Sheet): number =>
      rows.flatMap(({ cells }) => Object.values(cells)).filter((cell) => known.has(cell)).length;
    return best([this.guessed, ...readings], matches) as Sheet;
  }

  private readAs(forced: string | undefined): Sheet {
    // The catalog is not repaired: where the archive has `cafÃ©`, a cell that says the same must compare equal to it.
    const { utf8, encoding, warnings } = decode(
      this.bytes,
      { ...DEFAULT_SETTINGS, repairDoubleEncoding: false },
      { forced },
    );
    // A byte-order mark that was read as Windows-1252 is saved as three letters.
    const { rows, columns, remarks } = parseRows(utf8.toString().replace(/^("?)ï»¿/, '$1'), this.file);
    const doubts = warnings.map(
      ({ message }) => `The catalog is not in UTF-8; check the letters of what changed. ${message}`,
    );
    return {
      rows,
      columns,
      file: resolve(this.file),
      encoding,
      remarks: [...remarks, ...doubts],
      attachment: (name, limit) => readAttachment(resolve(dirname(this.file), name.replaceAll('\\', '/')), limit),
    };
  }
}
