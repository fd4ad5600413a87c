import type { Entries } from '../../model/entries.js';
import type { Session } from '../mysql/connection.js';
import { pagesById } from '../mysql/pages.js';
import { upsertRows } from '../mysql/write-rows.js';

/** How a chapter's file is known again under another name. */
export interface Mark {
  size: number;
  stamp: string;
  checksum: number;
  /** Hashes of a few of its phrases. It is kept only where the target tables do not have the file's text. */
  sketch?: number[];
}

export interface MarkedChapter {
  id: number;
  entry: Entries['chapter'];
  isListed: boolean;
  /** Undefined for a file that was never read. */
  mark: Mark | undefined;
}

type Row = Omit<Mark, 'sketch'> & { id: number };

export async function readMarks(session: Session, ids: number[]): Promise<Map<number, Mark>> {
  const rows = await session.query<Row & { sketch: string }>(
    'SELECT file_id AS id, size, stamp, checksum, sketch FROM ficferry_marks WHERE file_id IN (?)',
    [[0, ...ids]],
  );
  return new Map(rows.map(({ id, sketch, ...mark }) => [id, { ...mark, sketch: JSON.parse(sketch) }]));
}

export const saveMarks = (session: Session, marks: (Mark & { id: number })[]): Promise<void> =>
  upsertRows(
    session,
    'ficferry_marks',
    marks.map(({ id, sketch = [], ...mark }) => ({ file_id: id, ...mark, sketch: JSON.stringify(sketch) })),
  );

/** Every chapter of the ledger. A loaded file is marked by its load, unless what was loaded is a replacement. */
export async function* markedChapterPages(session: Session): AsyncGenerator<MarkedChapter[]> {
  const sql = `SELECT record_id AS id, entry, is_listed AS isListed, loads.size, stamp, checksum
    FROM ficferry_records FORCE INDEX (PRIMARY) STRAIGHT_JOIN ficferry_files files ON files.file_id = record_id
    LEFT JOIN ficferry_loads loads ON loads.file_id = record_id
    WHERE kind = 'chapter' AND record_id > ? ORDER BY record_id LIMIT 2048`;
  for await (const rows of pagesById((after) =>
    session.query<Row & { entry: string; isListed: number }>(sql, [after]),
  )) {
    const isMarkedByLoad = ({ stamp }: Row): boolean => stamp !== null && stamp !== 'replacement';
    const marks = await readMarks(
      session,
      rows.flatMap((row) => (isMarkedByLoad(row) ? [] : row.id)),
    );
    yield rows.map((row) => ({
      id: row.id,
      entry: JSON.parse(row.entry),
      isListed: row.isListed === 1,
      mark: isMarkedByLoad(row) ? { size: row.size, stamp: row.stamp, checksum: row.checksum } : marks.get(row.id),
    }));
  }
}
