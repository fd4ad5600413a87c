import { crc32 } from 'node:zlib';
import type { OpenedSource } from '../sources/open-source.js';
import { listedChapterPages } from '../store/ledger/records.js';
import type { Session } from '../store/mysql/connection.js';
import { version } from '../support/built-file.js';
import { shortHash } from '../support/short-hash.js';
import type { IndexChunk } from './read-index.js';

/** A hash of all that the source's records follow from. Null for a source that does not say what that is. */
export async function indexFingerprint({ source, archive, spec }: OpenedSource): Promise<string | null> {
  if (!source.indexFiles) return null;
  const parts: unknown[] = [version(), spec, archive.list('.')];
  for (const path of source.indexFiles(archive)) {
    let [size, checksum] = [0, 0];
    for await (const chunk of archive.stream(path)) [size, checksum] = [size + chunk.length, crc32(chunk, checksum)];
    parts.push(path, size, checksum);
  }
  return shortHash(JSON.stringify(parts));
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
