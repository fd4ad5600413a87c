import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, posix, resolve } from 'node:path';
import { FicferryError } from '../support/errors.js';
import { isInsideArchive, openFolder } from './archive.js';
import type { SkippedEntry } from './packed/entry-writer.js';
import { gunzippedHead } from './packed/gunzip.js';
import { type Listing, listPacked } from './packed/list-packed.js';
import { packedKind, readFileHead, unsupportedKind } from './packed/packed-kind.js';
import { areOneFolder, isNamedAsPart, numberedAlike } from './packed/split-download.js';
import { type UnpackOptions, unpack, unpackingCache } from './packed/unpack.js';
import { type ArchiveView, type Layout, viewArchive } from './view.js';
import { isLitter } from './walk.js';

export interface BackupOptions extends UnpackOptions {
  ignore: string[];
  /** The backup's name when it was first migrated. */
  name?: string | undefined;
  /** The packed files that were opened then. Any that were opened apart stay apart, so that no path changes. */
  openedBefore?: string[] | undefined;
}

const DEEPEST_PACKING = 3;
const MOST_MOUNTS = 64;

/** What the operator gave, a folder or a file, with the packed files inside it that have been opened. */
export class Backup {
  /** The entries of opened files that could not become files, by their paths from the top. */
  readonly skipped: SkippedEntry[] = [];
  /** The size of each packed file that has been opened. */
  readonly opened = new Map<string, number>();
  /** How many parts of split downloads are known to be lacking. */
  lackingParts = 0;
  /** Where a packed file has one folder at its top: the folder that it was unpacked into, and the way from there. */
  wrapping: { folder: string; steps: string[] } | undefined;
  private readonly listings = new Map<string, Listing>();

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
    const { folder, skipped } = await unpack([{ realPath: path, name: basename(path) }], options);
    const { top, steps } = unwrapped(folder);
    const name = options.name ?? steps.at(-1) ?? basename(path).replace(/(?<=.)(?:\.tar)?\.\w+$/, '');
    const backup = new Backup(path, { ...layout, top, name }, options);
    backup.wrapping = { folder, steps };
    backup.lackingParts = partsBeside(path);
    for (const entry of skipped) backup.skipped.push({ ...entry, name: fromFolder(steps, entry.name) });
    return backup;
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

  isOpened(path: string): boolean {
    return this.opened.has(path);
  }

  /** The files in a packed file of the backup, which need not have been opened. */
  async list(path: string): Promise<Listing> {
    if (!this.listings.has(path)) this.listings.set(path, await listPacked(this.realPath(path), path, this.options));
    return this.listings.get(path) as Listing;
  }

  /** Where a file of the backup is on this host. */
  realPath(path: string): Buffer {
    const real = this.view().resolve(path);
    if (real === undefined)
      throw new FicferryError(`${path} is no longer in ${this.path}; run migrate again if the backup has changed.`);
    return Buffer.from(real, 'latin1');
  }

  /** Unpacks a file of the backup, which is then seen as a folder. */
  async mount(path: string): Promise<void> {
    if (this.isOpened(path)) return;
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
    const parts = await this.partsOf(path);
    const [first = path] = parts;
    const { folder, skipped } = await unpack(
      parts.map((name) => ({ realPath: this.realPath(name), name })),
      this.options,
    );
    for (const part of parts) this.opened.set(part, statSync(this.realPath(part)).size);
    this.layout.mounts.push([first, folder]);
    for (const entry of skipped) this.skipped.push({ ...entry, name: `${first}/${entry.name}` });
  }

  /** The file alone, or all the parts of the folder that it is a part of. */
  private async partsOf(path: string): Promise<string[]> {
    const view = this.view();
    const { dir, base } = posix.parse(path);
    const alike = numberedAlike(base, view.list(dir || '.'));
    const parts = alike.map(({ name }) => posix.join(dir, name));
    if (parts.length < 2 || parts.some((part) => !packedKind(view.head(part)))) return [path];
    if (parts.filter((part) => this.options.openedBefore?.includes(part)).length > 1) return [path];
    const contents: string[][] = [];
    for (const part of parts) contents.push((await this.list(part)).files.map(([name]) => name));
    if (!areOneFolder(base, contents)) return [path];
    if (isNamedAsPart(base)) this.lackingParts += Math.max(0, (alike.at(-1)?.number ?? 0) - alike.length);
    return parts;
  }
}

/** The other parts of a download, where just one was given. Only their names are looked at. */
function partsBeside(path: string): number {
  try {
    return isNamedAsPart(path) ? Math.max(0, numberedAlike(basename(path), readdirSync(dirname(path))).length - 1) : 0;
  } catch {
    return 0;
  }
}

/** A path from the top of a packed file, as seen from a folder in it. */
export function fromFolder(steps: string[], path: string): string {
  const names = path.replace(/^(?:\.?\/)+/, '').split('/');
  const parted = steps.findIndex((step, at) => step !== names[at]);
  const shared = parted < 0 ? steps.length : parted;
  return '../'.repeat(steps.length - shared) + names.slice(shared).join('/');
}

export function existingPath(given: string): string {
  const path = resolve(given);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory() && !stats?.isFile())
    throw new FicferryError(`There is no folder or file at ${path}; give the backup, or the folder that holds it.`);
  return path;
}

/** People pack the archive's folder, not what is in it. */
function unwrapped(folder: string): { top: string; steps: string[] } {
  const files = openFolder(folder);
  const steps: string[] = [];
  for (;;) {
    const path = steps.join('/') || '.';
    const [only, other] = files.entries(path).filter(({ name }) => !isLitter(name));
    if (only?.kind !== 'folder' || only.isLink || other || only.name === 'cgi-bin')
      return { top: Buffer.from(files.resolve(path) ?? '', 'latin1').toString(), steps };
    steps.push(only.name);
  }
}
