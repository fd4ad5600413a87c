// A disk may refuse a name, or take two names for one. An entry of a packed file that is at that risk is unpacked under
// a stand-in name, and a list in its folder gives the true one.

import { lstatSync, readFileSync, writeFileSync } from 'node:fs';
import { join, sep } from 'node:path';

export const STAND_INS_FILE = '.ficferry-names.json';

/** The true names, a character for each byte, by their stand-ins. */
export type StandIns = Map<string, string>;

export const standInName = (serial: number, trueName: string): string =>
  `.ficferry-${serial}${/\.\w{1,5}$/.exec(trueName)?.[0] ?? ''}`;

export const looksLikeStandIn = (name: string): boolean => /^\.ficferry-/i.test(name);

export function writeStandIns(folder: string, standIns: StandIns): void {
  writeFileSync(join(folder, STAND_INS_FILE), JSON.stringify([...standIns]), { flag: 'wx' });
}

/** Undefined for a folder that has none, as every folder but an unpacked one. */
export function readStandIns(folder: Buffer): StandIns | undefined {
  const path = Buffer.concat([folder, Buffer.from(sep + STAND_INS_FILE)]);
  try {
    if (!lstatSync(path, { throwIfNoEntry: false })?.isFile()) return undefined;
    const pairs: [string, string][] = JSON.parse(readFileSync(path, 'utf8'));
    return new Map(
      pairs.filter(([, name]) => !/\/|^\.{0,2}$/.test(name)).map(([standIn, name]) => [standIn, String(name)]),
    );
  } catch {
    return undefined;
  }
}
