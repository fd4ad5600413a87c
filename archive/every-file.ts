// The walk that the inventory rests on. Unlike `walkFiles` it hides nothing, and it asks no source what to look at.

import { accessSync, constants } from 'node:fs';
import { isFailure } from '../model/problems.js';
import { type ArchiveFiles, openFolder } from './archive.js';
import { type Backup, fromFolder } from './backup.js';
import { viewArchive } from './view.js';

export interface BackupFile {
  /** From the backup's top. */
  path: string;
  /** Asking the disk costs time, and most callers only count. */
  bytes(): number;
  isLink?: boolean | undefined;
  /** It is a packed file whose entries follow it, or another part of the same download. */
  isOpened?: boolean;
  /** Why it cannot be read as a file, as a sentence. */
  fault?: string;
}

const noBytes = (): number => 0;

function whyNoFile(files: ArchiveFiles, path: string): string {
  const state = files.inspect(path);
  const failure = isFailure(state) ? state.failure : undefined;
  if (failure === 'outside-archive') return 'It is a link that leads outside the backup.';
  return failure === 'missing-file'
    ? 'It is a link to nothing in the backup.'
    : 'It is a device, a pipe or a circle of links, not a file.';
}

function mayList(files: ArchiveFiles, folder: string): boolean {
  try {
    accessSync(Buffer.from(files.resolve(folder) ?? '', 'latin1'), constants.R_OK | constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A link to a folder is not followed, since its files are met where they really are. */
function* filesUnder(
  files: ArchiveFiles,
  folder: string,
  isPassed?: (folder: string) => boolean,
): Generator<BackupFile> {
  const entries = files.allEntries(folder);
  if (entries.length === 0 && !mayList(files, folder))
    yield { path: folder, bytes: noBytes, fault: 'It is a folder that may not be listed, so its files are unknown.' };
  for (const entry of entries) {
    const path = folder === '.' ? entry.name : `${folder}/${entry.name}`;
    const bytes = (): number => {
      const state = files.inspect(path);
      return isFailure(state) ? 0 : state.size;
    };
    if (!entry.kind) yield { path, bytes: noBytes, fault: whyNoFile(files, path) };
    else if (entry.kind === 'file') yield { path, bytes, isLink: entry.isLink };
    else if (!entry.isLink && !isPassed?.(path)) yield* filesUnder(files, path, isPassed);
  }
}

/** The whole backup, with what the `ignore` setting hides from the sources. */
export const wholeView = (backup: Backup): ArchiveFiles => viewArchive({ ...backup.view().layout, ignore: [] });

/** Every file of a backup, those of opened packed files too, in order of name within each folder. */
export function* everyFile(backup: Backup): Generator<BackupFile> {
  for (const [path, bytes] of backup.opened) yield { path, bytes: () => bytes, isOpened: true };
  for (const file of filesUnder(wholeView(backup), '.')) if (!backup.isOpened(file.path)) yield file;
  for (const { name, bytes, reason } of backup.skipped) yield { path: name, bytes: () => bytes, fault: reason };
  const { folder = '', steps = [] } = backup.wrapping ?? {};
  if (steps.length === 0) return;
  for (const file of filesUnder(openFolder(folder), '.', (path) => path === steps.join('/')))
    yield { ...file, path: fromFolder(steps, file.path) };
}
