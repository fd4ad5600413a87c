import { availableParallelism } from 'node:os';
import type { ArchiveFiles } from '../../archive/archive.js';
import { isAssetName } from '../../archive/file-names.js';
import type { ArchiveView } from '../../archive/view.js';
import { walkFiles } from '../../archive/walk.js';
import { inPieces } from '../../support/collections.js';
import { inProcesses } from '../../support/process-pool.js';
import type { SourceContext } from '../source.js';
import type { Line } from './line.js';
import type { Outline } from './outline.js';
import { outlinePage } from './outline.js';
import { withTwins } from './text-copies.js';

const PAGES_A_TASK = 32;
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
): AsyncGenerator<Outline[]> {
  const tasks = inPieces(withTwins(paths), PAGES_A_TASK);
  const setup = { layout: (archive as ArchiveView).layout, settings };
  if (paths.length >= FEWEST_FOR_PROCESSES)
    return yield* inProcesses(
      { script: 'sources/site/survey-process.js', setup, size: workers || availableParallelism(), signal },
      tasks,
    );
  for (const task of tasks) yield task.map((file) => outlinePage(file, archive as ArchiveFiles, settings));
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
  for await (const some of outlineAll(
    paths.filter((path) => !isAssetName(path)),
    context,
  ))
    for (const outline of some) outlines.push({ ...outline, lines: outline.lines.map(shared) });
  return { paths, outlines };
}
