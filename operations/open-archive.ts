import { findSource } from '../sources/find-source.js';
import type { OpenedSource } from '../sources/open-source.js';
import type { RunOptions } from './coordinator.js';
import { readOverrides } from './migrate.js';

/** Opens an archive for a command that has no database, and so no remembered settings. */
export async function openArchive(
  folder: string,
  options: RunOptions & { format?: string; config?: string },
): Promise<OpenedSource> {
  const overrides = (await readOverrides(options.config)) ?? {};
  return { ...(await findSource({ folder, format: options.format, overrides }, options)), workers: options.workers };
}
