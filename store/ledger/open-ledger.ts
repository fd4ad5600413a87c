import { type Needs, openServers, type ServerOptions, type Servers } from '../../servers/open-servers.js';
import { Database } from '../mysql/database.js';
import { openSchema } from '../mysql/schema.js';
import { noMigration, readRun } from './run.js';

export interface Ledger {
  db: Database;
  servers: Servers;
}

/** Runs work with the servers up and the schema current, and lets go of both afterwards. */
export async function withLedger<Result>(
  options: ServerOptions,
  needs: Partial<Needs> & { onCreate?: () => void },
  work: (ledger: Ledger) => Promise<Result>,
): Promise<Result> {
  const { redis = false, creates = false } = needs;
  const servers = await openServers(options, { redis, creates });
  const db = new Database(servers.database, options);
  try {
    if (!(await openSchema(db, { creates, onCreate: needs.onCreate }))) throw noMigration();
    if (!creates) await readRun(db);
    return await work({ db, servers });
  } finally {
    db.close();
    await servers.close();
  }
}
