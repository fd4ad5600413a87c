import { crc32 } from 'node:zlib';
import type { Identified, Kind } from '../model/entries.js';
import type { StoredRecord } from '../store/ledger/records.js';
import { findRecords, highestIds } from '../store/ledger/records.js';
import type { Session } from '../store/mysql/connection.js';

export interface IndexedRecord extends Identified {
  keyHash: string;
  /** The entry as the ledger stores it. */
  json: string;
  /** What the ledger had under this key before. */
  stored: StoredRecord | undefined;
  houseCode: string;
}

/** Where ids come from. `find` must know the records of all earlier chunks. */
export interface IdBook {
  highest: Record<Kind, number>;
  find(keyHashes: string[]): Promise<Map<string, StoredRecord>>;
}

export async function ledgerBook(session: Session): Promise<IdBook> {
  const highest = await highestIds(session);
  if (Object.values(highest).some(Boolean)) return { highest, find: (keyHashes) => findRecords(session, keyHashes) };
  // In a ledger that starts empty, a key can be stored only if it has been asked about before. So a key that is met for
  // the first time, as nearly all are, needs no query.
  const asked = new Set<number>();
  const mayBeStored = (keyHash: string): boolean => asked.size === asked.add(crc32(keyHash) >> 2).size;
  return { highest, find: (keyHashes) => findRecords(session, keyHashes.filter(mayBeStored)) };
}

/** An IdBook for reading an index without writing a ledger: it remembers the records that it is shown. */
export function scratchBook(base?: IdBook): IdBook & { remember(records: IndexedRecord[]): void } {
  const known = new Map<string, Pick<StoredRecord, 'id' | 'entry'>>();
  return {
    highest: base?.highest ?? { author: 0, story: 0, chapter: 0, series: 0, comment: 0 },
    async find(keyHashes) {
      const found = (await base?.find(keyHashes)) ?? new Map<string, StoredRecord>();
      for (const hash of keyHashes) if (known.has(hash)) found.set(hash, known.get(hash) as StoredRecord);
      return found;
    },
    remember(records) {
      for (const { keyHash, id, stored, entry, houseCode } of records) {
        if (!stored) known.set(keyHash, { id, entry: entry.kind === 'story' ? JSON.stringify({ houseCode }) : '' });
      }
    },
  };
}
