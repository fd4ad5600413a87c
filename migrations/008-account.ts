import type { Migration } from './migration.js';

const HASH = 'CHAR(22) CHARACTER SET ascii COLLATE ascii_bin';
const EXACT_TEXT = 'MEDIUMTEXT COLLATE utf8mb4_bin';

/** Why the source passed over a file, and what was cut from each page. Pages with the same cuts share a row. */
export const account: Migration = {
  name: '008-account',
  tables: {
    ficferry_fates: `fate_id INT PRIMARY KEY, path ${EXACT_TEXT} NOT NULL, fate VARCHAR(16) CHARACTER SET ascii NOT NULL,
      reason ${EXACT_TEXT} NOT NULL`,
    ficferry_cuts: `cuts_hash ${HASH} PRIMARY KEY, passages ${EXACT_TEXT} NOT NULL`,
  },
  changes: [{ table: 'ficferry_loads', column: 'cuts_hash', definition: `${HASH} NULL` }],
};
