import { isInsideArchive } from '../archive/archive.js';
import { databaseUrl, stateDirOf } from '../servers/open-servers.js';
import type { SettingsOverrides } from '../settings/settings.js';
import { openSource } from '../sources/open-source.js';
import type { Ledger } from '../store/ledger/open-ledger.js';
import { createLedger, findLedger } from '../store/ledger/open-ledger.js';
import { createRun, readRun } from '../store/ledger/run.js';
import { FicferryError } from '../support/errors.js';
import { Coordinator, localPool, type RunOptions, type RunResult, unlessStopped, workerCount } from './coordinator.js';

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

function rateLimit(maxRate: number | null = null): number | null {
  if (maxRate === null || maxRate > 0) return maxRate;
  throw new FicferryError('The rate limit must be a number of megabytes a second above 0.');
}

async function migrateArchive(options: MigrateOptions): Promise<RunResult> {
  const { archive: folder, format, detach: isDetached = false } = options;
  const maxRate = rateLimit(options.maxRate);
  const given = await readOverrides(options.config);
  await using pool = localPool(workerCount(isDetached ? 0 : options.workers), options);
  await using begun = await findLedger(options, { redis: true });
  const earlier = begun && (await readRun(begun.db)).spec;
  // A folder that holds no archive is refused here, before anything is created.
  const opened = await openSource({
    folder,
    format,
    name: earlier?.name,
    overrides: given ?? earlier?.overrides ?? {},
  });
  if (!begun) pool.warmUp();
  await using created = begun ? undefined : await createLedger(options);
  const ledger = (begun ?? created) as Ledger;
  if (!databaseUrl(options) && isInsideArchive(folder, stateDirOf(options)))
    options.onNotice?.('The state directory is inside the archive’s folder; to keep that untouched, use --state-dir.');
  await createRun(ledger.db, opened.spec);
  await using coordinator = await Coordinator.join(ledger, pool, options);
  const planned = await coordinator.plan(
    { ...opened, workers: options.workers },
    { maxRate, isDetached, isTargeted: false },
  );
  if (!isDetached) await coordinator.waitUntilFinished();
  return await coordinator.result(planned);
}

/** Migrates an archive, or resumes doing so. Failed files are counted in the result; it rejects only if it cannot run. */
export const migrate = (options: MigrateOptions): Promise<RunResult> => unlessStopped(options, migrateArchive(options));
