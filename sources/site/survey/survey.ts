import { availableParallelism } from 'node:os';
import type { ArchiveFiles } from '../../../archive/archive.js';
import { fileKinds } from '../../../archive/kinds/file-kinds.js';
import { type FileKind, isReadable } from '../../../archive/kinds/kind.js';
import type { ArchiveView } from '../../../archive/view.js';
import { walkFiles } from '../../../archive/walk.js';
import { describeError } from '../../../support/errors.js';
import { ProcessPool } from '../../../support/process-pool.js';
import { globMatcher } from '../../../text/patterns.js';
import type { SourceContext } from '../../source.js';
import type { Line } from './line.js';
import { blankOutline, type Outline, outlineFile } from './outline.js';
import { type SurveyedFile, withTwins } from './text-copies.js';

const PAGES_A_BATCH = 32;
/** With fewer files than this, reading them here is quicker than starting processes. */
const FEWEST_FOR_PROCESSES = 150;
const DATA_NAME = /\.(?:m?js|json|xml|rss|atom)$/i;
/** Third-party scripts list no stories, and a blog has thousands of them. */
const LIBRARY = /(?:^|\/)(?:node_modules|wp-includes|wp-content|vendor)\/|[.-]min\.js$/i;

/** Stage 1: each file by itself. */
export interface Survey {
  /** Every file, pages or not, and what it is. */
  files: Map<string, FileKind>;
  outlines: Outline[];
}

const failed = (path: string, failure: string): Outline => ({ ...blankOutline(path, 'broken'), failure });

async function* outlineAll(files: SurveyedFile[], context: SourceContext): AsyncGenerator<Outline> {
  const { archive, settings, signal, workers } = context;
  if (files.length < FEWEST_FOR_PROCESSES) {
    for (const file of files) {
      try {
        yield outlineFile(file, archive as ArchiveFiles, settings);
      } catch (error) {
        yield failed(file.path, describeError(error));
      }
    }
    return;
  }
  using pool = new ProcessPool<SurveyedFile, Outline>({
    script: 'sources/site/survey/survey-process.js',
    setup: { layout: (archive as ArchiveView).layout, settings },
    size: workers || availableParallelism(),
    batchSize: PAGES_A_BATCH,
    signal,
  });
  for await (const outcome of pool.run(files))
    yield 'failure' in outcome ? failed(outcome.task.path, outcome.message) : outcome.result;
}

/** The words and links of a menu that every page has are kept in memory once. */
function shareMenus(lines: Line[], known: Map<string, Line>): void {
  for (const line of lines) {
    if (line.links.length === 0) continue;
    const key = `${line.text} ${line.links.map(({ href, start, end, isNext }) => [start, end, isNext, href])}`;
    const { text, links } = known.get(key) ?? line;
    if (links === line.links) known.set(key, line);
    Object.assign(line, { text, links });
  }
}

/** Outlines every file that may be a page or may name one, on all cores. */
export async function surveySite(context: SourceContext): Promise<Survey> {
  const kinds = fileKinds(context.archive);
  const files = new Map(Array.from(walkFiles(context.archive), (path) => [path, kinds.of(path)]));
  const isIncluded = globMatcher(context.settings.site.include);
  const isPage = (path: string, kind: FileKind): boolean =>
    isReadable(kind) || (kind.role === 'private' && isIncluded(path));
  const isData = (path: string, { role }: FileKind): boolean =>
    role === 'asset' && (DATA_NAME.test(path) || /\.html?$/i.test(path)) && !LIBRARY.test(path);
  const pages = [...files].flatMap(([path, kind]) => (isPage(path, kind) ? path : []));
  const data = [...files].flatMap(([path, kind]) => (isData(path, kind) ? { path, isData: true } : []));
  const outlines: Outline[] = [];
  const menus = new Map<string, Line>();
  for await (const outline of outlineAll([...withTwins(pages), ...data], context)) {
    shareMenus(outline.lines, menus);
    // Prints that come from another process are a view of its whole message, which they would keep in memory.
    outlines.push({ ...outline, prints: outline.prints.slice() });
  }
  return { files, outlines };
}
