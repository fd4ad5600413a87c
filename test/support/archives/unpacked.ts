import { Backup } from '../../../archive/backup.js';
import { DEFAULT_SETTINGS } from '../../../settings/default-settings.js';
import { scratchFolder } from '../files.js';

process.env.XDG_CACHE_HOME = scratchFolder();

export const open = (path: string, openedBefore?: string[]) => Backup.open(path, { ...DEFAULT_SETTINGS, openedBefore });
/** All that a source can learn of a backup: each name, what it is, and its bytes. */
export function treeOf(view, folder = '.', depth = 0) {
  return view.entries(folder).flatMap(({ name, kind, isLink }) => {
    const path = folder === '.' ? name : `${folder}/${name}`;
    if (kind === 'file') return [[path, view.read(path).toString('latin1')]];
    return [[`${path}/`, isLink ? 'link' : ''], ...(depth < 4 ? treeOf(view, path, depth + 1) : [])];
  });
}
export const contentsOf = async (path: string) => Object.fromEntries(treeOf((await open(path)).view()));
