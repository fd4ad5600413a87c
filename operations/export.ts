import { isInsideArchive } from '../archive/archive.js';
import { exportBooks } from '../exporters/books/books.js';
import type { ExportNote } from '../exporters/export-note.js';
import { FolderLock } from '../exporters/folder-lock.js';
import { exportRedirects, type RedirectOptions } from '../exporters/old-links/redirects.js';
import { exportOpenDoors } from '../exporters/open-doors/open-doors.js';
import { memoryInDatabase, memoryInFolder, noteComebacks } from '../exporters/opt-outs/comebacks.js';
import type { OptOutReport } from '../exporters/opt-outs/opt-outs.js';
import type { ExportJob, ExportResult } from '../exporters/output.js';
import type { SelectionOptions } from '../exporters/selection.js';
import { exportSite, type SiteOptions } from '../exporters/site/export-site.js';
import { exportSql } from '../exporters/sql/sql.js';
import { isFinished, readOutstanding, readRun } from '../store/ledger/run.js';
import { countHeldBack } from '../store/ledger/status.js';
import type { Database } from '../store/mysql/database.js';
import { FicferryError } from '../support/errors.js';

export type ExportOptions = RedirectOptions & SelectionOptions & SiteOptions & { out: string };

export interface ExportReport {
  kind: ExportKind;
  out: string;
  count: number;
  gaps: number;
  notes: ExportNote[];
  /** How many works are held back. Only where there are any. */
  heldBack?: number;
  /** What each opt-out matched. Only where there are any. */
  optOuts?: OptOutReport[];
}

const EXPORTERS = {
  sql: exportSql,
  redirects: exportRedirects,
  'open-doors': exportOpenDoors,
  html: (job, options) => exportBooks(job, 'html', options),
  epub: (job, options) => exportBooks(job, 'epub', options),
  site: exportSite,
} satisfies Record<string, (job: ExportJob, options: ExportOptions) => Promise<ExportResult>>;

export type ExportKind = keyof typeof EXPORTERS;

const FOLDER_KINDS: ExportKind[] = ['html', 'epub', 'site'];

/** Writes one snapshot of a finished migration. */
export async function exportArchive(
  db: Database,
  kind: ExportKind,
  options: ExportOptions,
  watch: Pick<ExportJob, 'signal' | 'onProgress'>,
): Promise<ExportReport> {
  const { out } = options;
  if (isInsideArchive((await readRun(db)).spec.folder, out))
    throw new FicferryError(`${out} is inside the archive, which is never written to; give --out a place outside it.`);
  // The lock comes before the snapshot, so that the export which writes last has also read last.
  using lock = FOLDER_KINDS.includes(kind) ? FolderLock.take(out) : undefined;
  const {
    count,
    gaps = 0,
    notes,
    optOuts,
    storyIds,
    heldBack,
  } = await db.snapshot(async (connection) => {
    if (!isFinished(await readOutstanding(connection)))
      throw new FicferryError(
        'The migration is not finished, so the export would lack stories; finish it with migrate first.',
      );
    const job = { connection, out, ...watch, beforeWriting: () => lock?.begin() };
    return { ...(await EXPORTERS[kind](job, options)), heldBack: await countHeldBack(connection) };
  });
  const memory = kind === 'site' ? memoryInFolder(out) : memoryInDatabase(db, out);
  const comebacks = lock ? await noteComebacks(db, memory, optOuts, new Set(storyIds)) : [];
  lock?.finish();
  return {
    kind,
    out,
    count,
    gaps,
    notes: [...optOuts.notes, ...notes, ...comebacks],
    ...(heldBack > 0 && { heldBack }),
    ...(optOuts.lines.length > 0 && { optOuts: optOuts.lines }),
  };
}
