import { posix } from 'node:path';
import type { Archive } from './archive.js';

const SAMPLE = 60;
const DEEPEST = 4;
const MOST_FOLDERS = 2000;

/**
 * The folder in which most of a sample of the expected files are, whatever it has been renamed to. Each expected file
 * is given as the paths that it may have inside that folder. `usual` wins a tie, and is the answer if none is found.
 */
export function findFolder(archive: Archive, expected: string[][], usual: string): string {
  const step = Math.ceil(expected.length / SAMPLE);
  const sample = expected.filter((_, at) => at % step === 0);
  const score = (folder: string): number =>
    sample.filter((paths) => paths.some((path) => archive.kindOf(posix.join(folder, path)) === 'file')).length;
  let best = { folder: usual, score: score(usual) };
  const waiting = ['.'];
  for (const folder of waiting) {
    if (2 * best.score >= sample.length) break;
    const found = score(folder);
    if (found > best.score) best = { folder, score: found };
    if (folder.split('/').length >= DEEPEST || waiting.length > MOST_FOLDERS) continue;
    waiting.push(
      ...archive
        .list(folder)
        .slice(0, MOST_FOLDERS)
        .map((name) => posix.join(folder, name))
        .filter((path) => archive.kindOf(path) === 'folder'),
    );
  }
  return best.folder;
}
