import { closeSync, fsync, openSync, renameSync, rmSync, writeFileSync, writevSync } from 'node:fs';
import { promisify } from 'node:util';
import { sum } from '../../support/collections.js';
import { explained, partialOf } from '../output.js';

/** A file that gets its name only when it is whole, in a folder that exists. For writers of many files, so it blocks. */
export class WholeFile {
  private readonly partial: string;
  private descriptor: number | undefined;

  constructor(private readonly path: string) {
    this.partial = partialOf(path);
    this.descriptor = this.guarded(() => openSync(this.partial, 'w'));
  }

  write(pieces: Buffer[]): this {
    const descriptor = this.descriptor as number;
    this.guarded(() => {
      const written = writevSync(descriptor, pieces);
      // A disk that fills up cuts a write short, and only the next one says why.
      if (written < sum(pieces, ({ length }) => length))
        writeFileSync(descriptor, Buffer.concat(pieces).subarray(written));
    });
    return this;
  }

  finish(): void {
    this.guarded(() => {
      this.close();
      renameSync(this.partial, this.path);
    });
  }

  /** Waits for the disk first, so that not even a power cut leaves half a file. */
  async finishOnDisk(): Promise<void> {
    await promisify(fsync)(this.descriptor as number).catch((error: unknown) => {
      this.abandon();
      throw error;
    });
    this.finish();
  }

  abandon(): void {
    try {
      this.close();
      rmSync(this.partial, { force: true });
    } catch {
      // The error that led here is the one to report.
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }

  private guarded<Result>(act: () => Result): Result {
    try {
      return act();
    } catch (error) {
      this.abandon();
      throw explained(error, this.path);
    }
  }
}
