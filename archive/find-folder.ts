import { posix } from 'node:path';
import { best, groupBy } from '../support/collections.js';
import { FicferryError } from '../support/errors.js';
import type { Archive } from './archive.js';
import { walkFiles } from './walk.js';

const SAMPLE = 60;
const MOST_NAMESAKES = 50;
/** A folder with this share of the best one's files fits about as well. */
const RIVAL_SHARE = 0.8;

/** The folders under which any sampled file is, from one walk of the archive. */
function foldersHolding(archive: Archive, sample: string[][]): Set<string> {
  const wanted = groupBy(
    sample.flat().map((path) => posix.normalize(path).toLowerCase()),
    (path) => posix.basename(path),
  );
  const folders = new Set<string>();
  for (const path of walkFiles(archive)) {
    const lower = path.toLowerCase();
    for (const ending of wanted.get(lower.slice(lower.lastIndexOf('/') + 1)) ?? [])
      if (`/${lower}`.endsWith(`/${ending}`)) folders.add(path.slice(0, -ending.length - 1) || '.');
    if (folders.size > MOST_NAMESAKES) break;
  }
  return folders;
}

/**
 * The folder in which most of a sample of the expected files are, whatever it has been renamed to. Each expected file
 * is given as the paths that it may have inside that folder. Undefined if no folder has any.
 */
export function findFolder(archive: Archive, expected: string[][], setting: string): string | undefined {
  const step = Math.ceil(expected.length / SAMPLE);
  // The newest are the ones that a stale copy lacks.
  const sample = expected.toReversed().filter((_, at) => at % step === 0);
  const found = (folder: string): (string | undefined)[] =>
    sample.map((paths) =>
      paths.map((path) => posix.join(folder, path)).find((path) => archive.kindOf(path) === 'file'),
    );
  const scored = [...foldersHolding(archive, sample)].map((folder) => ({
    folder,
    score: found(folder).filter(Boolean).length,
  }));
  const leader = best(scored, ({ score }) => score);
  if (!leader?.score) return undefined;
  const rivals = scored.filter(({ score }) => score >= RIVAL_SHARE * leader.score).map(({ folder }) => folder);
  if (rivals.length === 1) return leader.folder;
  throw new FicferryError(`The story files are in more than one folder (${rivals.join(', ')}); ${setting}.`);
}

export const CHOOSE_STORIES_FOLDER = 'name the right one as options.storiesFolder in a settings file';
