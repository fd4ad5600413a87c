import { type Dirent, mkdirSync, readdirSync, readFileSync, rmdirSync, unlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { errorCode, FicferryError } from '../../support/errors.js';
import { explained, makeFolder, writeWhole } from '../output.js';
import { WholeFile } from '../stories/whole-file.js';

/** Lists the files that the last export wrote. No other file is ever replaced or removed. */
const MANIFEST = '.ficferry-files';
const MANIFEST_HEAD = '# Written by ficferry export site, which replaces or removes these files and no others.';
/** What a killed export leaves. */
const PARTIAL = /^\..+\.\d+\.partial$/;

function* foldersAbove(path: string): Generator<string> {
  for (let end = path.lastIndexOf('/'); end > 0; end = path.lastIndexOf('/', end - 1)) yield path.slice(0, end);
}

export function writeSiteFile(out: string, path: string, content: Buffer[]): void {
  const file = join(out, path);
  try {
    mkdirSync(dirname(file), { recursive: true });
  } catch (error) {
    throw explained(error, file);
  }
  new WholeFile(file).write(content).finish();
}

function readManifest(out: string): string[] {
  try {
    const [head, ...paths] = readFileSync(join(out, MANIFEST), 'utf8')
      .replace(/^\ufeff/, '')
      .split(/\r?\n/);
    if (head === MANIFEST_HEAD) return paths;
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return [];
  }
  throw new FicferryError(
    `${join(out, MANIFEST)} cannot be read as the list of an earlier export; give --out a new folder.`,
  );
}

/** The site's folder as it was found, and what this export is to write in it. */
export class SiteFolder {
  private readonly planned = new Set<string>();
  /** Files of the last export that are still there. */
  private readonly earlier = new Set<string>();
  /** In lower case, since many disks ignore it: the files and links that are not ours. */
  private readonly foreign = new Set<string>();
  private readonly folders = new Set<string>();
  private readonly plannedInLowerCase = new Set<string>();

  /** Only what is found by walking the folder counts, so neither a changed list nor a link can lead out of it. */
  constructor(private readonly out: string) {
    makeFolder(out);
    const listed = new Set(readManifest(out));
    const walk = (folder: string): void => {
      const entries = this.entriesOf(folder);
      for (const entry of entries) {
        const path = folder + entry.name;
        if (entry.isDirectory()) {
          this.folders.add(path.toLowerCase());
          if (!entry.name.startsWith('.')) walk(`${path}/`);
        } else if (entry.isFile() && (listed.has(path) || (listed.size > 0 && PARTIAL.test(entry.name))))
          this.earlier.add(path);
        else this.foreign.add(path.toLowerCase());
      }
    };
    walk('');
  }

  /** Whether the operator or this export has a file there. */
  hasFile(path: string): boolean {
    const lower = path.toLowerCase();
    return this.foreign.has(lower) || this.plannedInLowerCase.has(lower);
  }

  /** Whether a further file can have this path. */
  isFree(path: string): boolean {
    return !/\p{Cc}/u.test(path) && !this.hasFile(path) && this.obstacleTo(path) === undefined;
  }

  plan(path: string): void {
    const obstacle = this.obstacleTo(path);
    if (obstacle !== undefined)
      throw new FicferryError(
        `${join(this.out, obstacle)} is in the site’s way, and no export wrote it; move it, or give --out another folder.`,
      );
    this.planned.add(path);
    this.plannedInLowerCase.add(path.toLowerCase());
  }

  /** Removes what is no longer part of the site, then records what is about to be: an export cut short loses track of nothing. */
  async begin(signal: AbortSignal): Promise<void> {
    this.remove([...this.earlier].filter((path) => !this.planned.has(path)));
    await this.record(signal);
  }

  /** Takes back planned files that turned out not to be needed. */
  async drop(paths: string[], signal: AbortSignal): Promise<void> {
    if (paths.length === 0) return;
    this.remove(paths.filter((path) => this.earlier.has(path)));
    for (const path of paths) this.planned.delete(path);
    await this.record(signal);
  }

  private obstacleTo(path: string): string | undefined {
    if (this.folders.has(path.toLowerCase())) return path;
    return this.foreign.size > 0
      ? [path, ...foldersAbove(path)].find((one) => this.foreign.has(one.toLowerCase()))
      : undefined;
  }

  private record(signal: AbortSignal): Promise<void> {
    return writeWhole(
      join(this.out, MANIFEST),
      Readable.from([`${[MANIFEST_HEAD, ...this.planned].join('\n')}\n`]),
      signal,
    );
  }

  private remove(paths: string[]): void {
    for (const path of paths) {
      try {
        unlinkSync(join(this.out, path));
      } catch (error) {
        throw new FicferryError(
          `${join(this.out, path)} is no longer part of the site and cannot be removed (${errorCode(error)}); remove it, and export again.`,
        );
      }
      try {
        for (const folder of foldersAbove(path)) rmdirSync(join(this.out, folder));
      } catch {
        // The folder has other files in it.
      }
    }
  }

  private entriesOf(folder: string): Dirent[] {
    try {
      return readdirSync(join(this.out, folder), { withFileTypes: true });
    } catch (error) {
      // Such as lost+found. If the site needs it, writing will say so.
      if (errorCode(error) === 'EACCES') return [];
      throw error;
    }
  }
}
