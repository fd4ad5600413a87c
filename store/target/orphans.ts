import { TARGET_TABLES } from '../../migrations/index.js';
import type { Kind } from '../../model/entries.js';
import { type Session, sqlName } from '../mysql/connection.js';

export interface Orphans {
  table: string;
  column: string;
  values: (string | number)[];
  reason: string;
}

const MOST_NAMED = 1000;
const unrecorded = (kind: Kind, id: string): string =>
  `NOT EXISTS (SELECT 1 FROM ficferry_records WHERE kind = '${kind}' AND record_id = ${id})`;

/** Table, the column to name, and what marks a row that no record of the archive made. */
const UNACCOUNTED: [string, string, string][] = [
  ['users', 'user_id', `user_id <> 1 AND ${unrecorded('author', 'user_id - 1')}`],
  ['pen_names', 'pen_name_id', unrecorded('author', 'pen_name_id')],
  ['pen_name_versions', 'pen_name_version_id', unrecorded('author', 'pen_name_version_id')],
  ['stories', 'story_id', unrecorded('story', 'stories.story_id')],
  ['story_versions', 'story_version_id', unrecorded('story', 'story_version_id')],
  ['chapters', 'chapter_id', 'NOT EXISTS (SELECT 1 FROM ficferry_loads WHERE file_id = chapter_id)'],
  [
    'pictures',
    'picture_hash',
    'picture_hash NOT IN (SELECT picture_hash FROM chapter_pictures WHERE picture_hash IS NOT NULL)',
  ],
  [
    'legacy_urls',
    'legacy_url_id',
    `IF(chapter_id IS NULL, ${unrecorded('story', '-legacy_url_id')}, legacy_url_id <> chapter_id)`,
  ],

  ['series', 'series_id', unrecorded('series', 'series_id')],
  ['comments', 'comment_id', unrecorded('comment', 'comment_id')],
];

/** Rows that the archive does not account for, and rows whose parent is gone: foreign keys can be switched off. */
export async function findOrphans(session: Session): Promise<Orphans[]> {
  const references = await session.query<{ child: string; name: string; parent: string; parentName: string }>(
    `SELECT table_name AS child, column_name AS name, referenced_table_name AS parent, referenced_column_name AS parentName
     FROM information_schema.key_column_usage
     WHERE table_schema = DATABASE() AND table_name IN (?) AND referenced_table_name IS NOT NULL AND ordinal_position = 1`,
    [TARGET_TABLES],
  );
  const checks = [
    ...UNACCOUNTED.map(([table, column, condition]) => ({
      table,
      column,
      condition,
      reason: 'the archive does not account for it',
    })),
    ...references.map(({ child, name, parent, parentName }) => ({
      table: child,
      column: name,
      condition: `${sqlName(name)} IS NOT NULL AND NOT EXISTS
        (SELECT 1 FROM ${sqlName(parent)} parent WHERE parent.${sqlName(parentName)} = ${sqlName(child)}.${sqlName(name)})`,
      reason: `${parent} has no such row`,
    })),
  ];
  const orphans: Orphans[] = [];
  for (const { condition, ...check } of checks) {
    const rows = await session.query<{ value: string | number }>(
      `SELECT DISTINCT ${sqlName(check.column)} AS value FROM ${sqlName(check.table)} WHERE ${condition} LIMIT ${MOST_NAMED}`,
    );
    if (rows.length > 0) orphans.push({ ...check, values: rows.map(({ value }) => value) });
  }
  return orphans;
}
