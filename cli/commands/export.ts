import { join } from 'node:path';
import { isInsideArchive } from '../../archive/archive.js';
import { exportBooks } from '../../exporters/books/books.js';
import { exportRedirects, type RedirectOptions } from '../../exporters/old-links/redirects.js';
import { exportOpenDoors } from '../../exporters/open-doors/open-doors.js';
import type { ExportJob, ExportResult } from '../../exporters/output.js';
import type { SelectionOptions } from '../../exporters/selection.js';
import { exportSite, type SiteOptions } from '../../exporters/site/export-site.js';
import { exportSql } from '../../exporters/sql/sql.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { isFinished, readOutstanding, readRun } from '../../store/ledger/run.js';
import { FicferryError } from '../../support/errors.js';
import { grouped, plural } from '../../text/terminal.js';
import { EXIT, type Invocation, shellWord } from '../invocation.js';
import { withLiveLine } from '../live-line.js';

export type ExportFlags = RedirectOptions & SelectionOptions & SiteOptions & { out: string };

interface Exporter {
  run(job: ExportJob, flags: ExportFlags): Promise<ExportResult>;
  nouns: [string, string];
  takes: (keyof ExportFlags)[];
}

const STORIES: Exporter['nouns'] = ['story', 'stories'];
const BOOK_FLAGS: Exporter['takes'] = ['story', 'author', 'exclude', 'redactEmails', 'redactAllEmails', 'workers'];
const EXPORTERS = {
  sql: { run: exportSql, nouns: ['row', 'rows'], takes: ['exclude'] },
  redirects: {
    run: exportRedirects,
    nouns: ['redirect', 'redirects'],
    takes: ['to', 'authorTo', 'seriesTo', 'from', 'format', 'exclude'],
  },
  'open-doors': { run: exportOpenDoors, nouns: STORIES, takes: ['exclude', 'redactEmails', 'redactAllEmails'] },
  html: { run: (job, flags) => exportBooks(job, 'html', flags), nouns: STORIES, takes: BOOK_FLAGS },
  epub: { run: (job, flags) => exportBooks(job, 'epub', flags), nouns: STORIES, takes: BOOK_FLAGS },
  site: {
    run: exportSite,
    nouns: STORIES,
    takes: ['exclude', 'redactEmails', 'redactAllEmails', 'workers', 'title', 'baseUrl', 'books', 'forwardingPages'],
  },
} satisfies Record<string, Exporter>;

export async function exportCommand(invocation: Invocation, kind: string, flags: ExportFlags): Promise<number> {
  const { run, nouns, takes }: Exporter = EXPORTERS[kind as keyof typeof EXPORTERS];
  const { out } = flags;
  // Ignoring --exclude in silence would publish what was meant to be left out.
  const stray = Object.keys(flags).find((flag) => flag !== 'out' && !takes.includes(flag as keyof ExportFlags));
  if (stray)
    throw new FicferryError(
      `export ${kind} does not take --${flags[stray as keyof ExportFlags] === false ? 'no-' : ''}${stray.replace(/[A-Z]/g, '-$&').toLowerCase()}; leave it out.`,
    );
  invocation.whenInterrupted = ['Interrupted. No half-written file was left; run the export again.'];

  const {
    count,
    notes,
    gaps = 0,
  } = await withLedger(invocation.serverOptions, {}, ({ db }) =>
    withLiveLine(invocation, (line) =>
      db.snapshot(async (connection) => {
        if (isInsideArchive((await readRun(connection)).spec.folder, out)) {
          throw new FicferryError(
            `${out} is inside the archive, which is never written to; give --out a place outside it.`,
          );
        }
        if (!isFinished(await readOutstanding(connection))) {
          throw new FicferryError(
            'The migration is not finished, so the export would lack stories; finish it with migrate first.',
          );
        }
        const onProgress = (done: number, total: number): void =>
          line.show(`${grouped(done)}/${plural(total, ...nouns)}`, done / total);
        return run({ connection, out, signal: invocation.signal, onProgress }, flags);
      }),
    ),
  );
  invocation.answer({ kind, out, count, gaps, notes }, () => [
    ...notes.map(({ code, message }) => `${code}: ${message}`),
    `Wrote ${plural(count, ...nouns)} to ${out}${notes.length > 0 ? `, with ${plural(notes.length, 'note')} above` : ''}.`,
    ...(gaps > 0
      ? [
          `${plural(gaps, 'work has', 'works have')} a missing chapter, which keeps its number; the failures command lists them.`,
        ]
      : []),
    ...(kind === 'site'
      ? [`Open ${join(out, 'index.html')} in a browser, or upload the whole folder to any host.`]
      : []),
    ...(kind === 'sql' || kind === 'open-doors'
      ? ['To load it into an empty database:', `  mariadb --max-allowed-packet=64M NAME < ${shellWord(out)}`]
      : []),
  ]);
  return EXIT.ok;
}
