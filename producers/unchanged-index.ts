import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { OpenedSource } from '../sources/open-source.js';
import { restampFiles } from '../store/ledger/files.js';
import { markedChapterPages } from '../store/ledger/marks.js';
import { listedChapterPages } from '../store/ledger/records.js';
import type { Session } from '../store/mysql/connection.js';
import { version } from '../support/built-file.js';
import { shortHash } from '../support/short-hash.js';
import { ChapterFiles, hasSameBytes } from './identity/text-marks.js';
import type { IndexChunk } from './read-index.js';
import type { SourceIndex } from './source-index.js';

/**
 * A hash of everything that the source's records depend on, so that an unchanged index need not be read. Null for a
 * source that has no `indexFiles`.
 */
export async function indexFingerprint(index: SourceIndex): Promise<string | null> {
  const { source, archive, spec } = index.opened;
  if (!source.indexFiles) return null;
  const parts: unknown[] = [version(), spec, archive.list('.'), [...index.rules.texts]];
  for (const path of source.indexFiles(archive)) {
    let [size, checksum] = [0, 0];
    for await (const chunk of archive.stream(path)) [size, checksum] = [size + chunk.length, crc32(chunk, checksum)];
    parts.push(path, size, checksum);
  }
  return shortHash(JSON.stringify(parts));
}

/** A hash of what reads an archive: the release, the settings and any adapter. */
export const readerFingerprint = ({ spec, settings: { adapter } }: OpenedSource): string =>
  shortHash(JSON.stringify([version(), spec.overrides, adapter && crc32(readFileSync(adapter))]));

/** Whether a file has other bytes than were loaded from it. Files may trade names under an index that stays the same. */
export async function hasChangedFiles(
  session: Session,
  opened: OpenedSource,
  { orMissing = false } = {},
): Promise<boolean> {
  const files = new ChapterFiles(opened);
  for await (const page of markedChapterPages(session)) {
    const restamped: { id: number; stamp: string }[] = [];
    for (const { id, entry, isListed, mark: earlier } of page) {
      const mark = isListed && earlier && files.markOf(entry, earlier);
      if (orMissing && isListed && earlier && !mark) return true;
      if (!mark || mark === earlier) continue;
      if (!hasSameBytes(mark, earlier)) return true;
      if (!earlier.sketch) restamped.push({ id, stamp: mark.stamp });
    }
    await restampFiles(session, restamped);
  }
  return false;
}

/** The chapters of an index that has not changed, taken from the ledger: all that is left is to look at their files. */
export async function* recordedChunks(session: Session): AsyncGenerator<IndexChunk> {
  for await (const page of listedChapterPages(session)) {
    const records = page.map((stored) => ({
      id: stored.id,
      entry: JSON.parse(stored.entry),
      json: stored.entry,
      keyHash: stored.keyHash,
      stored,
      houseCode: stored.houseCode ?? '',
    }));
    yield { houses: [], ratings: [], records, problems: [], notes: [] };
  }
}
