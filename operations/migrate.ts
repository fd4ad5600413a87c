import { existsSync, readdirSync } from 'node:fs';
import { isInsideArchive } from '../archive/archive.js';
import { existingPath } from '../archive/backup.js';
import type { Account } from '../model/records.js';
import { stateDirOf, usesPrivateServer } from '../servers/open-servers.js';
import type { SettingsOverrides } from '../settings/settings.js';
import { FicferryError } from '../support/errors.js';
import { addStoredCuts, storedBooks } from './account/stored-books.js';
import type { SheetAmendment } from './catalog/apply-sheet.js';
import type { CatalogReport } from './catalog/edits/edit.js';
import { type RunOptions, type RunResult, unlessStopped } from './coordinator.js';
import { withOpenRun } from './open-run.js';
import { restoreWork } from './saved-work/restore.js';
import { SavedFile } from './saved-work/saved-file.js';

export interface MigrateOptions extends RunOptions {
  /** The backup: a folder, a dump, or a zip or tar file. */
  archive: string;
  /** By default it is detected. */
  format?: string;
  /** The path of a settings file. By default, the settings that the database remembers. */
  config?: string;
  /** Queue the work and return, leaving it to `ficferry worker`. */
  detach?: boolean;
  /** Megabytes a second, for all hosts together. */
  maxRate?: number;
  /** The path of an edited catalog, whose changes become corrections. */
  catalog?: string;
  /** The path of saved work, whose ids, settings, corrections and opt-outs an empty database starts from. */
  restore?: string;
}

export interface MigrateResult extends RunResult, Account {
  /** Only where a catalog was given. */
  catalog?: CatalogReport;
}

export async function readCatalog(options: MigrateOptions): Promise<SheetAmendment | undefined> {
  if (options.catalog === undefined) return undefined;
  return (await import('./catalog/apply-sheet.js')).catalogAmendment(options.catalog, options);
}

export async function readOverrides(config: string | undefined): Promise<SettingsOverrides | undefined> {
  return config === undefined ? undefined : (await import('../settings/settings-file.js')).readSettingsFile(config);
}

function rateLimit(maxRate: number | null = null): number | null {
  if (maxRate === null || maxRate > 0) return maxRate;
  throw new FicferryError('The rate limit must be a number of megabytes a second above 0.');
}

/** One that an earlier release made there goes on being used. */
function refuseStateInside(archive: string, options: MigrateOptions): void {
  const stateDir = stateDirOf(options);
  const isNew = !existsSync(stateDir) || readdirSync(stateDir).length === 0;
  if (usesPrivateServer(options) && isNew && isInsideArchive(archive, stateDir))
    throw new FicferryError(
      `The state directory, ${stateDir}, would be inside the archive, which is never written to; run the command from another folder, or give --state-dir a place outside it.`,
    );
}

async function migrateArchive(options: MigrateOptions): Promise<MigrateResult> {
  const { archive: folder, format, detach: isDetached = false } = options;
  const maxRate = rateLimit(options.maxRate);
  const overrides = await readOverrides(options.config);
  const catalog = await readCatalog(options);
  const saved = options.restore === undefined ? undefined : await SavedFile.open(options.restore);
  refuseStateInside(existingPath(folder), options);
  const request = { folder, format, overrides, workers: isDetached ? 0 : options.workers, saved: saved?.head.spec };

  return withOpenRun(request, options, async ({ opened, ledger, coordinator }) => {
    if (saved) await restoreWork(ledger.db, saved, opened);
    const planned = await coordinator.plan(
      { ...opened, workers: options.workers },
      { maxRate, isDetached, isTargeted: false, amend: catalog?.amend },
    );
    if (!isDetached) await coordinator.waitUntilFinished();
    const books = await storedBooks(ledger.db, opened);
    if (!isDetached) await addStoredCuts(ledger.db, books.cuts);
    const counted = await books.account(planned.account as Account, { isFinished: !isDetached });
    return { ...(await coordinator.result(planned)), ...counted, ...(catalog && { catalog: catalog.report }) };
  });
}

/** Migrates an archive, or resumes doing so. Failed files are counted in the result; it rejects only if it cannot run. */
export const migrate = (options: MigrateOptions): Promise<MigrateResult> =>
  unlessStopped(options, migrateArchive(options));
