import { posix } from 'node:path';
import type { Archive } from '../../archive/archive.js';
import { isPageName } from '../../archive/file-names.js';
import { readableFiles } from '../../archive/kinds/file-kinds.js';
import type { ArchiveView } from '../../archive/view.js';
import { commonFolder, isWebRoot, walkFiles } from '../../archive/walk.js';
import { commonest } from '../../support/collections.js';
import type { Source } from '../source.js';
import { parseSitePage } from './cuts/page.js';
import { reasoningOn } from './explain.js';
import { readSite } from './read-site.js';
import { siteRecords } from './records.js';

/** In a hosting account's backup, or a packed file inside a folder, the site starts below the top. */
function findRoot(archive: Archive): string {
  const pages = [...walkFiles(archive)].filter(isPageName);
  if (pages.some((path) => !path.includes('/') && /\.s?html?$/i.test(path))) return '.';
  const mounts = (archive as ArchiveView).layout.mounts.map(([path]) => path);
  const roots = pages.map((path) => {
    const parts = path.split('/');
    const depth = parts.slice(0, -1).findIndex(isWebRoot) + 1;
    return depth > 0 ? parts.slice(0, depth).join('/') : mounts.findLast((mount) => path.startsWith(`${mount}/`));
  });
  const root = commonest(roots);
  const inside = pages.filter((_, at) => roots[at] === root);
  if (!root || inside.length < 0.8 * pages.length) return '.';
  return mounts.includes(root) ? commonFolder(inside.map((path) => posix.dirname(path))) : root;
}

export const source: Source = {
  name: 'site',
  looksFor: 'web pages or text files',
  optionNames: ['siteUrl'],
  detect(archive) {
    for (const { path, kind } of readableFiles(archive))
      if (isPageName(path) || (kind.role === 'page' && !kind.needsLink)) return true;
    return false;
  },
  isLastResort: true,
  isStoryFile: isPageName,
  findRoot,
  records: siteRecords,
  explain: async (path, context) => reasoningOn(path, await readSite(context)),
  parse: parseSitePage,
};
