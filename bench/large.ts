import assert from 'node:assert';
import { readFileSync, renameSync, rmSync } from 'node:fs';
import { relative } from 'node:path';
import { crc32 } from 'node:zlib';
import iconv from 'iconv-lite';
import { writeSample as writeEfiction } from '../samples/efiction.js';
import { writeSample } from '../samples/links.js';
import { pagesOf, timeFloor } from './floor.js';
import { median, type Rig, report, reportAtMost, spread } from './rig.js';

const FILES = 20_000;
const DUMP_CHAPTERS = 13_000;

/** The sum of the stories' checksums, by a reading that shares no code with the one that is timed. */
function plainChecksum(archive: string) {
  return pagesOf(archive).reduce((sum, path) => {
    const [, story] = /<!-- headerend -->(.*)<!-- footerstart -->/s.exec(
      iconv.decode(readFileSync(path), 'windows-1252'),
    );
    return sum + crc32(story.trim());
  }, 0);
}

/** Times `retry` of one file that loads. Files that once loaded never fail, so this takes a migration of its own. */
async function timeRetries(rig: Rig, archive: string) {
  const pages = pagesOf(archive).slice(0, rig.rounds);
  for (const page of pages) renameSync(page, `${page}.away`);
  await rig.sql('DROP DATABASE large');
  await rig.ficferry('large', 'migrate', archive);
  const seconds = [];
  for (const [at, page] of pages.entries()) {
    renameSync(`${page}.away`, page);
    const retried = await rig.ficferry('large', 'retry', relative(archive, page));
    assert.deepEqual([retried.result.processed, retried.result.files.failed], [1, pages.length - at - 1]);
    seconds.push(retried.seconds);
  }
  return seconds;
}

export async function benchLarge(rig: Rig) {
  const archive = await rig.archive('large', (folder) =>
    writeSample(folder, { files: FILES, kb: 72, seed: 1, broken: 0 }),
  );
  const dump = await rig.archive('dump', (folder) =>
    writeEfiction(folder, { files: DUMP_CHAPTERS, kb: 74, seed: 1, broken: 0 }, true),
  );
  const crc = plainChecksum(archive);
  const rounds = [];
  for (let round = 0; round < rig.rounds; round++) {
    const first = await rig.load('large', archive, FILES);
    assert.equal(first.crc, crc);
    const again = await rig.ficferry('large', 'migrate', archive);
    assert.equal(again.result.processed, 0);
    const floor = await timeFloor(rig.url, 'floor', archive, first.bytes);
    await rig.sql('DROP DATABASE floor');
    const efiction = await rig.load('dump', dump, DUMP_CHAPTERS);
    await rig.sql('DROP DATABASE dump');
    rounds.push({
      first: first.seconds,
      again: again.seconds,
      floor,
      efiction: efiction.seconds,
      memory: first.megabytes,
      dumpMemory: efiction.megabytes,
      bytes: first.bytes,
      dumpBytes: efiction.bytes,
    });
  }
  const retries = await timeRetries(rig, archive);
  await rig.sql('DROP DATABASE large');
  for (const folder of [archive, dump]) rmSync(folder, { recursive: true });

  const all = (name: string) => rounds.map((round) => round[name]);
  const [first, bytes, dumpBytes] = ['first', 'bytes', 'dumpBytes'].map((name) => median(all(name)));
  console.log(`${FILES} Windows-1252 files, ${(bytes / 1e9).toFixed(2)} GB of story text`);
  for (const [name, key] of [
    ['ficferry migrate', 'first'],
    ['the floor', 'floor'],
    ['migrate again', 'again'],
  ])
    report(name, spread(all(key)));
  report('retry of one file', spread(retries));
  reportAtMost('time against the floor', first / median(all('floor')), 1.8, '×');
  reportAtMost('migrate again, of the first run', (100 * median(all('again'))) / first, 15, '%', 1);
  reportAtMost('retry, of the first run', (100 * median(retries)) / first, 10, '%', 1);
  reportAtMost('peak memory of any process', Math.max(...all('memory')), 300, ' MB', 0);
  console.log(`An eFiction dump with ${(dumpBytes / 1e9).toFixed(2)} GB of inline text`);
  report('ficferry migrate', spread(all('efiction')));
  reportAtMost('time a byte against LINKS', median(all('efiction')) / dumpBytes / (first / bytes), 2, '×');
  reportAtMost('peak memory of any process', Math.max(...all('dumpMemory')), 300, ' MB', 0);
}
