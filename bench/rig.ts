import assert from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run, start } from '../test/support/command.js';
import { query } from '../test/support/database.js';
import { startMariadb, startRedis } from '../test/support/servers.js';

export type Rig = Awaited<ReturnType<typeof startRig>>;

export const median = (values: number[]) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
export const spread = (values: number[], unit = 's', digits = 2) =>
  `${median(values).toFixed(digits)} ${unit} (${values.map((value) => value.toFixed(digits)).join(', ')})`;

/** Prints a figure, and whether it meets its target where it has one. A miss makes the benchmark exit 1. */
export function report(name: string, figure: string, target?: { text: string; isMet: boolean }) {
  console.log(
    `  ${name.padEnd(46)} ${figure}${target ? `   [${target.isMet ? 'meets' : 'MISSES'} ${target.text}]` : ''}`,
  );
  if (target && !target.isMet) process.exitCode = 1;
}

export const reportAtMost = (name: string, value: number, most: number, unit: string, digits = 2) =>
  report(name, value.toFixed(digits) + unit, { text: most + unit, isMet: value <= most });

/** Reads an archive into the page cache, so that no round measures the disk that it happens to be on. */
export function warm(archive: string) {
  for (const entry of readdirSync(archive, { recursive: true, withFileTypes: true }))
    if (entry.isFile()) readFileSync(join(entry.parentPath, entry.name));
}

/** A MariaDB with every setting at its default, a Redis, and the built command pointed at them. */
export async function startRig(scratch: string, rounds: number) {
  const [mariadb, redis] = [await startMariadb(join(scratch, 'mariadb'), []), await startRedis(join(scratch, 'redis'))];
  const memoryLog = join(scratch, 'memory');
  const envFor = (name: string) => ({
    FICFERRY_DATABASE_URL: `${mariadb.url}/${name}`,
    FICFERRY_REDIS_URL: redis.url,
    NODE_OPTIONS: `--require="${fileURLToPath(new URL('./report-memory.cjs', import.meta.url))}"`,
    MEMORY_LOG: memoryLog,
  });
  const sql = (text: string) => query(mariadb.url, text);

  /** Times a whole command, from the start of its process to its exit. */
  async function ficferry(name: string, ...args: string[]) {
    writeFileSync(memoryLog, '');
    const started = performance.now();
    const { status, stderr, json } = await run([...args, '--json'], { env: envFor(name) });
    const seconds = (performance.now() - started) / 1000;
    assert(status === 0 || status === 2, stderr);
    const megabytes = (Math.max(...readFileSync(memoryLog, 'utf8').trim().split('\n').map(Number)) * 1024) / 1e6;
    return { seconds, megabytes, result: json() };
  }

  return {
    scratch,
    rounds,
    url: mariadb.url,
    sql,
    ficferry,
    start: (name: string, args: string[], env = {}) => start(args, { env: { ...envFor(name), ...env } }),
    /** A first migration into an empty database, with its rows checked against the archive. */
    async load(name: string, archive: string, files: number) {
      await sql(`DROP DATABASE IF EXISTS ${name}`);
      warm(archive);
      const timed = await ficferry(name, 'migrate', archive);
      const verified = (await ficferry(name, 'verify')).result;
      assert.deepEqual([timed.result.state, verified.files.compared, verified.differences], ['finished', files, []]);
      const [{ bytes, crc }] = await sql(
        `SELECT SUM(LENGTH(chapter_body)) AS bytes, SUM(CRC32(chapter_body)) AS crc FROM ${name}.chapter_content`,
      );
      return { ...timed, bytes, crc };
    },
    /** Writes an archive, and waits until it is on disk so that the writing disturbs no measurement. */
    async archive(name: string, write: (folder: string) => Promise<void>) {
      const folder = join(scratch, name);
      mkdirSync(folder);
      await write(folder);
      execFileSync('sync');
      return folder;
    },
    redisMegabytes: () =>
      (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${redis.pid()}/status`, 'utf8'))?.[1]) * 1024) / 1e6,
    stop: () => Promise.all([mariadb.kill(), redis.kill()]),
  };
}
