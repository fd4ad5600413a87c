import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { MIGRATIONS } from '../../migrations/index.js';
import { createStatement } from '../../migrations/migration.js';

/** Add a line for each new migration. Never change one: databases that it made are in use. */
const RELEASED = {
  '001-myrtle': '9a3e1e246d8346e1abf385f7e3b71efb06b994d9',
  '002-ledger': '946fb87d0475872c464cb9f8b83c98a7e8be3c3d',
  '003-community': '01134e052aaa35f51de4dc96d029e59b7c8f33db',
};

test('no released migration has been edited', () => {
  const sqlOf = (tables: Record<string, string>) =>
    Object.entries(tables)
      .map(([table, definition]) => createStatement(table, definition))
      .join()
      .replace(/\s+/g, ' ');
  expect(Object.fromEntries(MIGRATIONS.map(({ name, tables }) => [name, hash('sha1', sqlOf(tables))]))).toEqual(
    RELEASED,
  );
});
