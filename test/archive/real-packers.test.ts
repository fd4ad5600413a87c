import { execFileSync } from 'node:child_process';
import {
  closeSync,
  ftruncateSync,
  linkSync,
  mkdirSync,
  openSync,
  symlinkSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { contentsOf } from '../support/archives/unpacked.js';
import { writeFiles } from '../support/files.js';
import { tool } from '../support/tools.js';

describe('a packed backup reads exactly as its folder does', () => {
  const NAMES = [
    ...[
      'tale.html',
      'Tale.html',
      'TALE.HTML',
      'fic',
      'Fic',
      'café',
      'cafe\u0301',
      'a b.',
      '.hidden',
      'a\\b',
      '-x',
      '表紙',
    ],
    ...['.ficferry-1', '.ficferry-1.html', 'long'.repeat(60)],
  ]
    .map((name) => Buffer.from(name))
    .concat(
      ['caf\xe9', 'caf\x82', '\xe0\xe1.html', '\xe3\xe4.html', '\x95\x5c\x8e\x86'].map((name) =>
        Buffer.from(name, 'latin1'),
      ),
    );
  const entry = fc.record({
    steps: fc.array(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 3 }),
    type: fc.constantFrom('file', 'file', 'file', 'empty', 'folder', 'symbolic', 'hard', 'sparse'),
    other: fc.nat(),
  });
  const pathOf = (steps: Buffer[]) => Buffer.concat(steps.flatMap((step) => [Buffer.from('/'), step]));

  function plant(entries) {
    const parent = writeFiles({ 'site/index.html': 'The front page' });
    const inSite = (steps: Buffer[]) => Buffer.concat([Buffer.from(`${parent}/site`), pathOf(steps)]);
    for (const [at, { steps, type, other }] of entries.entries()) {
      const [path, target] = [inSite(steps), entries[other % entries.length].steps];
      try {
        mkdirSync(inSite(steps.slice(0, type === 'folder' ? undefined : -1)), { recursive: true });
        if (type === 'symbolic')
          symlinkSync(Buffer.concat([Buffer.from(`.${'/..'.repeat(steps.length - 1)}`), pathOf(target)]), path);
        else if (type === 'hard') linkSync(inSite(target), path);
        else if (type === 'sparse') {
          const file = openSync(path, 'wx');
          for (let stretch = 0; stretch < other % 30; stretch++)
            writeSync(file, `stretch ${stretch}`, 9000 + 12_288 * stretch);
          ftruncateSync(file, 400_000);
          closeSync(file);
        } else if (type !== 'folder') writeFileSync(path, type === 'empty' ? '' : `Text ${at}`, { flag: 'wx' });
      } catch {
        // The name is taken, or its target is not there yet.
      }
    }
    return parent;
  }

  test.each([
    'zip -qry out.zip site',
    'zip -qry -fz out.zip site',
    'tar --format=gnu -Sczf out.zip site',
    'tar --format=pax -Scf out.zip site',
    'tar --format=pax -S --sparse-version=0.0 -cf out.zip site',
    'tar --format=pax -S --sparse-version=0.1 -cf out.zip ./site',
  ])('%s', async (command) => {
    const [program, ...args] = command.split(' ');
    const { path, env } = program === 'zip' ? await tool('zip') : { path: program, env: process.env };
    const property = fc.asyncProperty(
      fc.array(entry, { minLength: 6, maxLength: 25 }),
      fc.nat(2),
      async (entries, padding) => {
        const parent = plant(entries);
        execFileSync(path, args, { cwd: parent, env, stdio: 'pipe' });
        const packed = join(parent, 'out.zip');
        writeFileSync(packed, ['', '\0'.repeat(70_000), '\n<p>Download complete</p>'.repeat(40)][padding], {
          flag: 'a',
        });
        expect(await contentsOf(packed)).toEqual(await contentsOf(join(parent, 'site')));
      },
    );
    await fc.assert(property, { seed: 22, endOnFailure: true, numRuns: Number(process.env.RUNS ?? 8) });
  });
});
