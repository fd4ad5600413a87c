// Feeds one reader seeded mutations of good input. Any error but a clear refusal ends the process.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { perlRecords } from '../sources/automated-archive/perl-hash.js';
import { DumpParser } from '../sources/efiction/sql/dump-parser.js';
import { findSource } from '../sources/find-source.js';
import { FicferryError } from '../support/errors.js';
import { tarOf, zipOf } from '../test/support/packing.js';

const [target, seconds, scratch] = process.argv.slice(2);
const sample = (path: string) => readFileSync(new URL(`../test/samples/${path}`, import.meta.url));
const SIGNS = [
  "'",
  '"',
  '\\',
  '(',
  '{',
  '[',
  '/*',
  '-- ',
  '\n',
  ';',
  ',',
  '=>',
  'q{',
  '<<',
  '0x',
  'DELIMITER ',
  '\0',
  '\xff',
];
let state = 1;

function below(limit: number) {
  state = (Math.imul(state, 1103515245) + 12345) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

function mutated(good: Buffer) {
  let bytes = Buffer.from(good);
  for (let left = 1 + below(5); left > 0; left--) {
    const [at, kind] = [below(bytes.length), below(10)];
    const sign = Buffer.from(SIGNS[below(SIGNS.length)].repeat(kind === 0 ? below(50_000) : 1), 'latin1');
    if (kind > 4) bytes[at] = below(256);
    else bytes = Buffer.concat([bytes.subarray(0, at), sign, bytes.subarray(at + (kind === 1 ? below(2000) : 0))]);
  }
  return bytes;
}

const site = { 'site/site.sql': sample('efiction/site.sql'), 'site/stories/2/101.txt': 'Text' };
const TARGETS = {
  sql: {
    seeds: [sample('efiction/site.sql'), sample('efiction-backups/dump.sql')],
    read(bytes: Buffer) {
      const parser = new DumpParser(1_000_000);
      return [parser.push(bytes), parser.end()];
    },
  },
  perl: {
    seeds: [sample('automated-archive/ARCHIVE_DB.pl')],
    read: (bytes: Buffer) => [...perlRecords(bytes.toString('latin1'), 1_000_000)],
  },
  unpacking: {
    seeds: [zipOf(site), await tarOf(site), gzipSync(await tarOf(site)), sample('packed/site.tar.bz2')],
    read(bytes: Buffer) {
      writeFileSync(join(scratch, 'fuzzed'), bytes);
      return findSource({ folder: join(scratch, 'fuzzed'), overrides: {} });
    },
  },
};

const { seeds, read } = TARGETS[target];
let [inputs, slowest] = [0, 0];
for (const end = performance.now() + 1000 * Number(seconds); performance.now() < end; inputs++) {
  const [input, started] = [mutated(seeds[inputs % seeds.length]), performance.now()];
  try {
    await read(input);
  } catch (error) {
    if (!(error instanceof FicferryError))
      throw new Error(`Input ${inputs} was not refused clearly.`, { cause: error });
  }
  slowest = Math.max(slowest, (performance.now() - started) / 1000);
}
console.log(JSON.stringify({ inputs, slowest, megabytes: process.resourceUsage().maxRSS / 1000 }));
