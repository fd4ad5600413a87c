import { rmSync } from 'node:fs';
import { writeSample } from '../samples/write-sample.js';
import type { Rig } from './rig.js';
import { median, report, reportAtMost, spread } from './rig.js';

const KB = 72;
const FILES = 10_000;

/** A made-up web site against LINKS, and against a tenth of itself. */
export async function benchSite(rig: Rig) {
  const loads = [];
  for (const [format, files] of [
    ['links', FILES],
    ['site', FILES],
    ['site', FILES / 10],
  ] as const) {
    const archive = await rig.archive(`${format}${files}`, (folder) =>
      writeSample(format, folder, { files, kb: KB, seed: 1, broken: 0 }),
    );
    loads.push({ format, files, archive, rounds: [] });
  }
  for (let round = 0; round < rig.rounds; round++)
    for (const { archive, files, rounds } of loads) rounds.push(await rig.load('site', archive, files));
  await rig.sql('DROP DATABASE site');
  console.log(`A web site of ${KB} KB pages`);
  const [links, site, tenth] = loads.map(({ format, files, archive, rounds }) => {
    rmSync(archive, { recursive: true });
    report(`${format}, ${files} files`, spread(rounds.map(({ seconds }) => seconds)));
    return {
      seconds: median(rounds.map(({ seconds }) => seconds)),
      bytes: rounds[0].bytes,
      peak: Math.max(...rounds.map(({ megabytes }) => megabytes)),
    };
  });
  reportAtMost('time a byte against LINKS', site.seconds / site.bytes / (links.seconds / links.bytes), 4, '×');
  reportAtMost('time for ten times the pages', site.seconds / tenth.seconds, 12, '×');
  reportAtMost('peak memory of any process', site.peak, 400, ' MB', 0);
}
