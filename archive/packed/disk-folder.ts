import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../support/errors.js';
import { looksLikeStandIn, type StandIns, standInName, writeStandIns } from '../names/stand-ins.js';

/** A file is known by its name on the disk, and a symbolic link that is yet to be made by its target. */
export type Child = DiskFolder | { file: string } | { target: string };

/** Whether every disk would keep a name as it is. `text` is its bytes read as UTF-8. */
const isPortable = (name: string, text: string): boolean =>
  name.length <= 255 &&
  !/[\p{Cc}\\\ufffd]|[. ]$/u.test(text) &&
  text === text.normalize('NFC') &&
  !looksLikeStandIn(text);

/** A folder that is being unpacked. No name in it takes another's place, whatever names the disk holds to be the same. */
export class DiskFolder {
  readonly children = new Map<string, Child>();
  private readonly folded = new Set<string>();
  private readonly standIns: StandIns = new Map();
  private serial = 0;

  constructor(
    readonly path: string,
    readonly parent?: DiskFolder,
  ) {}

  /** `make` must fail if its path exists. Gives the name that it had on the disk. */
  place(name: string, make: (path: string) => void): string {
    const text = Buffer.from(name, 'latin1').toString();
    const folded = text.toUpperCase();
    try {
      if (isPortable(name, text) && !this.folded.has(folded)) {
        make(join(this.path, text));
        this.folded.add(folded);
        return text;
      }
    } catch (error) {
      if (!/^(?:EEXIST|EILSEQ|EINVAL|ENAMETOOLONG)$/.test(errorCode(error))) throw error;
    }
    const standIn = standInName(++this.serial, name);
    make(join(this.path, standIn));
    this.standIns.set(standIn, name);
    return standIn;
  }

  /** Gives a name back, once its file has been moved away. */
  release(name: string, onDisk: string): void {
    this.children.delete(name);
    if (!this.standIns.delete(onDisk)) this.folded.delete(onDisk.toUpperCase());
  }

  addFolder(name: string): DiskFolder {
    const folder = new DiskFolder(join(this.path, this.place(name, mkdirSync)), this);
    this.children.set(name, folder);
    return folder;
  }

  finish(): void {
    if (this.standIns.size > 0) writeStandIns(this.path, this.standIns);
    for (const child of this.children.values()) if (child instanceof DiskFolder) child.finish();
  }
}
