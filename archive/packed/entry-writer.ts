import {
  closeSync,
  constants,
  copyFileSync,
  existsSync,
  openSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { join, posix, relative } from 'node:path';
import { decodeName } from '../locate.js';
import { withRemark } from '../names/readings.js';
import type { Allowance } from './allowance.js';
import { type Child, DiskFolder } from './disk-folder.js';
import type { PackedEntry } from './entry.js';
import { readFileHead } from './packed-kind.js';

/** An entry that could not become a file. */
export interface SkippedEntry {
  name: string;
  bytes: number;
  reason: string;
}

const LEADS_NOWHERE = 'It is a link to nothing in the backup.';
const MOST_LINK_HOPS = 40;
/** Paths may have 1,024 bytes on macOS. */
const DEEPEST_PATH = process.platform === 'linux' ? 3800 : 750;
const LARGEST_COMPARED = 64 * 1024 * 1024;

const isSameFile = (a: string, b: string): boolean =>
  statSync(a).size === statSync(b).size &&
  statSync(a).size <= LARGEST_COMPARED &&
  readFileSync(a).equals(readFileSync(b));

/** Undefined for a name that climbs out. An absolute one is taken from the top, as tar takes it. */
function stepsOf(name: string): string[] | undefined {
  const steps = posix.normalize(name.replace(/^(?:[a-z]:)?\/+/i, '')).split('/');
  return steps.includes('..') || name.includes('\0') ? undefined : steps.filter((step) => step !== '' && step !== '.');
}

/**
 * Writes a packed file's entries under one folder, and loses none to another of the same name. Symbolic links are made
 * last, and only to entries, so nothing can lead out of the folder.
 */
export class EntryWriter {
  readonly skipped: SkippedEntry[] = [];
  private readonly top: DiskFolder;
  /** How many other names each name has been given. */
  private readonly remarks = new Map<string, number>();
  private readonly links: { path: string; folder: DiskFolder; name: string; link: { target: string } }[] = [];

  constructor(
    folder: string,
    private readonly allowance: Allowance,
    private readonly onProgress: () => void,
  ) {
    this.top = new DiskFolder(folder);
  }

  async write(entry: PackedEntry): Promise<void> {
    this.allowance.spend(0, 1);
    this.onProgress();
    const steps = stepsOf(entry.name);
    if (entry.type === 'folder') return void (steps && this.folderAt(steps));
    const name = steps?.pop();
    const folder = steps && name !== undefined ? this.folderAt(steps) : undefined;
    const bytes = entry.type === 'file' ? entry.size : 0;
    if (!folder || name === undefined)
      this.skip(entry.name, 'Its name leads outside the backup, or is too long.', bytes);
    else if (entry.type === 'file') await this.writeFile(folder, name, entry);
    else if (entry.type === 'hard-link') this.copy(folder, name, entry);
    else if (entry.type === 'symbolic-link') this.noteLink(folder, name, entry);
    else this.skip(entry.name, 'It is a device or a pipe, not a file.');
  }

  finish(): void {
    for (const { path, folder, name, link } of this.links) {
      const found = this.follow(folder, link.target, { hops: 0 });
      if (folder.children.get(name) !== link) this.skip(path, 'It is a link, and another entry has its name.');
      else if (!found) this.skip(path, LEADS_NOWHERE);
      else folder.place(name, (at) => symlinkSync(relative(folder.path, found.path) || '.', at));
    }
    this.top.finish();
  }

  private skip(name: string, reason: string, bytes = 0): void {
    this.skipped.push({ name: decodeName(Buffer.from(name, 'latin1')), bytes, reason });
  }

  private folderAt(steps: string[]): DiskFolder | undefined {
    let folder = this.top;
    for (const name of steps) {
      const child = folder.children.get(name);
      if (child instanceof DiskFolder) folder = child;
      else if (Buffer.byteLength(folder.path) > DEEPEST_PATH - 255) return undefined;
      else {
        this.moveAside(folder, name, 'file');
        folder = folder.addFolder(name);
      }
    }
    return folder;
  }

  private async writeFile(
    folder: DiskFolder,
    name: string,
    { size, content }: PackedEntry & { type: 'file' },
  ): Promise<void> {
    this.allowance.expect(size);
    let descriptor = -1;
    const settle = this.create(folder, name, (path) => {
      descriptor = openSync(path, 'wx');
    });
    try {
      for await (const chunk of content()) {
        this.allowance.spend(chunk.length);
        writeFileSync(descriptor, chunk);
        this.onProgress();
      }
    } finally {
      closeSync(descriptor);
    }
    settle();
  }

  private copy(folder: DiskFolder, name: string, entry: { name: string; target: string }): void {
    const { dir, base } = posix.parse(entry.target.replace(/^\/+/, ''));
    const home = this.follow(this.top, dir, { hops: 0 });
    const original = home instanceof DiskFolder ? home.children.get(base) : undefined;
    const found = home && original && 'file' in original ? { path: join(home.path, original.file) } : undefined;
    const own = folder.children.get(name);
    if (original && 'target' in original) this.noteLink(folder, name, { ...entry, ...original });
    else if (!found) this.skip(entry.name, LEADS_NOWHERE);
    // tar makes a file that it is given twice a link to itself.
    else if (!(own && 'file' in own && join(folder.path, own.file) === found.path)) {
      this.allowance.spend(statSync(found.path).size);
      this.create(folder, name, (path) => copyFileSync(found.path, path, constants.COPYFILE_EXCL))();
    }
  }

  private noteLink(folder: DiskFolder, name: string, { name: path, target }: { name: string; target: string }): void {
    const link = { target };
    this.links.push({ path, folder, name, link });
    if (folder.children.get(name) instanceof DiskFolder) return;
    this.moveAside(folder, name, 'earlier copy');
    folder.children.set(name, link);
  }

  /** Makes a file. The function that it gives is to be called once the file has its bytes. */
  private create(folder: DiskFolder, name: string, make: (path: string) => void): () => void {
    if (folder.children.get(name) instanceof DiskFolder) {
      const spare = this.freeName(folder, `${name}.new`, 'file');
      folder.children.set(spare, { file: folder.place(spare, make) });
      return () => this.moveAside(folder, spare, 'file', name);
    }
    // As with tar, the last of a name is the file. An earlier one stays beside it, unless it is the same.
    const earlier = this.moveAside(folder, name, 'earlier copy');
    const file = folder.place(name, make);
    folder.children.set(name, { file });
    return () => {
      if (!earlier || !isSameFile(join(folder.path, earlier.file), join(folder.path, file))) return;
      unlinkSync(join(folder.path, earlier.file));
      folder.release(earlier.name, earlier.file);
    };
  }

  /** Frees a name that a file has. A page `kite` that gives way to a folder becomes `kite.html`, as in a mirror. */
  private moveAside(
    folder: DiskFolder,
    name: string,
    remark: string,
    wanted = name,
  ): { name: string; file: string } | undefined {
    const child = folder.children.get(name);
    if (!child || !('file' in child)) return undefined;
    const from = join(folder.path, child.file);
    folder.release(name, child.file);
    const isPage = remark === 'file' && /<(?:html|body|p)\b/i.test(readFileHead(from).toString('latin1'));
    const moved = this.freeName(folder, isPage ? `${wanted}.html` : wanted, remark, name);
    const file = folder.place(moved, (path) => {
      if (path !== from && existsSync(path)) throw Object.assign(new Error('taken'), { code: 'EEXIST' });
      renameSync(from, path);
    });
    folder.children.set(moved, { file });
    return { name: moved, file };
  }

  private freeName(folder: DiskFolder, wanted: string, remark: string, avoided?: string): string {
    let name = wanted;
    while (folder.children.has(name) || name === avoided) {
      const count = (this.remarks.get(`${folder.path}/${wanted}`) ?? 0) + 1;
      this.remarks.set(`${folder.path}/${wanted}`, count);
      name = withRemark(wanted, count === 1 ? remark : `${remark} ${count}`);
    }
    return name;
  }

  /** Where a link's target is on the disk, by the entries alone. */
  private follow(from: DiskFolder, target: string, tally: { hops: number }): { path: string } | undefined {
    if (target.startsWith('/') || ++tally.hops > MOST_LINK_HOPS) return undefined;
    let at: { path: string } | undefined = from;
    for (const step of target.split('/').filter((name) => name !== '' && name !== '.')) {
      if (!(at instanceof DiskFolder)) return undefined;
      const child: Child | undefined = step === '..' ? at.parent : at.children.get(step);
      if (!child || child instanceof DiskFolder) at = child;
      else at = 'file' in child ? { path: join(at.path, child.file) } : this.follow(at, child.target, tally);
    }
    return at;
  }
}
