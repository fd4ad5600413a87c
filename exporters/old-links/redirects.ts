import { storiesWithGaps } from '../../store/reading/chapter-places.js';
import { countWithheld, oldAddresses } from '../../store/reading/old-addresses.js';
import { storiesMarked } from '../../store/reading/story-search.js';
import { countRows } from '../../store/reading/table-dump.js';
import { FicferryError } from '../../support/errors.js';
import { csvLine } from '../../text/csv.js';
import { plural } from '../../text/terminal.js';
import type { ExportNote } from '../export-note.js';
import { type OptOuts, readOptOuts } from '../opt-outs/opt-outs.js';
import { type ExportJob, type ExportResult, writeWhole } from '../output.js';
import { apacheRules } from './apache.js';
import { filled, readTargets, type TargetOptions, type Targets } from './destinations.js';
import { LinkTable } from './link-table.js';
import { nginxRules } from './nginx.js';
import { type OldPage, oldPages } from './old-pages.js';

export interface RedirectOptions extends TargetOptions {
  format?: 'csv' | 'nginx' | 'apache';
  /** The old site's address or folder, to put before relative addresses. */
  from?: string;
  exclude?: string | string[];
}

type Written = Pick<ExportResult, 'count' | 'notes'>;

const PIECE_BYTES = 64 * 1024;

async function writeCsv(job: ExportJob, target: string, { storyIds }: OptOuts): Promise<Written> {
  const total = await countRows(job.connection, 'legacy_urls');
  const heldBack = new Set(await storiesMarked(job.connection, 'heldBack'));
  let count = 0;
  async function* lines(): AsyncGenerator<string> {
    yield csvLine(['old', 'new']);
    for await (const page of oldAddresses(job.connection)) {
      const kept = page.filter(({ storyId }) => !storyIds.has(storyId) && !heldBack.has(storyId));
      yield kept.map(({ url, storyId, ordinal }) => csvLine([url, filled(target, { id: storyId, ordinal })])).join('');
      count += kept.length;
      job.onProgress(count, total);
    }
  }
  await writeWhole(job.out, lines(), job.signal);
  return { count, notes: [] };
}

async function* inPieces(lines: Iterable<string>): AsyncGenerator<Buffer> {
  let piece = '';
  for (const line of lines) {
    piece += line;
    if (piece.length < PIECE_BYTES) continue;
    yield Buffer.from(piece, 'latin1');
    piece = '';
  }
  yield Buffer.from(piece, 'latin1');
}

async function withheldNotes(job: ExportJob): Promise<ExportNote[]> {
  const count = await countWithheld(job.connection);
  const message = `${plural(count, 'work has', 'works have')} no rule, being for the old site’s members only. The CSV lists every address.`;
  return count > 0 ? [{ code: 'members-only', message }] : [];
}

async function writeRules(
  job: ExportJob,
  { format, from }: RedirectOptions,
  targets: Targets,
  optOuts: OptOuts,
): Promise<Written> {
  const total = await countRows(job.connection, 'legacy_urls');
  let done = 0;
  async function* pages(): AsyncGenerator<OldPage[]> {
    for await (const page of oldPages(job.connection, optOuts)) {
      done = Math.min(total, done + page.filter(({ isAlias }) => !isAlias).length);
      job.onProgress(done, total);
      yield page;
    }
  }
  const table = await LinkTable.of(pages(), from);
  const all = [...table.rules()];
  const rules = all.filter(({ destination }) => targets[destination.kind]);
  const scripts = [...table.scripts.values()];
  const lines = format === 'nginx' ? nginxRules(rules, scripts, targets) : apacheRules(rules, scripts, targets, table);
  await writeWhole(job.out, inPieces(lines), job.signal);
  const unplaced = [...new Set(all.map(({ destination }) => destination.kind))]
    .filter((kind) => !targets[kind])
    .map((kind) => ({
      code: 'no-target',
      message: `The old ${kind} pages have no rules; say where they are now with --${kind}-to.`,
    }));
  return { count: table.count, notes: [...table.notes, ...unplaced, ...(await withheldNotes(job))] };
}

export async function exportRedirects(job: ExportJob, options: RedirectOptions): Promise<ExportResult> {
  const { format = 'csv', from, authorTo, seriesTo } = options;
  const targets = readTargets(options);
  if (format === 'csv' && (from ?? authorTo ?? seriesTo) !== undefined)
    throw new FicferryError(
      '--from, --author-to and --series-to are for a server’s rules; add --format nginx or --format apache.',
    );
  if (from !== undefined && !/^(?:https?:\/\/[^/?#\s]+(?:\/[^?#]*)?|\/[^?#]*)$/i.test(from))
    throw new FicferryError(
      '--from must be the old site’s address or its folder, as in http://example.org/fic or /fic.',
    );
  const optOuts = await readOptOuts(job.connection, options.exclude);
  const { count, notes } = await (format === 'csv'
    ? writeCsv(job, targets.chapter, optOuts)
    : writeRules(job, options, targets, optOuts));
  const gaps = (await storiesWithGaps(job.connection)).filter((id) => !optOuts.storyIds.has(id)).length;
  return { count, gaps, notes, optOuts };
}
