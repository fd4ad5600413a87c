import type { Identified } from '../../model/entries.js';
import { inPieces } from '../../support/collections.js';
import type { Session } from '../mysql/connection.js';
import { upsertRows } from '../mysql/write-rows.js';
import { keyHash } from './records.js';

/** Files records under the keys that their entries now have. Their ids stay, and they may trade keys. */
export async function rekeyRecords(session: Session, records: Identified[]): Promise<void> {
  const write = (hashOf: (record: Identified) => string): Promise<void> =>
    upsertRows(
      session,
      'ficferry_records',
      records.map((record) => ({
        kind: record.entry.kind,
        record_id: record.id,
        key_hash: hashOf(record),
        entry: JSON.stringify(record.entry),
      })),
      'key_hash = VALUES(key_hash), entry = VALUES(entry)',
    );
  // A key is unique, so each is given up before any is taken.
  await write(({ id, entry }) => `~${entry.kind} ${id}`);
  await write(({ entry }) => keyHash(entry.kind, entry.key));
}

/** Makes the next plan load these files again: their pictures are looked for from where they now are. */
export async function forgetRecipes(session: Session, fileIds: number[]): Promise<void> {
  for (const ids of inPieces(fileIds, 5000))
    await session.query(`UPDATE ficferry_loads SET recipe = '' WHERE file_id IN (?)`, [ids]);
}
