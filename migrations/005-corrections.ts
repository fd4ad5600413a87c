import type { Migration } from './migration.js';

const WORD = 'VARCHAR(16) CHARACTER SET ascii NOT NULL';
const EXACT_TEXT = 'MEDIUMTEXT COLLATE utf8mb4_bin NOT NULL';

/** What the operator changed, one value a row. */
export const corrections: Migration = {
  name: '005-corrections',
  tables: {
    ficferry_corrections: `target_hash CHAR(22) CHARACTER SET ascii COLLATE ascii_bin PRIMARY KEY, scope ${WORD},
      record_key ${EXACT_TEXT}, field ${WORD}, value ${EXACT_TEXT}, origin ${EXACT_TEXT}`,
  },
};
