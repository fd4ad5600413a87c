import { posix } from 'node:path';
import type { Archive, ArchiveFiles } from './archive.js';
import { isPictureName } from './file-names.js';

/** What operating systems, editors and mirroring tools leave among a site's files. */
const LEFT_BY_TOOLS =
  /(?:^|\/)(?:\._[^/]*|\.(?:DS_Store|git|svn|hg|listing)|__MACOSX|_vti_(?!pvt\/[^/]*\.pwd)\w+|hts-cache|hts-log\.txt|Thumbs\.db|desktop\.ini|WS_FTP\.LOG)(?:\/|$)/i;
const DEEPEST = 40;

export const isWorthless = (path: string): boolean => LEFT_BY_TOOLS.test(path);

/** A name that no source sees. */
export const isLitter = (name: string): boolean => name.startsWith('.') || isWorthless(name);

/** Where web hosts keep a site inside an account. */
export const isWebRoot = (name: string): boolean => /^(?:public_html|www|htdocs|httpdocs|wwwroot)$/i.test(name);

/** Every file under a folder, nearest first and in order of name. A folder that several links lead to comes once. */
export function* walkFiles(archive: Archive, top = '.'): Generator<string> {
  const visited = new Set([archive.resolve(top)]);
  const folders = [top];
  for (const folder of folders) {
    for (const { name, kind } of (archive as ArchiveFiles).entries(folder)) {
      if (isLitter(name)) continue;
      const path = folder === '.' ? name : `${folder}/${name}`;
      if (kind === 'file') yield path;
      else if (path.split('/').length <= DEEPEST && visited.size < visited.add(archive.resolve(path)).size)
        folders.push(path);
    }
  }
}

const others = new WeakMap<Archive, string[]>();

/** The files that are neither pages nor pictures: where an index or a dump would be. They are looked for once. */
export function otherFiles(archive: Archive): string[] {
  const known = others.get(archive);
  if (known) return known;
  const found: string[] = [];
  for (const path of walkFiles(archive))
    if (!/\.s?html?$|(?:^|\/)\d+\.txt$/i.test(path) && !isPictureName(path)) found.push(path);
  others.set(archive, found);
  return found;
}

export const filesNamed = (archive: Archive, name: string): string[] =>
  otherFiles(archive).filter((path) => posix.basename(path).toLowerCase() === name.toLowerCase());

/** The deepest folder that holds all of these. */
export function commonFolder(paths: string[]): string {
  const [first = [], ...others] = paths.map((path) => path.split('/'));
  const length = first.findIndex((part, at) => others.some((other) => other[at] !== part));
  return first.slice(0, length < 0 ? undefined : length).join('/') || '.';
}
