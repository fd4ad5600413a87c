import type { Migration } from './migration.js';

const KIND = 'VARCHAR(16) CHARACTER SET ascii NOT NULL';
const HASH = 'CHAR(22) CHARACTER SET ascii COLLATE ascii_bin NOT NULL';
const HOUSE = 'VARCHAR(64) COLLATE utf8mb4_bin NOT NULL';
const EXACT_TEXT = 'MEDIUMTEXT COLLATE utf8mb4_bin NOT NULL';

/** docs/schema.md says what each table is for. */
export const ledger: Migration = {
  name: '002-ledger',
  tables: {
    ficferry_run: `id TINYINT PRIMARY KEY, queue_id ${HASH}, protocol INT NOT NULL, format VARCHAR(255) NOT NULL,
      folder ${EXACT_TEXT}, first_folder_name ${EXACT_TEXT},
      settings ${EXACT_TEXT}, pass INT NOT NULL, is_planned TINYINT NOT NULL,
      is_paused TINYINT NOT NULL, is_detached TINYINT NOT NULL, max_rate DOUBLE NULL,
      index_fingerprint CHAR(22) CHARACTER SET ascii NULL`,
    ficferry_records: `kind ${KIND}, record_id INT NOT NULL, key_hash ${HASH} UNIQUE, story_id INT NULL,
      entry ${EXACT_TEXT}, PRIMARY KEY (kind, record_id), KEY by_story (story_id)`,
    ficferry_files: `file_id INT PRIMARY KEY, state ENUM('pending', 'loaded', 'failed', 'dropped') NOT NULL,
      generation INT NOT NULL, pass INT NOT NULL, is_listed TINYINT NOT NULL, size BIGINT NULL, house_code ${HOUSE},
      KEY by_state (state)`,
    ficferry_loads: `file_id INT PRIMARY KEY, recipe ${HASH}, size BIGINT NOT NULL,
      stamp VARCHAR(64) CHARACTER SET ascii NOT NULL, checksum INT UNSIGNED NOT NULL, facts ${EXACT_TEXT}`,
    ficferry_problems: `problem_id BIGINT AUTO_INCREMENT PRIMARY KEY, severity ENUM('failure', 'warning') NOT NULL,
      stage ${KIND}, owner_id INT NOT NULL, code VARCHAR(64) COLLATE utf8mb4_bin NOT NULL, house_code ${HOUSE},
      path ${EXACT_TEXT}, url ${EXACT_TEXT}, message ${EXACT_TEXT}, excerpt ${EXACT_TEXT},
      KEY by_owner (stage, owner_id),
      KEY by_code (severity, code, stage, owner_id)`,
    ficferry_dirty: `kind ${KIND}, record_id INT NOT NULL, PRIMARY KEY (kind, record_id)`,
    ficferry_forum_ids: `story_id INT PRIMARY KEY, pen_name_id INT NOT NULL, forum_user_id INT NOT NULL,
      published DATETIME NULL, chapter_id INT NOT NULL`,
    ficferry_processes: `lock_name VARCHAR(64) CHARACTER SET ascii PRIMARY KEY, role ${KIND}, host VARCHAR(255) NOT NULL,
      pid INT NOT NULL, files INT NOT NULL, seen_at DATETIME NOT NULL`,
  },
};
