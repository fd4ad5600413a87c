import { hash } from 'node:crypto';
import { expect, test } from 'vitest';
import { MIGRATIONS } from '../../migrations/index.js';
import { alterStatement, createStatement } from '../../migrations/migration.js';

/** Add a line for each new migration. Never change one: databases that it made are in use. */
const RELEASED = {
  '001-myrtle': '9a3e1e246d8346e1abf385f7e3b71efb06b994d9',
  '002-ledger': '946fb87d0475872c464cb9f8b83c98a7e8be3c3d',
  '003-community': '01134e052aaa35f51de4dc96d029e59b7c8f33db',
  '004-backups': '8895e0e2ab323ae790d2543615fd2b45b98f9b41',
  '005-corrections': '2098a0dea1403176f97e0fa55c6add1493ac7110',
  '006-pictures': '990251fe1329576581e6d2e92989e885f9b6eb6e',
  '007-decisions': '6c6a56e726d74a0e359ea9fb1345f9b95c79e546',
  '008-account': '321f8d4afdec7c8ac7b65605f99cf978f6c5641e',
  '009-warning-groups': '721cc420da2991d1f8ecdfc0d34f4256cada965e',
};

test('no released migration has been edited', () => {
  const sqlOf = (tables: Record<string, string>, changes = []) =>
    [
      ...Object.entries(tables).map(([table, definition]) => createStatement(table, definition)),
      ...changes.map(alterStatement),
    ]
      .join()
      .replace(/\s+/g, ' ');
  expect(
    Object.fromEntries(MIGRATIONS.map(({ name, tables, changes }) => [name, hash('sha1', sqlOf(tables, changes))])),
  ).toEqual(RELEASED);
});
