import { createRequire } from 'node:module';
import { ALL_TABLES, MIGRATIONS, migrationSource } from '../../migrations/index.js';
import { type Migration, TABLE_COMMENT } from '../../migrations/migration.js';
import { FicferryError } from '../../support/errors.js';
import { connectionOptions, type Session } from './connection.js';
import { Database, isUnknownDatabase } from './database.js';
import { DatabaseError } from './database-errors.js';
import { withLock } from './locks.js';

const MIGRATIONS_TABLE = 'ficferry_migrations';

/** Loaded on first use: most commands find the schema current. */
export const knex = (): typeof import('knex').knex => createRequire(import.meta.url)('knex');

interface Table {
  name: string;
  comment: string;
}

async function listTables(db: Session): Promise<Table[] | undefined> {
  try {
    return await db.query<Table>(
      'SELECT table_name AS name, table_comment AS comment FROM information_schema.tables WHERE table_schema = DATABASE() AND table_name IN (?)',
      [[MIGRATIONS_TABLE, ...ALL_TABLES]],
    );
  } catch (error) {
    if (isUnknownDatabase(error)) return undefined;
    throw error;
  }
}

const hasLedger = (tables: Table[] | undefined): boolean =>
  tables?.some(({ name }) => name === MIGRATIONS_TABLE) ?? false;

/** Whether a migration is missing. It throws if the database has one that this release does not know. */
async function isBehind(session: Session, migrations = MIGRATIONS): Promise<boolean> {
  const applied = await session.query<{ name: string }>('SELECT name FROM ??', [MIGRATIONS_TABLE]);
  if (applied.some((row) => !MIGRATIONS.some(({ name }) => name === row.name))) {
    throw new FicferryError('This database was written by a newer release of ficferry; upgrade ficferry on this host.');
  }
  return migrations.some(({ name }) => !applied.some((row) => row.name === name));
}

export async function isCurrentSchema(db: Database): Promise<boolean> {
  return hasLedger(await listTables(db)) && !(await isBehind(db));
}

async function createDatabase({ address }: Database): Promise<void> {
  const server = new Database({ ...address, name: '' });
  try {
    await server.query('CREATE DATABASE IF NOT EXISTS ?? CHARACTER SET utf8mb4', [address.name]);
  } finally {
    server.close();
  }
}

function refuseForeignTables(db: Database, tables: Table[]): void {
  const foreign = tables.filter(
    ({ name, comment }) => name !== MIGRATIONS_TABLE && (comment !== TABLE_COMMENT || !hasLedger(tables)),
  );
  if (foreign.length === 0) return;
  const names = foreign
    .slice(0, 3)
    .map(({ name }) => name)
    .join(', ');
  throw new FicferryError(
    `The database ${db.address.name} has tables that this migration did not make (${names}); name a new or empty database.`,
  );
}

async function runKnex({ address }: Database, migrations: Migration[]): Promise<void> {
  const silent = (): void => {};
  const client = knex()({
    client: 'mysql2',
    connection: connectionOptions(address) as object,
    pool: { min: 0, max: 1 },
    log: { warn: silent, error: silent, deprecate: silent },
  });
  const config = {
    tableName: MIGRATIONS_TABLE,
    migrationSource: migrationSource(migrations),
    disableTransactions: true,
  };
  try {
    // We hold the server's lock, so knex's own can only be left over from a crash.
    await client.migrate.forceFreeMigrationsLock(config);
    await client.migrate.latest(config);
  } catch (error) {
    throw new DatabaseError(error, address);
  } finally {
    await client.destroy();
  }
}

interface SchemaOptions {
  creates: boolean;
  migrations?: Migration[];
}

/** Brings the schema up to date, creating it only if asked to. False if there is none. */
export async function openSchema(db: Database, { creates, migrations = MIGRATIONS }: SchemaOptions): Promise<boolean> {
  const tables = await listTables(db);
  if (!hasLedger(tables) && !creates) return false;
  if (!tables) await createDatabase(db);
  if (hasLedger(tables) && !(await isBehind(db, migrations))) return true;
  for (;;) {
    const isDone = await withLock(db, 'schema', 10, async (connection) => {
      refuseForeignTables(db, (await listTables(connection)) ?? []);
      await runKnex(db, migrations);
      return true;
    });
    if (isDone) return true;
  }
}
