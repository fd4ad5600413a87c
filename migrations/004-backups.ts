import type { Migration } from './migration.js';

const JSON_TEXT = 'MEDIUMTEXT COLLATE utf8mb4_bin NULL';

/** Chapters by other hands, the places of sub-series, and where in a backup the archive is. */
export const backups: Migration = {
  name: '004-backups',
  tables: {
    chapter_authors: `chapter_id INT PRIMARY KEY, pen_name_id INT NOT NULL,
      FOREIGN KEY (chapter_id) REFERENCES chapters (chapter_id), FOREIGN KEY (pen_name_id) REFERENCES pen_names (pen_name_id)`,
  },
  changes: [
    { table: 'series', column: 'parent_sort_order', definition: 'INT NULL' },
    { table: 'ficferry_run', column: 'place', definition: `${JSON_TEXT}, ADD COLUMN account ${JSON_TEXT}` },
  ],
};
