import type { Knex } from 'knex';
import { reach } from '../support/named-points.js';
import { myrtle } from './001-myrtle.js';
import { ledger } from './002-ledger.js';
import { community } from './003-community.js';
import { backups } from './004-backups.js';
import { corrections } from './005-corrections.js';
import { pictures } from './006-pictures.js';
import { decisions } from './007-decisions.js';
import { account } from './008-account.js';
import { warningGroups } from './009-warning-groups.js';
import { alterStatement, createStatement, type Migration } from './migration.js';

export const MIGRATIONS: Migration[] = [
  myrtle,
  ledger,
  community,
  backups,
  corrections,
  pictures,
  decisions,
  account,
  warningGroups,
];

export const ALL_TABLES: string[] = MIGRATIONS.flatMap(({ tables }) => Object.keys(tables));

/** The tables that hold the archive, parents first. */
export const TARGET_TABLES: string[] = ALL_TABLES.filter((table) => !table.startsWith('ficferry_'));

/** Static imports, because knex cannot find a folder of migrations inside an installed ES module. */
export function migrationSource(migrations: Migration[]): Knex.MigrationSource<Migration> {
  return {
    getMigrations: async () => migrations,
    getMigrationName: ({ name }) => name,
    getMigration: async ({ tables, changes = [] }) => ({
      async up(knex) {
        for (const [table, definition] of Object.entries(tables)) {
          await knex.raw(createStatement(table, definition));
          reach('mid-schema-migration');
        }
        for (const change of changes) {
          if (!(await knex.schema.hasColumn(change.table, change.column))) await knex.raw(alterStatement(change));
          reach('mid-schema-migration');
        }
      },
      down: () => Promise.reject(new Error('ficferry never drops an archive’s tables.')),
    }),
  };
}
