import { closeSync, linkSync, mkdirSync, openSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { errorCode } from '../../support/errors.js';
import type { Allowance } from './allowance.js';

/** Writes a packed file's entries under one folder. It makes no symbolic link, so nothing can lead out of it. */
export class EntryWriter {
  /** Entries that were not written: those that would lie outside, devices, and links to nothing that is here. */
  skipped = 0;
  private readonly links: [path: string, target: string][] = [];

  constructor(
    readonly folder: string,
    readonly allowance: Allowance,
    readonly onProgress: () => void,
  ) {}

  async file(name: string, content: () => Promise<AsyncIterable<Buffer>> | AsyncIterable<Buffer>): Promise<void> {
    this.allowance.spend(0, 1);
    const path = this.place(name);
    const descriptor = path === undefined ? undefined : this.create(path);
    if (descriptor === undefined) this.skipped++;
    try {
      for await (const chunk of await content()) {
        this.allowance.spend(chunk.length);
        if (descriptor !== undefined) writeFileSync(descriptor, chunk);
        this.onProgress();
      }
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  }

  /** `target` is from the top of the packed file. */
  link(name: string, target: string): void {
    this.allowance.spend(0, 1);
    this.links.push([name, target]);
  }

  /** A link to a file becomes a second name for it. One to a folder adds nothing, since the folder is here itself. */
  finish(): void {
    for (const [name, target] of this.links) {
      const [path, original] = [this.place(name), target.startsWith('/') ? undefined : this.place(target)];
      try {
        if (!path || !original) this.skipped++;
        else if (statSync(original).isFile()) {
          mkdirSync(dirname(path), { recursive: true });
          linkSync(original, path);
        }
      } catch {
        this.skipped++;
      }
    }
  }

  private place(name: string): string | undefined {
    const parts = posix.normalize(name.replaceAll('\\', '/').replace(/^(?:[a-z]:)?\/+/i, '')).split('/');
    return parts.includes('..') || name.includes('\0') ? undefined : join(this.folder, ...parts);
  }

  private create(path: string): number | undefined {
    try {
      mkdirSync(dirname(path), { recursive: true });
      return openSync(path, 'w');
    } catch (error) {
      if (/^(?:EEXIST|EISDIR|ENOTDIR|ENAMETOOLONG)$/.test(errorCode(error))) return undefined;
      throw error;
    }
  }
}
