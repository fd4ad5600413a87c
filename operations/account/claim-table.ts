import { crc32 } from 'node:zlib';
import type { Fate } from '../../model/fates.js';

/** What a reading of the archive did with a file. */
export interface Claim {
  fate: Fate;
  reason: string;
  storyId?: number | undefined;
  copyOf?: string | undefined;
  /** Of several claims on one file, the one with the lowest rank wins. */
  rank: number;
}

/** 53 bits of two unrelated hashes. Two of a million paths share one about once in 20,000 backups of that size. */
function hashOf(path: string): number {
  let fnv = 0x811c9dc5;
  for (let at = 0; at < path.length; at++) fnv = Math.imul(fnv ^ path.charCodeAt(at), 0x01000193);
  return (fnv >>> 11) * 2 ** 32 + crc32(path);
}

/** The standing claim on each of a fixed set of paths, in 16 bytes a path. Strings and objects would take 250. */
export class ClaimTable {
  private readonly hashes: Float64Array;
  /** For each path, 1 more than its place in `claims`, and its story's id or -1. */
  private readonly numbers: Uint32Array;
  private readonly storyIds: Int32Array;
  private readonly claims: Claim[] = [];
  private readonly numbersByWording = new Map<string, number>();

  constructor(paths: Iterable<string>) {
    const hashes: number[] = [];
    for (const path of paths) hashes.push(hashOf(path));
    this.hashes = Float64Array.from(hashes).sort();
    this.numbers = new Uint32Array(hashes.length);
    this.storyIds = new Int32Array(hashes.length);
  }

  /** False if the path is not one of the table's. */
  add(path: string, claim: Claim): boolean {
    const at = this.placeOf(path);
    if (at < 0) return false;
    if (claim.rank >= (this.claims[(this.numbers[at] as number) - 1]?.rank ?? Number.POSITIVE_INFINITY)) return true;
    const wording = `${claim.rank} ${claim.fate} ${claim.copyOf}\0${claim.reason}`;
    if (!this.numbersByWording.has(wording)) this.numbersByWording.set(wording, this.claims.push(claim));
    this.numbers[at] = this.numbersByWording.get(wording) as number;
    this.storyIds[at] = claim.storyId ?? -1;
    return true;
  }

  get(path: string): Claim | undefined {
    const at = this.placeOf(path);
    const claim = this.claims[(this.numbers[at] ?? 0) - 1];
    return claim && { ...claim, storyId: this.storyIds[at] === -1 ? undefined : this.storyIds[at] };
  }

  private placeOf(path: string): number {
    const hash = hashOf(path);
    let [low, high] = [0, this.hashes.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.hashes[middle] as number) < hash) low = middle + 1;
      else high = middle;
    }
    return this.hashes[low] === hash ? low : -1;
  }
}
