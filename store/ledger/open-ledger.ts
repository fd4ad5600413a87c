import type { Needs } from '../../servers/open-servers.js';
import {
  databaseUrl,
  hasPrivateDatabase,
  noPrivateMigration,
  openServers,
  type ServerOptions,
  type Servers,
} from '../../servers/open-servers.js';
import { Database } from '../mysql/database.js';
import { knex, openSchema } from '../mysql/schema.js';
import { findRun, noMigration } from './run.js';

/** The servers, up and with the schema current. Disposing of it lets go of them. */
export interface Ledger extends AsyncDisposable {
  db: Database;
  servers: Servers;
}

interface LedgerNeeds {
  redis?: boolean;
}

/** The ledger, if `isUsable` says so. Otherwise, or on an error, the servers are let go. */
async function connect(
  options: ServerOptions,
  needs: Needs,
  isUsable: (db: Database) => Promise<boolean>,
): Promise<Ledger | undefined> {
  const servers = await openServers(options, needs);
  const db = new Database(servers.database, options);
  const close = (): Promise<void> => {
    db.close();
    return servers.close();
  };
  let ledger: Ledger | undefined;
  try {
    if (await isUsable(db)) ledger = { db, servers, [Symbol.asyncDispose]: close };
    return ledger;
  } finally {
    if (!ledger) await close();
  }
}

/** The ledger of a migration that has begun, if there is one. No database is created. */
export async function findLedger(
  options: ServerOptions,
  { redis = false }: LedgerNeeds = {},
): Promise<Ledger | undefined> {
  if (!databaseUrl(options) && !hasPrivateDatabase(options)) return undefined;
  const hasRun = async (db: Database): Promise<boolean> =>
    (await openSchema(db, { creates: false })) && (await findRun(db)) !== undefined;
  return connect(options, { redis, creates: false }, hasRun);
}

export async function openLedger(options: ServerOptions, needs: LedgerNeeds = {}): Promise<Ledger> {
  const ledger = await findLedger(options, needs);
  if (!ledger) throw databaseUrl(options) ? noMigration() : noPrivateMigration(options);
  return ledger;
}

export function createLedger(options: ServerOptions, whileStarting?: () => void): Promise<Ledger> {
  const meanwhile = (): void => {
    whileStarting?.();
    knex();
  };
  const needs = { redis: true, creates: true, whileStarting: meanwhile };
  return connect(options, needs, (db) => openSchema(db, { creates: true })) as Promise<Ledger>;
}

export async function withLedger<Result>(
  options: ServerOptions,
  needs: LedgerNeeds,
  work: (ledger: Ledger) => Promise<Result>,
): Promise<Result> {
  await using ledger = await openLedger(options, needs);
  return await work(ledger);
}
