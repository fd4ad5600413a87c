import type { ArchiveFiles } from '../archive/archive.js';
import { SliceReader } from '../archive/slice-reader.js';
import { isFailure } from '../model/problems.js';
import { sampleFiles } from '../store/ledger/files.js';
import type { Session } from '../store/mysql/connection.js';
import { FicferryError } from '../support/errors.js';

const SAMPLE = 40;

/** Refuses a folder in which most of a sample of the ledger's files are missing or of another size. */
export async function checkMount(session: Session, archive: ArchiveFiles): Promise<void> {
  const files = (await sampleFiles(session, SAMPLE)).filter(({ entry }) => !entry.replacement);
  const slices = new SliceReader(archive);
  let matching = 0;
  archive.forget();
  for (const { entry, size } of files) {
    const found = entry.slice ? await slices.read(entry.slice) : archive.inspect(entry.path);
    if (!isFailure(found) && (Buffer.isBuffer(found) || found.size === size)) matching++;
    if (2 * matching >= files.length) break;
  }
  await slices.close();
  if (2 * matching < files.length) {
    throw new FicferryError(
      `${archive.root} is not the archive being migrated (${matching} of ${files.length} sampled files match); mount the right one, or run migrate again if it has changed.`,
    );
  }
}
