import { type Correction, Corrections, correctionId } from '../../model/corrections.js';
import type { Session } from '../mysql/connection.js';
import { upsertRows } from '../mysql/write-rows.js';

export async function readCorrections(session: Session): Promise<Corrections> {
  const rows = await session.query<Omit<Correction, 'origin'> & { origin: string }>(
    'SELECT scope, record_key AS `key`, field, value, origin FROM ficferry_corrections',
  );
  return new Corrections(rows.map((row) => ({ ...row, origin: JSON.parse(row.origin) }) as Correction));
}

export async function saveCorrections(session: Session, before: Corrections, after: Corrections): Promise<void> {
  const stale = before.notIn(after).map(correctionId);
  if (stale.length > 0) await session.query('DELETE FROM ficferry_corrections WHERE target_hash IN (?)', [stale]);
  await upsertRows(
    session,
    'ficferry_corrections',
    after.notIn(before).map((correction) => ({
      target_hash: correctionId(correction),
      scope: correction.scope,
      record_key: correction.key,
      field: correction.field,
      value: correction.value,
      origin: JSON.stringify(correction.origin),
    })),
  );
}
