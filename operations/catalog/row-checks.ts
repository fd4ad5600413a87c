// The `check` column. It says what each cell of its row held when the catalog was written, so that a cell which
// nobody touched can be told from an edit, however much has been corrected since.

import { crc32 } from 'node:zlib';
import type { Corrections } from '../../model/corrections.js';
import type { ChapterRecord } from '../../model/records.js';
import { shown } from './cells.js';
import { type Cells, type Column, EDITABLE_COLUMNS, type Row } from './columns.js';
import { correctionsBehind } from './row-cells.js';
import type { CatalogView } from './view.js';

const DIGITS = 4;
const CHECK = /^k(\w{4})(\w{4})-(\w+)-(\w+)-(\w+)-(\w{4})(\w+)$/;

const digest = (text: string): string => (crc32(text) % 36 ** DIGITS).toString(36).padStart(DIGITS, '0');
const cellDigest = (cell: string | undefined): string => digest(shown(cell).normalize());
/** A path is still its row's when a spreadsheet has spoilt its accents. */
const pathDigest = (path: string): string => digest(path.toLowerCase().replace(/[^a-z\d]/g, ''));

/** Names a database among others. The catalog of an archive is of none. */
export const databaseTag = (queueId = ''): string => digest(queueId);

/** Writes the check cells of one catalog. */
export class CheckWriter {
  private readonly head: string;

  constructor(
    private readonly view: CatalogView,
    private readonly corrections: Corrections,
    { queueId, rowCount }: { queueId: string | undefined; rowCount: number },
  ) {
    const edition = digest(
      JSON.stringify(corrections.list().map(({ key, field, value }) => [key, field, crc32(value)])),
    );
    this.head = `k${databaseTag(queueId)}${edition}-${rowCount.toString(36)}`;
  }

  /** A page that was passed over has no chapter. */
  checkOf(cells: Cells, chapter?: ChapterRecord, chapterId = 0): string {
    const corrected = EDITABLE_COLUMNS.reduce(
      (bits, column, at) =>
        chapter && correctionsBehind(column, chapter, this.view, this.corrections).length > 0 ? bits | (1 << at) : bits,
      0,
    );
    const digests = EDITABLE_COLUMNS.map((column) => cellDigest(cells[column])).join('');
    return `${this.head}-${chapterId.toString(36)}-${corrected.toString(36)}-${pathDigest(cells.path ?? '')}${digests}`;
  }
}

export interface RowCheck {
  database: string;
  /** Differs between two catalogs of one database if a correction was made between them. */
  edition: string;
  rowCount: number;
  /** 0 where the catalog had no database, or the row no chapter. */
  chapterId: number;
  isOf(path: string): boolean;
  had(column: Column, cell: string | undefined): boolean;
  /** Whether the cell showed a correction, and not the archive's own value. */
  wasCorrected(column: Column): boolean;
}

/** A row of a sheet, with what it held when it was written. */
export interface CheckedRow {
  row: Row;
  check: RowCheck;
  /** Undefined for a page that is passed over, or has left the index. */
  chapter: ChapterRecord | undefined;
  /** The check is not in the sheet: it was noted when the database was upgraded. */
  isOfOldRelease: boolean;
}

export function readCheck(text: string): RowCheck | undefined {
  const [, database = '', edition = '', rowCount = '', chapterId = '', corrected = '', path, digests] =
    CHECK.exec(text.toLowerCase()) ?? [];
  if (digests?.length !== DIGITS * EDITABLE_COLUMNS.length) return undefined;
  const placeOf = (column: Column): number => (EDITABLE_COLUMNS as readonly Column[]).indexOf(column);
  return {
    database,
    edition,
    rowCount: Number.parseInt(rowCount, 36),
    chapterId: Number.parseInt(chapterId, 36),
    isOf: (given) => pathDigest(given) === path,
    had: (column, cell) => digests.startsWith(cellDigest(cell), DIGITS * placeOf(column)),
    wasCorrected: (column) => ((Number.parseInt(corrected, 36) >> placeOf(column)) & 1) === 1,
  };
}
