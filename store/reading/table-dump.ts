import type { TableShape } from '../../migrations/table-shapes.js';
import { type Connection, type RawRow, type Session, sqlName } from '../mysql/connection.js';

/** By the narrowest table with as many rows, since counting the text's own table reads much of it. */
export async function countRows(session: Session, table: string): Promise<number> {
  const counted = table === 'chapter_content' ? 'chapter_versions' : table;
  const [row] = await session.query<{ count: number }>('SELECT COUNT(*) AS count FROM ??', [counted]);
  return row?.count ?? 0;
}

/** Columns that someone else has added to our tables, as table.column. */
export async function foreignColumns(session: Session, shapes: TableShape[]): Promise<string[]> {
  const ours = new Set(shapes.flatMap(({ name, columns }) => columns.map((column) => `${name}.${column.name}`)));
  const all = await session.query<{ name: string }>(
    `SELECT CONCAT(table_name, '.', column_name) AS name FROM information_schema.columns
     WHERE table_schema = DATABASE() AND table_name IN (?) ORDER BY 1`,
    [shapes.map(({ name }) => name)],
  );
  return all.map(({ name }) => name).filter((name) => !ours.has(name));
}

/** All rows in key order, only a few of them in memory at a time. */
export function tablePages(
  connection: Connection,
  { name, columns, primaryKey }: TableShape,
): AsyncGenerator<RawRow[]> {
  const selected = columns.map((column) => sqlName(column.name));
  return connection.rawPages(
    `SELECT ${selected} FROM ${sqlName(name)} FORCE INDEX (PRIMARY) ORDER BY ${primaryKey.map((key) => sqlName(key))}`,
  );
}

/**
 * The keys, by table, of the rows that go with these stories and pen names though no foreign key says so: chapters
 * written in others' stories, users left with no pen name, and pictures that no other chapter shows.
 */
export async function rowsOwnedBy(
  session: Session,
  storyIds: number[],
  penNameIds: number[],
): Promise<Record<string, string[]>> {
  const [stories, penNames] = [
    [0, ...storyIds],
    [0, ...penNameIds],
  ];
  const keys = async (sql: string, lists: number[][]): Promise<string[]> =>
    (await session.query<{ id: number | string }>(sql, lists)).map(({ id }) => String(id));
  return {
    stories: storyIds.map(String),
    pen_names: penNameIds.map(String),
    chapters: await keys('SELECT chapter_id AS id FROM chapter_authors WHERE pen_name_id IN (?)', [penNames]),
    users: await keys(
      'SELECT user_id AS id FROM pen_names WHERE user_id IS NOT NULL GROUP BY user_id HAVING MIN(pen_name_id IN (?)) = 1',
      [penNames],
    ),
    pictures: await keys(
      `SELECT picture_hash AS id FROM pictures WHERE picture_hash NOT IN (
         SELECT picture_hash FROM chapter_pictures JOIN chapters USING (chapter_id) JOIN stories USING (story_id)
         LEFT JOIN chapter_authors USING (chapter_id)
         WHERE picture_hash IS NOT NULL AND story_id NOT IN (?) AND stories.pen_name_id NOT IN (?)
           AND COALESCE(chapter_authors.pen_name_id, -1) NOT IN (?))`,
      [stories, penNames, penNames],
    ),
  };
}
