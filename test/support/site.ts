import { randomUUID } from 'node:crypto';
import { afterAll, inject } from 'vitest';
import { migrate, retry, status } from '../../index.js';
import { verify } from '../../operations/verify/verify.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { problemPages, publicProblem } from '../../store/ledger/problems.js';
import { killStragglers, run, start } from './command.js';
import { checksums, query } from './database.js';

/** The servers that most tests share. They are started for a run in which a test file imports this module. */
export const shared: { mariadb: string; redis: string } = inject('shared' as never);
afterAll(killStragglers);

/** A new database, with the library and the command line pointed at it. */
export function newSite(archive: string, { mariadb = shared.mariadb, redis = shared.redis } = {}) {
  const name = `t${randomUUID().slice(0, 8)}`;
  const database = `${mariadb}/${name}`;
  const servers = { database, redis };
  const env = { FICFERRY_DATABASE_URL: database, FICFERRY_REDIS_URL: redis };
  const problems = (severity) =>
    withLedger(servers, {}, async ({ db }) => {
      const all = [];
      for await (const page of problemPages(db, severity, {})) all.push(...page.map(publicProblem));
      return all;
    });
  return {
    archive,
    name,
    ...servers,
    migrate: (options = {}) => migrate({ archive, workers: 1, ...servers, ...options }),
    retry: (options = {}) => retry({ ...servers, ...options }),
    status: () => status(servers),
    verify: (options = {}) => verify({ workers: 1, ...servers, ...options }),
    failures: () => problems('failure'),
    warnings: () => problems('warning'),
    query: (sql: string, values?: unknown[]) => query(database, sql, values),
    column: async (sql: string, values?: unknown[]) =>
      (await query(database, sql, values)).map((row) => Object.values(row)[0]),
    checksums: (tables?: string[]) => checksums(database, tables),
    run: (...args: string[]) => run(args, { env }),
    start: (args: string[], extraEnv = {}) => start(args, { env: { ...env, ...extraEnv } }),
  };
}

export async function migrated(archive: string, options = {}) {
  const site = newSite(archive);
  return { ...site, result: await site.migrate(options) };
}
