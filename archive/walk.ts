import { posix } from 'node:path';
import type { Archive } from './archive.js';

/** What operating systems, editors and mirroring tools leave among a site's files. */
const LITTER = /^(?:\..*|__MACOSX|_vti_\w+|hts-cache|hts-log\.txt|Thumbs\.db|desktop\.ini|WS_FTP\.LOG)$/i;
const DEEPEST = 40;

export const isLitter = (name: string): boolean => LITTER.test(name);

/** Every file under a folder, nearest first and in order of name. A folder that links lead to comes once. */
export function* walkFiles(archive: Archive, top = '.'): Generator<string> {
  const visited = new Set([archive.resolve(top)]);
  const folders = [top];
  for (const folder of folders) {
    for (const name of archive.list(folder)) {
      if (isLitter(name)) continue;
      const path = posix.join(folder, name);
      const kind = archive.kindOf(path);
      if (kind === 'file') yield path;
      if (kind !== 'folder' || visited.has(archive.resolve(path)) || path.split('/').length > DEEPEST) continue;
      visited.add(archive.resolve(path));
      folders.push(path);
    }
  }
}
