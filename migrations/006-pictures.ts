import type { Migration } from './migration.js';

const HASH = 'CHAR(64) CHARACTER SET ascii COLLATE ascii_bin';
const WORD = 'VARCHAR(16) CHARACTER SET ascii NOT NULL';
const EXACT_TEXT = 'MEDIUMTEXT COLLATE utf8mb4_bin';

/** Each picture once, under the SHA-256 of its bytes, and every place where one is shown, found or not. */
export const pictures: Migration = {
  name: '006-pictures',
  tables: {
    pictures: `picture_hash ${HASH} PRIMARY KEY, media_type ${WORD}, byte_count INT NOT NULL, content LONGBLOB NOT NULL`,
    chapter_pictures: `chapter_id INT NOT NULL, sort_order INT NOT NULL, source ${EXACT_TEXT} NOT NULL, shown_in ${WORD},
      state ${WORD}, path ${EXACT_TEXT} NULL, picture_hash ${HASH} NULL, PRIMARY KEY (chapter_id, sort_order),
      FOREIGN KEY (chapter_id) REFERENCES chapters (chapter_id),
      FOREIGN KEY (picture_hash) REFERENCES pictures (picture_hash)`,
  },
};
