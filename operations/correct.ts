import { Corrections, correctionId } from '../model/corrections.js';
import type { Amend } from '../producers/corrections/corrected-index.js';
import { reopenSource } from '../sources/open-source.js';
import { openLedger } from '../store/ledger/open-ledger.js';
import { readRun } from '../store/ledger/run.js';
import { FicferryError } from '../support/errors.js';
import { SheetAmendment, withoutLeftovers } from './catalog/apply-sheet.js';
import type { Cells } from './catalog/columns.js';
import type { CatalogReport } from './catalog/edits/edit.js';
import { Coordinator, localPool, type RunOptions, unplannedRun } from './coordinator.js';
import { isUnderWay } from './retry.js';

/** Cells as the catalog has them, for chapters known by their keys. */
export interface Edits {
  rows: { key: string; path: string; cells: Cells }[];
  /** The bytes of a `replacement`. */
  upload?: Buffer;
}

/** Changes the corrections and redoes what they touch. A run that is under way is left to the workers that it has. */
async function amendRun(options: RunOptions, amend: Amend): Promise<void> {
  await using ledger = await openLedger(options, { redis: true });
  const { spec, isPlanned } = await readRun(ledger.db);
  if (!isPlanned) throw unplannedRun();
  const waits = !(await isUnderWay(ledger.db));
  await using pool = localPool(waits ? 1 : 0, options);
  const opened = await reopenSource(spec, options);
  await using coordinator = await Coordinator.join(ledger, pool, options);
  await coordinator.replan(opened, amend);
  if (waits) await coordinator.waitUntilFinished();
}

export async function correct(options: RunOptions, { rows, upload }: Edits): Promise<CatalogReport> {
  const amendment = new SheetAmendment((_, now) => {
    const paths = new Map([...now.byPath].map(([path, { key }]) => [key, path]));
    return {
      rows: rows.map(({ key, path, cells }) => ({ line: 0, path: paths.get(key) ?? path, cells })),
      remarks: [],
      // No cell names a file on this host.
      attachment: () => upload ?? 'nothing was uploaded',
    };
  }, options);
  await amendRun(options, amendment.amend);
  return amendment.report;
}

export function undoCorrections(options: RunOptions, ids: string[]): Promise<void> {
  return amendRun(options, async (own, earlier, opened) => {
    const undone = new Set(earlier.list().filter((correction) => ids.includes(correctionId(correction))));
    if (undone.size === 0) throw new FicferryError('That correction is gone already; load the page again.');
    // A page that is passed over again takes its other corrections with it.
    const pages = [...undone].flatMap(({ field, key }) => (field === 'path' ? key : []));
    const left = earlier
      .list()
      .filter((each) => !undone.has(each) && !(each.scope === 'chapter' && pages.includes(each.key)));
    return withoutLeftovers(own, new Corrections(left), opened);
  });
}
