import type { Migration } from './migration.js';

/** Which warnings one answer would settle. It is null for failures, and for warnings that an earlier release stored. */
export const warningGroups: Migration = {
  name: '009-warning-groups',
  tables: {},
  changes: [{ table: 'ficferry_problems', column: 'group_id', definition: 'VARCHAR(64) COLLATE utf8mb4_bin NULL' }],
};
