import { statfsSync } from 'node:fs';
import { FicferryError } from '../../support/errors.js';
import { grouped } from '../../text/terminal.js';

const GIBIBYTE = 1024 ** 3;
/** Text packs to a tenth or so, and sparse databases to a hundredth. */
const MOST_GROWTH = 250;
const SPARE_DISK_BYTES = 16 * 1024 * 1024;
const DISK_CHECK_BYTES = 8 * 1024 * 1024;

export interface UnpackLimits {
  /** By default, 1 GiB or 250 times the packed size, whichever is more. */
  unpackedBytes?: number;
  unpackedEntries: number;
}

/** What one packed file, and all that is packed inside it, may unpack to. */
export class Allowance {
  bytes = 0;
  readonly mostBytes: number;
  private entries = 0;
  private checkedUpTo = 0;

  constructor(
    private readonly name: string,
    packedBytes: number,
    private readonly limits: UnpackLimits,
    /** Where it is unpacked to, if it is. */
    private readonly folder?: string,
  ) {
    this.mostBytes = limits.unpackedBytes ?? Math.max(GIBIBYTE, MOST_GROWTH * packedBytes);
  }

  /** Refuses at once what is known to be coming, and could not be taken. */
  expect(bytes: number, entries = 0): void {
    if (this.entries + entries > this.limits.unpackedEntries)
      throw new FicferryError(
        `${this.name} has more than ${grouped(this.limits.unpackedEntries)} entries; if it is a real backup, raise limits.unpackedEntries in the settings.`,
      );
    if (this.bytes + bytes > this.mostBytes)
      throw new FicferryError(
        `${this.name} unpacks to more than ${grouped(this.mostBytes)} bytes; if it is a real backup, raise limits.unpackedBytes in the settings.`,
      );
    if (!this.folder || this.bytes + bytes < this.checkedUpTo) return;
    this.checkedUpTo = this.bytes + DISK_CHECK_BYTES;
    const { bavail, bsize } = statfsSync(this.folder);
    if (bavail * bsize < bytes + SPARE_DISK_BYTES) throw noRoom(this.name, this.folder);
  }

  spend(bytes: number, entries = 0): void {
    this.expect(bytes, entries);
    this.bytes += bytes;
    this.entries += entries;
  }
}

export const noRoom = (name: string, folder: string): FicferryError =>
  new FicferryError(
    `The disk of ${folder} has too little room to unpack ${name}; free some, or set XDG_CACHE_HOME to a folder on another disk.`,
  );
