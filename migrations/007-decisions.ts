import type { Migration } from './migration.js';

const HASH = 'CHAR(22) CHARACTER SET ascii COLLATE ascii_bin';
const EXACT_TEXT = 'MEDIUMTEXT COLLATE utf8mb4_bin NOT NULL';

/** Opt-outs, and what lets them and the corrections follow a text when the archive or its reading changes. */
export const decisions: Migration = {
  name: '007-decisions',
  tables: {
    ficferry_opt_outs: `line_hash ${HASH} PRIMARY KEY, line ${EXACT_TEXT}, matched ${EXACT_TEXT}`,
    ficferry_left_out: `folder_hash ${HASH} PRIMARY KEY, ids ${EXACT_TEXT}`,
    ficferry_marks: `file_id INT PRIMARY KEY, size BIGINT NOT NULL, stamp VARCHAR(64) CHARACTER SET ascii NOT NULL,
      checksum INT UNSIGNED NOT NULL, sketch ${EXACT_TEXT}`,
    ficferry_past_places: `place_hash ${HASH} PRIMARY KEY, chapter_id INT NOT NULL, story_id INT NOT NULL,
      ordinal INT NOT NULL, pen_name_id INT NOT NULL, url ${EXACT_TEXT}, story_url ${EXACT_TEXT},
      is_corrected TINYINT NOT NULL, KEY by_story (story_id)`,
    ficferry_old_rows: `path_hash ${HASH} PRIMARY KEY, stamp VARCHAR(255) CHARACTER SET ascii NOT NULL`,
  },
  changes: [
    { table: 'ficferry_run', column: 'read_by', definition: `${HASH} NULL, ADD COLUMN restored_from ${HASH} NULL` },
  ],
};
