import { isInsideArchive, openArchive } from '../archive/archive.js';
import { plan } from '../producers/plan.js';
import { databaseUrl } from '../servers/open-servers.js';
import type { SettingsOverrides } from '../settings/settings.js';
import { openSource } from '../sources/open-source.js';
import { withLedger } from '../store/ledger/open-ledger.js';
import { createRun, findRun, readRun } from '../store/ledger/run.js';
import { FicferryError } from '../support/errors.js';
import { Coordinator, type RunOptions, type RunResult, withPool, workerCount } from './coordinator.js';

export interface MigrateOptions extends RunOptions {
  /** The archive's folder. */
  archive: string;
  /** By default it is detected. */
  format?: string;
  /** The path of a settings file. By default, the settings that the database remembers. */
  config?: string;
  /** Queue the work and return, leaving it to `ficferry worker`. */
  detach?: boolean;
  /** Megabytes a second, for all hosts together. */
  maxRate?: number;
}

export async function readOverrides(config: string | undefined): Promise<SettingsOverrides | undefined> {
  return config === undefined ? undefined : (await import('../settings/settings-file.js')).readSettingsFile(config);
}

/** Migrates an archive, or resumes doing so. Failed files are counted in the result; it rejects only if it cannot run. */
export async function migrate(options: MigrateOptions): Promise<RunResult> {
  const { archive: folder, format, detach = false, maxRate = null } = options;
  if (maxRate !== null && !(maxRate > 0))
    throw new FicferryError('The rate limit must be a number of megabytes a second above 0.');
  const workers = workerCount(detach ? 0 : options.workers);
  const given = await readOverrides(options.config);
  openArchive(folder);
  // A folder that holds no archive is refused before anything is created, unless a remembered adapter can read it.
  const unreadable = await openSource({ folder, format, overrides: given ?? {} }).then(
    () => undefined,
    (error: unknown) => error,
  );
  if (unreadable && given) throw unreadable;
  let hasLedger = false;

  return withPool(workers, options, (pool) =>
    withLedger(options, { redis: true, creates: !unreadable, onCreate: () => pool.warmUp() }, async (ledger) => {
      hasLedger = true;
      const { db } = ledger;
      const earlier = (await findRun(db))?.spec;
      const opened = await openSource({
        folder,
        name: earlier?.name,
        format,
        overrides: given ?? earlier?.overrides ?? {},
      });
      if (!databaseUrl(options) && isInsideArchive(folder, ledger.servers.database.label)) {
        options.onNotice?.(
          'The state directory is inside the archive’s folder; to keep that untouched, use --state-dir.',
        );
      }
      await createRun(db, opened.spec);
      const { queueId } = await readRun(db);
      return Coordinator.run({ ledger, queueId, pool, options, waits: !detach }, (coordinator) =>
        plan(db, opened, {
          maxRate,
          isDetached: detach,
          isTargeted: false,
          signal: options.signal,
          enqueue: coordinator.planQueue(),
        }),
      );
    }).catch((error: unknown) => Promise.reject(hasLedger ? error : (unreadable ?? error))),
  );
}
