import { join } from 'node:path';
import { type ExportKind, type ExportOptions, exportArchive } from '../../operations/export.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { FicferryError } from '../../support/errors.js';
import { grouped, plural } from '../../text/terminal.js';
import { EXIT, type Invocation, shellWord } from '../invocation.js';
import { withLiveLine } from '../live-line.js';
import { optOutLines } from './opt-outs.js';

export type ExportFlags = ExportOptions;

interface Exporter {
  nouns: [string, string];
  takes: (keyof ExportFlags)[];
}

const STORIES: Exporter['nouns'] = ['story', 'stories'];
const BOOK_FLAGS: Exporter['takes'] = ['story', 'author', 'exclude', 'redactEmails', 'redactAllEmails', 'workers'];
const EXPORTERS = {
  sql: { nouns: ['row', 'rows'], takes: ['exclude'] },
  redirects: {
    nouns: ['redirect', 'redirects'],
    takes: ['to', 'authorTo', 'seriesTo', 'from', 'format', 'exclude'],
  },
  'open-doors': { nouns: STORIES, takes: ['exclude', 'redactEmails', 'redactAllEmails'] },
  html: { nouns: STORIES, takes: BOOK_FLAGS },
  epub: { nouns: STORIES, takes: BOOK_FLAGS },
  site: {
    nouns: STORIES,
    takes: ['exclude', 'redactEmails', 'redactAllEmails', 'workers', 'title', 'baseUrl', 'books', 'forwardingPages'],
  },
} satisfies Record<ExportKind, Exporter>;

export async function exportCommand(invocation: Invocation, kind: string, flags: ExportFlags): Promise<number> {
  const { nouns, takes }: Exporter = EXPORTERS[kind as ExportKind];
  const { out } = flags;
  // Ignoring --exclude in silence would publish what was meant to be left out.
  const stray = Object.keys(flags).find((flag) => flag !== 'out' && !takes.includes(flag as keyof ExportFlags));
  if (stray)
    throw new FicferryError(
      `export ${kind} does not take --${flags[stray as keyof ExportFlags] === false ? 'no-' : ''}${stray.replace(/[A-Z]/g, '-$&').toLowerCase()}; leave it out.`,
    );
  invocation.whenInterrupted = ['Interrupted. No half-written file was left; run the export again.'];

  const report = await withLedger(invocation.serverOptions, {}, ({ db }) =>
    withLiveLine(invocation, (line) =>
      exportArchive(db, kind as ExportKind, flags, {
        signal: invocation.signal,
        onProgress: (done, total) => line.show(`${grouped(done)}/${plural(total, ...nouns)}`, done / total),
      }),
    ),
  );
  const { count, gaps, notes, heldBack } = report;
  invocation.answer(report, () => [
    ...optOutLines(report.optOuts),
    ...notes.map(({ code, message }) => `${code}: ${message}`),
    `Wrote ${plural(count, ...nouns)} to ${out}${notes.length > 0 ? `, with ${plural(notes.length, 'note')} above` : ''}.`,
    ...(gaps > 0
      ? [
          `${plural(gaps, 'work has', 'works have')} a missing chapter, which keeps its number; the failures command lists them.`,
        ]
      : []),
    ...(heldBack
      ? [
          `${plural(heldBack, 'work is', 'works are')} held back, and ${kind === 'sql' ? 'in the dump as unpublished' : 'not in this export'}; the warnings command says why.`,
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
