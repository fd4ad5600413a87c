import { cpSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inject } from 'vitest';
import { writeSample } from '../../samples/write-sample.js';

export const [SAMPLE, EFICTION, AUTOMATED_ARCHIVE] = ['links/archive', 'efiction', 'automated-archive'].map((name) =>
  fileURLToPath(new URL(`../samples/${name}`, import.meta.url)),
);

/** Holds whatever the tests write, and is removed after the last. */
export const scratch: string = inject('scratch' as never);

export const scratchFolder = () => mkdtempSync(join(scratch, 't'));

export function writeFiles(files: Record<string, string | Buffer>, folder = scratchFolder()) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

export function copyOf(archive: string) {
  const folder = scratchFolder();
  cpSync(archive, folder, { recursive: true });
  return folder;
}

export async function generated(files: number, { format = 'links', kb = 2, seed = 1, broken = 0 } = {}) {
  const folder = scratchFolder();
  await writeSample(format, folder, { files, kb, seed, broken });
  return folder;
}

/** Changes a file byte for byte, and fails if the change changes nothing. */
export function edit(path: string, change: (text: string) => string) {
  const before = readFileSync(path, 'latin1');
  const after = change(before);
  if (after === before) throw new Error(`The edit left ${path} as it was.`);
  writeFileSync(path, after, 'latin1');
}

export const settingsFile = (settings: object) =>
  join(writeFiles({ 'settings.json': JSON.stringify(settings) }), 'settings.json');

export const codesOf = (problems: { code: string }[]) => problems.map(({ code }) => code).sort();
