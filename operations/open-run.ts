import { bullmq } from '../queue/queues.js';
import { usesPrivateServer } from '../servers/open-servers.js';
import type { SettingsOverrides } from '../settings/settings.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { findSource } from '../sources/find-source.js';
import type { OpenedSource } from '../sources/open-source.js';
import { createLedger, findLedger, type Ledger } from '../store/ledger/open-ledger.js';
import { createRun, readRun } from '../store/ledger/run.js';
import { Coordinator, localPool, type RunOptions, workerCount } from './coordinator.js';

export interface RunRequest {
  folder: string;
  format: string | undefined;
  /** Undefined for the settings that the database remembers. */
  overrides: SettingsOverrides | undefined;
  workers: number | undefined;
  /** How the archive was read where saved work was made. It stands for the ledger's in a new database. */
  saved?: Omit<SourceSpec, 'folder'>;
}

export interface OpenRun {
  opened: OpenedSource;
  ledger: Ledger;
  coordinator: Coordinator;
}

/**
 * Finds the archive, opens the run that has begun or creates one, and lets go of all when `work` ends.
 *
 * An existing ledger is opened first, since it has the settings to read the archive with. A new one is made last, so
 * that nothing is created for a folder that holds no archive. Worker processes are slow to load, so they do it while
 * something else is waited for: a private server's start, or else the search for the archive.
 */
export async function withOpenRun<Result>(
  { folder, format, overrides, workers, saved }: RunRequest,
  options: RunOptions,
  work: (run: OpenRun) => Promise<Result>,
): Promise<Result> {
  await using pool = localPool(workerCount(workers), options);
  await using begun = await findLedger(options, { redis: true });
  const run = begun && (await readRun(begun.db));
  const earlier = saved && !run?.pass ? { ...saved, folder } : run?.spec;
  if (!begun && !usesPrivateServer(options)) pool.warmUp();
  const opened = await findSource(
    { folder, format: format ?? saved?.format, earlier, overrides: overrides ?? earlier?.overrides ?? {} },
    options,
  );
  const warmUp = (): void => {
    pool.warmUp();
    bullmq();
  };
  await using created = begun ? undefined : await createLedger(options, warmUp);
  const ledger = (begun ?? created) as Ledger;
  await createRun(ledger.db, opened.spec);
  await using coordinator = await Coordinator.join(ledger, pool, options);
  return await work({ opened, ledger, coordinator });
}
