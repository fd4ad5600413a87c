import { availableParallelism } from 'node:os';
import type { ArchiveFiles } from '../../../archive/archive.js';
import { isAssetName } from '../../../archive/file-names.js';
import type { ArchiveView } from '../../../archive/view.js';
import { walkFiles } from '../../../archive/walk.js';
import { FicferryError } from '../../../support/errors.js';
import { ProcessPool } from '../../../support/process-pool.js';
import type { SourceContext } from '../../source.js';
import type { Line } from './line.js';
import type { Outline } from './outline.js';
import { outlinePage } from './outline.js';
import { type SurveyedFile, withTwins } from './text-copies.js';

const PAGES_A_BATCH = 32;
/** Fewer pages are read sooner than a process starts. */
const FEWEST_FOR_PROCESSES = 150;

export interface Survey {
  /** Every file, pages or not. */
  paths: string[];
  outlines: Outline[];
}

async function* outlineAll(
  paths: string[],
  { archive, settings, signal, workers }: SourceContext,
): AsyncGenerator<Outline> {
  const files = withTwins(paths);
  if (paths.length < FEWEST_FOR_PROCESSES) {
    for (const file of files) yield outlinePage(file, archive as ArchiveFiles, settings);
    return;
  }
  using pool = new ProcessPool<SurveyedFile, Outline>({
    script: 'sources/site/survey/survey-process.js',
    setup: { layout: (archive as ArchiveView).layout, settings },
    size: workers || availableParallelism(),
    batchSize: PAGES_A_BATCH,
    signal,
  });
  for await (const outcome of pool.run(files)) {
    if ('failure' in outcome) throw new FicferryError(`${outcome.task.path}: ${outcome.message}`);
    yield outcome.result;
  }
}

/** Reads every file that may be a page, on all cores. */
export async function surveySite(context: SourceContext): Promise<Survey> {
  const paths = [...walkFiles(context.archive)];
  const outlines: Outline[] = [];
  // A menu that every page has is kept once.
  const known = new Map<string, Line>();
  const shared = (line: Line): Line => {
    if (line.links.length === 0 || line.words > 12) return line;
    const key = `${line.gap} ${line.column} ${line.size} ${line.indent} ${line.isNumbered} ${line.isLandmark} ${line.signature} ${line.text} ${line.links.map(({ href, start }) => start + href)}`;
    if (!known.has(key)) known.set(key, line);
    return known.get(key) ?? line;
  };
  for await (const outline of outlineAll(
    paths.filter((path) => !isAssetName(path)),
    context,
  ))
    outlines.push({ ...outline, lines: outline.lines.map(shared) });
  return { paths, outlines };
}
