import type { Cut } from '../../model/chapter.js';
import { groupBy, inPieces } from '../../support/collections.js';
import { shortHash } from '../../support/short-hash.js';
import type { Session } from '../mysql/connection.js';
import { insertMissingRows } from '../mysql/write-rows.js';
import { KEPT_EARLIER_COPY } from './loads.js';

/** All the cuts of one page, as they are stored. */
export interface CutSet {
  hash: string;
  json: string;
}

type Passages = [reason: string, texts: string[]][];

/** Even in four-byte characters a set then fits the packet of any server. */
const LONGEST_SET = 900_000;
const TOO_MUCH: Cut = { text: '…', reason: 'Too much was cut from the page to record it all.' };
const SETS_A_QUERY = 200;

export function cutSetOf(cuts: Cut[]): CutSet {
  const passages: Passages = [...groupBy(cuts, ({ reason }) => reason)].map(([reason, own]) => [
    reason,
    own.map(({ text }) => text),
  ]);
  const json = JSON.stringify(passages);
  if (json.length <= LONGEST_SET) return { hash: shortHash(json), json };
  // JSON may take six characters for one.
  let room = LONGEST_SET / 7;
  const fitting = cuts.flatMap(({ text, reason }) => {
    room -= text.length + reason.length + 8;
    return room < 0 ? [] : { text, reason };
  });
  return cutSetOf([...fitting, TOO_MUCH]);
}

/** Call it outside a batch's transaction: many batches have the same set, and would wait for each other's lock on it. */
export const saveCutSets = (session: Session, sets: CutSet[]): Promise<void> =>
  insertMissingRows(
    session,
    'ficferry_cuts',
    sets.toSorted((a, b) => (a.hash < b.hash ? -1 : 1)).map(({ hash, json }) => ({ cuts_hash: hash, passages: json })),
  );

/** Each set that loaded pages have, with how many have it and the path of the first, in the order of those pages. */
export async function* cutSetsInUse(session: Session): AsyncGenerator<{ cuts: Cut[]; pages: number; path: string }> {
  const uses = await session.query<{ id: number; pages: number }>(
    'SELECT MIN(file_id) AS id, COUNT(*) AS pages FROM ficferry_loads WHERE cuts_hash IS NOT NULL GROUP BY cuts_hash ORDER BY id',
  );
  for (const piece of inPieces(uses, SETS_A_QUERY)) {
    const pages = new Map(piece.map((use) => [use.id, use.pages]));
    const rows = await session.query<{ id: number; passages: string; entry: string }>(
      `SELECT file_id AS id, passages, entry FROM ficferry_loads JOIN ficferry_cuts USING (cuts_hash)
       JOIN ficferry_records ON kind = 'chapter' AND record_id = file_id WHERE file_id IN (?) ORDER BY id`,
      [[...pages.keys()]],
    );
    for (const { id, passages, entry } of rows) {
      const cuts = (JSON.parse(passages) as Passages).flatMap(([reason, texts]) =>
        texts.map((text) => ({ text, reason })),
      );
      yield { cuts, pages: pages.get(id) ?? 1, path: JSON.parse(entry).path };
    }
  }
}

/** Pages that were loaded before cuts were recorded, and can be loaded again. */
export async function countWithoutCuts(session: Session): Promise<number> {
  const [row] = await session.query<{ count: number }>(
    `SELECT COUNT(*) AS count FROM ficferry_loads JOIN ficferry_files USING (file_id)
     WHERE cuts_hash IS NULL AND is_listed = 1 AND recipe <> '${KEPT_EARLIER_COPY}'`,
  );
  return row?.count ?? 0;
}
