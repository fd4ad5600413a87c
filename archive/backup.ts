import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { FicferryError } from '../support/errors.js';
import { isInsideArchive } from './archive.js';
import { gunzippedHead, packedKind, unsupportedKind } from './packed/packed-kind.js';
import type { UnpackOptions } from './packed/unpack.js';
import { readFileHead, unpack, unpackingCache } from './packed/unpack.js';
import type { ArchiveView, Layout } from './view.js';
import { viewArchive } from './view.js';
import { isLitter } from './walk.js';

export interface BackupOptions extends UnpackOptions {
  ignore: string[];
  /** The backup's name when it was first migrated. */
  name?: string | undefined;
}

const DEEPEST_PACKING = 3;
const MOST_MOUNTS = 64;

/** What the operator gave, a folder or a file, with the packed files inside it that have been opened. */
export class Backup {
  /** How many entries of packed files were not unpacked. */
  skipped = 0;

  private constructor(
    readonly path: string,
    private readonly layout: Layout,
    private readonly options: BackupOptions,
  ) {}

  static async open(given: string, options: BackupOptions): Promise<Backup> {
    const path = existingPath(given);
    const layout: Layout = {
      top: path,
      mounts: [],
      root: '.',
      ignore: options.ignore,
      name: options.name ?? basename(path),
    };
    if (statSync(path).isDirectory()) return new Backup(path, layout, options);
    const head = readFileHead(path);
    const unsupported = unsupportedKind(head);
    if (unsupported)
      throw new FicferryError(
        `${path} is a ${unsupported} file, which ficferry cannot unpack; unpack it, and give the folder.`,
      );
    // A gzipped dump is read as it is.
    if (!packedKind(head) || (packedKind(head) === 'gzip' && !packedKind(gunzippedHead(head)))) {
      const real = realpathSync(path);
      return new Backup(path, { ...layout, top: dirname(real), only: basename(real) }, options);
    }
    const { folder, skipped } = await unpack(path, basename(path), options);
    const top = unwrapped(folder);
    const name =
      options.name ?? (top === folder ? basename(path).replace(/(?<=.)(?:\.tar)?\.\w+$/, '') : basename(top));
    return Object.assign(new Backup(path, { ...layout, top, name }, options), { skipped });
  }

  get isFolder(): boolean {
    return this.layout.top === this.path;
  }

  get mounted(): string[] {
    return this.layout.mounts.map(([path]) => path);
  }

  view(root = '.'): ArchiveView {
    return viewArchive({ ...this.layout, mounts: [...this.layout.mounts], root });
  }

  /** Where a file of the backup is on this host. */
  realPath(path: string): string {
    const real = this.view().resolve(path);
    if (real === undefined)
      throw new FicferryError(`${path} is no longer in ${this.path}; run migrate again if the backup has changed.`);
    return Buffer.from(real, 'latin1').toString();
  }

  /** Unpacks a file of the backup, which is then seen as a folder. */
  async mount(path: string): Promise<void> {
    const depth = this.mounted.filter((outer) => path.startsWith(`${outer}/`)).length + Number(!this.isFolder) + 1;
    if (depth > DEEPEST_PACKING)
      throw new FicferryError(
        `${path} is packed more than ${DEEPEST_PACKING} times over; if it is a real backup, unpack it and give the folder.`,
      );
    if (this.layout.mounts.length >= MOST_MOUNTS)
      throw new FicferryError(
        `${this.path} holds more than ${MOST_MOUNTS} packed files that may be the archive; give the one that is, or list the others under "ignore" in the settings.`,
      );
    if (this.isFolder && isInsideArchive(this.path, unpackingCache()))
      throw new FicferryError(
        `${path} would be unpacked into ${unpackingCache()}, inside the archive; set XDG_CACHE_HOME to a folder outside it.`,
      );
    const { folder, skipped } = await unpack(this.realPath(path), path, this.options);
    this.layout.mounts.push([path, folder]);
    this.skipped += skipped;
  }
}

export function existingPath(given: string): string {
  const path = resolve(given);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory() && !stats?.isFile())
    throw new FicferryError(`There is no folder or file at ${path}; give the backup, or the folder that holds it.`);
  return path;
}

/** People pack the archive's folder, not what is in it. */
function unwrapped(folder: string): string {
  const [only, other] = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !isLitter(name));
  return only?.isDirectory() && !other && only.name !== 'cgi-bin' ? unwrapped(join(folder, only.name)) : folder;
}
