import { randomUUID } from 'node:crypto';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, inject } from 'vitest';
import { migrate, retry, status } from '../../index.js';
import { verify } from '../../operations/verify/verify.js';
import { writeSample } from '../../samples/write-sample.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { problemPages, publicProblem } from '../../store/ledger/problems.js';
import { killStragglers, run, start } from './command.js';
import { checksums, query } from './database.js';

export const [SAMPLE, EFICTION, AUTOMATED_ARCHIVE] = ['links/archive', 'efiction', 'automated-archive'].map((name) =>
  fileURLToPath(new URL(`../samples/${name}`, import.meta.url)),
);
export const shared: { scratch: string; mariadb: string; redis: string } = inject('shared' as never);
afterAll(killStragglers);

export const scratchFolder = () => mkdtempSync(join(shared.scratch, 't'));

export function writeFiles(files: Record<string, string | Buffer>, folder = scratchFolder()) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function copyOf(archive: string) {
  const folder = scratchFolder();
  cpSync(archive, folder, { recursive: true });
  return folder;
}

export async function generated(files: number, { format = 'links', kb = 2, seed = 1, broken = 0 } = {}) {
  const folder = scratchFolder();
  await writeSample(format, folder, { files, kb, seed, broken });
  return folder;
}

/** Changes a file byte for byte, and fails if the change changes nothing. */
export function edit(path: string, change: (text: string) => string) {
  const before = readFileSync(path, 'latin1');
  const after = change(before);
  if (after === before) throw new Error(`The edit left ${path} as it was.`);
  writeFileSync(path, after, 'latin1');
}

export const settingsFile = (settings: object) =>
  join(writeFiles({ 'settings.json': JSON.stringify(settings) }), 'settings.json');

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

export const codesOf = (problems: { code: string }[]) => problems.map(({ code }) => code).sort();
