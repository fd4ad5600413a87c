import { createWriteStream, mkdirSync } from 'node:fs';
import { mkdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Connection } from '../store/mysql/connection.js';
import { errorCode, FicferryError } from '../support/errors.js';
import type { ExportNote } from './export-note.js';
import type { OptOuts } from './opt-outs/opt-outs.js';

/** What every exporter is handed. */
export interface ExportJob {
  /** One snapshot of the database. */
  connection: Connection;
  out: string;
  signal: AbortSignal;
  onProgress(done: number, total: number): void;
  /** Called once all is checked, before the first file of a folder changes. */
  beforeWriting?(): void;
}

export interface ExportResult {
  /** How many rows, addresses or stories were written. */
  count: number;
  /** How many of the works have a missing chapter. */
  gaps?: number;
  /** What the operator should look at. */
  notes: ExportNote[];
  /** What was left out. Its notes are not among the others. */
  optOuts: OptOuts;
  /** The works that were written, for a kind that writes works. */
  storyIds?: number[];
}

/** Writes under another name and renames when all is on disk, so that a file with the final name is always whole. */
export async function writeWhole(
  path: string,
  content: AsyncIterable<string | Buffer> | ((partial: string) => Promise<void>),
  signal: AbortSignal,
): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing && !existing.isFile())
    throw new FicferryError(`${path} is a folder or a device; give --out the name of a file.`);
  const partial = partialOf(path);
  try {
    await mkdir(dirname(path), { recursive: true });
    if (typeof content === 'function') await content(partial);
    else await pipeline(content, createWriteStream(partial, { flush: true }), { signal });
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true }).catch(() => {});
    throw explained(error, path);
  }
}

export function explained(error: unknown, path: string): unknown {
  if (!/^(?:EACCES|EROFS|ENOTDIR|EISDIR|EEXIST|EPERM|ENOENT)$/.test(errorCode(error))) return error;
  return new FicferryError(
    `${path} cannot be written (${errorCode(error)}); give --out a place that you can write to.`,
  );
}

export const partialOf = (path: string): string =>
  join(dirname(path), `.${basename(path).slice(0, 40)}${extname(path).slice(0, 5)}.${process.pid}.partial`);

export function makeFolder(out: string): void {
  try {
    mkdirSync(out, { recursive: true });
  } catch (error) {
    throw new FicferryError(
      `The folder ${out} cannot be made (${errorCode(error)}); give --out a folder that you can write to.`,
    );
  }
}
