import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { isInsideArchive } from '../../archive/archive.js';
import { writeWhole } from '../../exporters/output.js';
import type { Corrections } from '../../model/corrections.js';
import { KINDS } from '../../model/entries.js';
import { sketchOf } from '../../producers/identity/text-marks.js';
import { readCorrections } from '../../store/ledger/corrections.js';
import { markedChapterPages } from '../../store/ledger/marks.js';
import { readStoredOptOuts } from '../../store/ledger/opt-outs.js';
import { countProblems } from '../../store/ledger/problems.js';
import { entryPages, keyHash } from '../../store/ledger/records.js';
import { readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import type { Database } from '../../store/mysql/database.js';
import { readChapterText } from '../../store/reading/story-details.js';
import { decisionRows, fileRows, keptChapterRows, type SavedRows } from '../../store/saved/saved-rows.js';
import { FicferryError } from '../../support/errors.js';
import { unplannedRun } from '../coordinator.js';
import { savedLines } from './saved-file.js';

export interface SaveResult {
  out: string;
  corrections: number;
  optOuts: number;
}

/** Every record, for its id. The text of reviews is left to the archive, unless that has lost some of them. */
async function* recordRows(session: Session): AsyncGenerator<SavedRows> {
  const hasLostSome = (await countProblems(session, 'warning', { code: 'left-index', paths: [''] })).length > 0;
  for (const kind of KINDS)
    for await (const page of entryPages(session, kind, 200))
      yield {
        table: 'ficferry_records',
        rows: page.map(({ id, entry }) => ({
          kind,
          record_id: id,
          key_hash: keyHash(kind, entry.key),
          story_id: 'storyId' in entry ? entry.storyId : null,
          entry: JSON.stringify(kind === 'comment' && !hasLostSome ? { ...entry, body: '' } : entry),
        })),
      };
}

/** The other archive may be a later copy. Every file is known there by its bytes, and one with a decision by its phrases too. */
async function* markRows(session: Session, corrections: Corrections, optedOut: Set<number>): AsyncGenerator<SavedRows> {
  const corrected = new Set(corrections.list().map(({ scope, key }) => `${scope} ${key}`));
  for await (const page of markedChapterPages(session)) {
    const rows: SavedRows['rows'] = [];
    for (const { id, entry, mark } of page) {
      if (!mark) continue;
      const isDecided =
        optedOut.has(id) || corrected.has(`chapter ${entry.key}`) || corrected.has(`story ${entry.storyKey}`);
      const sketch = mark.sketch ?? (isDecided ? sketchOf((await readChapterText(session, id)).body) : []);
      rows.push({ file_id: id, size: mark.size, stamp: '', checksum: mark.checksum, sketch: JSON.stringify(sketch) });
    }
    yield { table: 'ficferry_marks', rows };
  }
}

/** Writes what a person has decided and the archive does not hold, from one snapshot. */
export function saveWork(db: Database, out: string, signal: AbortSignal): Promise<SaveResult> {
  return db.snapshot(async (session) => {
    const {
      spec: { folder, ...spec },
      isPlanned,
      readBy,
    } = await readRun(session);
    if (!isPlanned) throw unplannedRun();
    if (isInsideArchive(folder, out))
      throw new FicferryError(
        `${out} is inside the archive, which is never written to; give --out a place outside it.`,
      );
    const [corrections, optOuts] = [await readCorrections(session), await readStoredOptOuts(session)];
    async function* tables(): AsyncGenerator<SavedRows> {
      yield* decisionRows(session);
      yield* recordRows(session);
      yield* fileRows(session);
      yield* markRows(session, corrections, new Set(optOuts.flatMap(({ chapterIds }) => chapterIds)));
      yield* keptChapterRows(session);
    }
    // It has the writers' addresses, and the names of those who opted out.
    const write = (partial: string): Promise<void> =>
      pipeline(savedLines({ spec, readBy }, tables()), createWriteStream(partial, { flush: true, mode: 0o600 }), {
        signal,
      });
    await writeWhole(out, write, signal);
    return { out, corrections: corrections.list().length, optOuts: optOuts.length };
  });
}
