import { join, posix } from 'node:path';
import { globMatcher } from '../text/patterns.js';
import type { ArchiveFiles } from './archive.js';
import { openFolder } from './archive.js';

/** Where an archive's files are on this host. It is plain JSON, so that another process can open the same view. */
export interface Layout {
  /** The folder that was given, or that the given file was unpacked into or lies in. */
  top: string;
  /** Where a bare file was given: the only name in `top` that may be read. */
  only?: string;
  /** Packed files that are seen as folders, by their paths from `top`, with where each was unpacked. */
  mounts: [path: string, folder: string][];
  /** The archive's own folder, from `top`. */
  root: string;
  /** Globs of paths from `top` that are not to be seen. */
  ignore: string[];
  name: string;
}

export interface ArchiveView extends ArchiveFiles {
  layout: Layout;
}

/** A glob of the `ignore` setting names a file, or a folder with all that is in it. */
export const ignoredBy = (globs: string[]): ((path: string) => boolean) =>
  globMatcher(globs.flatMap((glob) => [glob.replace(/\/$/, ''), `${glob.replace(/\/$/, '')}/*`]));

/** The archive as one tree, whatever it came packed in. */
export function viewArchive(layout: Layout): ArchiveView {
  const { top, only, root, ignore, name } = layout;
  const base = openFolder(top);
  if (!only && root === '.' && layout.mounts.length + ignore.length === 0) return { ...base, name, layout };
  const mounts = layout.mounts
    .map(([path, folder]) => ({ path, files: openFolder(folder) }))
    .sort((a, b) => b.path.length - a.path.length);
  const isIgnored = ignoredBy(ignore);
  const isHidden = (path: string): boolean =>
    path !== '.' && (isIgnored(path) || (only !== undefined && path !== only));

  function route(given: string): [ArchiveFiles, string] {
    const normal = posix.normalize(given);
    if (/^(?:\.\.(?:\/|$)|\/)/.test(normal)) return [base, '..'];
    const path = posix.join(root, normal).replace(/(?<=.)\/$/, '');
    if (isHidden(path)) return [base, `${path}/(not read)`];
    const mount = mounts.find((each) => path === each.path || path.startsWith(`${each.path}/`));
    return mount ? [mount.files, path.slice(mount.path.length + 1) || '.'] : [base, path];
  }
  const routed =
    <Rest extends unknown[], Result>(method: (files: ArchiveFiles) => (path: string, ...rest: Rest) => Result) =>
    (given: string, ...rest: Rest): Result => {
      const [files, path] = route(given);
      return method(files)(path, ...rest);
    };
  const fromTop = (folder: string, child: string): string => posix.join(root, folder, child);
  const allEntries: ArchiveFiles['allEntries'] = (folder) =>
    routed((files) => files.allEntries)(folder)
      .filter((entry) => !isHidden(fromTop(folder, entry.name)))
      .map((entry) =>
        mounts.some(({ path }) => path === fromTop(folder, entry.name)) ? { name: entry.name, kind: 'folder' } : entry,
      );

  return {
    layout,
    name,
    root: join(top, root),
    kindOf: routed((files) => files.kindOf),
    resolve: routed((files) => files.resolve),
    read: routed((files) => files.read),
    stream: routed((files) => files.stream),
    open: routed((files) => files.open),
    head: routed((files) => files.head),
    inspect: routed((files) => files.inspect),
    readFile: routed((files) => files.readFile),
    list: (folder) => routed((files) => files.list)(folder).filter((child) => !isHidden(fromTop(folder, child))),
    allEntries,
    entries: (folder) => allEntries(folder).filter((entry) => entry.kind !== undefined),
    forget() {
      for (const files of [base, ...mounts.map((mount) => mount.files)]) files.forget();
    },
  };
}
