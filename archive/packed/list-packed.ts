import { mkdirSync, type PathLike, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describeError } from '../../support/errors.js';
import { decodeName } from '../locate.js';
import { Allowance } from './allowance.js';
import { entriesOf } from './entries.js';
import { packedKind, readFileHead } from './packed-kind.js';
import { cachePlace, type UnpackOptions } from './unpack.js';

export interface Listing {
  files: [name: string, bytes: number][];
  /** Why there may be more. */
  fault?: string;
}

async function readListing(path: PathLike, name: string, { limits, signal }: UnpackOptions): Promise<Listing> {
  const allowance = new Allowance(name, statSync(path).size, limits);
  const files: Listing['files'] = [];
  try {
    for await (const entry of entriesOf(path, name, allowance)) {
      signal?.throwIfAborted();
      if (entry.type !== 'file') continue;
      allowance.spend(0, 1);
      let bytes = entry.size;
      if (bytes === 0)
        for await (const { length } of entry.content()) {
          allowance.spend(length);
          bytes += length;
        }
      files.push([decodeName(Buffer.from(entry.name, 'latin1')).replace(/^(?:\.?\/)+/, ''), bytes]);
    }
    return { files };
  } catch (error) {
    signal?.throwIfAborted();
    return { files, fault: describeError(error) };
  }
}

/** Below this size a file is listed again sooner than its listing is worth keeping. */
const SMALLEST_KEPT = 1024 * 1024;

/** The files in a packed file, without unpacking it. Only a zip has a directory, so a large tar file's listing is kept. */
export async function listPacked(path: PathLike, name: string, options: UnpackOptions): Promise<Listing> {
  if (statSync(path).size < SMALLEST_KEPT || packedKind(readFileHead(path)) === 'zip')
    return readListing(path, name, options);
  const kept = `${cachePlace([path])}.listing`;
  try {
    return JSON.parse(readFileSync(kept, 'utf8'));
  } catch {
    const listing = await readListing(path, name, options);
    if (!listing.fault) keep(kept, listing);
    return listing;
  }
}

function keep(path: string, listing: Listing): void {
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    writeFileSync(`${path}.partial-${process.pid}-`, JSON.stringify(listing));
    renameSync(`${path}.partial-${process.pid}-`, path);
  } catch {
    // Without a cache the file is only listed again.
  }
}
