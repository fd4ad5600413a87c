import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { MadeUpText } from '../../samples/made-up-text.js';
import { writeSample } from '../../samples/write-sample.js';
import type { NamedPoint } from '../../support/named-points.js';
import { start } from './command.js';
import { checksums, query } from './database.js';
import { redisCommand, startMariadb, startRedis, startSwitch } from './servers.js';
import { holdAt } from './strike.js';

const POINTS: NamedPoint[] = [
  'mid-schema-migration',
  'mid-enumeration',
  'before-transaction',
  'mid-transaction',
  'after-commit',
  'mid-aggregation',
];
const FORMATS = ['links', 'links', 'efiction', 'automated-archive'];
const FAULTS = [
  'kill a worker',
  'freeze a worker',
  'kill the run',
  'kill everything',
  'interrupt',
  'flush Redis',
  'restart Redis',
  'restart MariaDB',
  'drop connections',
  'Redis refuses writes',
  'fill Redis',
  'fail Redis over',
] as const;
const ENDS_THE_COMMAND = /^(?:kill the run|kill everything|interrupt)$/;
/** Longer than a job's lock, and than the server lets a transaction stand idle. */
const FREEZE_MS = 9000;
const REFUSAL_MS = 2500;
const REFUSING_SETTINGS = { 'Redis refuses writes': 'min-replicas-to-write', 'fill Redis': 'maxmemory' };
const HUNG_MS = 120_000;

/** The first fault of each command strikes at a named point, and the rest at random moments after it. */
export function scheduleFor(seed: number) {
  const random = new MadeUpText(seed);
  const faults = Array.from({ length: random.between(1, 4) }, () => {
    const name = random.pick(FAULTS);
    // At the first two points there may be no worker yet.
    const point = random.pick(POINTS.slice(name.endsWith('a worker') ? 2 : 0));
    return {
      name,
      point,
      nth: point === 'mid-schema-migration' ? random.between(1, 38) : 1,
      afterMs: random.between(0, 700),
    };
  });
  return { format: random.pick(FORMATS), workers: random.between(1, 3), faults };
}

function signal(pid: number, name: string) {
  try {
    process.kill(pid, name);
  } catch {
    // It has ended by itself.
  }
}

/** Servers of its own, and an undisturbed result for each format to compare with. */
export async function startChaos(scratch: string) {
  const mariadb = await startMariadb(join(scratch, 'mariadb'));
  let [redis, standby] = [await startRedis(join(scratch, 'redis')), await startRedis(join(scratch, 'standby'))];
  const redisName = await startSwitch(redis.port);
  const launch = (format: string, name: string, workers: number, env = {}) =>
    start(
      [
        'migrate',
        join(scratch, format),
        '--database',
        `${mariadb.url}/${name}`,
        '--redis',
        redisName.url,
        '--workers',
        String(workers),
        '--json',
      ],
      { env },
    );
  const references = new Map();
  async function referenceFor(format: string) {
    if (!references.has(format)) {
      await writeSample(format, join(scratch, format), { files: 900, kb: 3, seed: 1, broken: 3 });
      const name = `reference${references.size}`;
      const { files } = (await launch(format, name, 1).ended).json();
      references.set(format, { files, tables: await checksums(`${mariadb.url}/${name}`) });
    }
    return references.get(format);
  }

  async function strike(fault: (typeof FAULTS)[number], command, name: string, held: number | undefined, release) {
    const listed = await query(
      `${mariadb.url}/${name}`,
      `SELECT pid FROM ficferry_processes WHERE role = 'worker' AND IS_USED_LOCK(lock_name)`,
    ).catch(() => []);
    const worker = held !== undefined && held !== command.pid ? held : listed[0]?.pid;
    if (fault.endsWith('a worker') && !worker) return false;
    if (fault === 'kill a worker') signal(worker, 'SIGKILL');
    if (fault === 'freeze a worker') {
      signal(worker, 'SIGSTOP');
      void delay(FREEZE_MS, 0, { ref: false }).then(() => command.signalGroup('SIGCONT'));
    }
    if (ENDS_THE_COMMAND.test(fault)) command.signalGroup(fault === 'interrupt' ? 'SIGINT' : 'SIGKILL');
    const restarted =
      { 'restart Redis': [redis], 'restart MariaDB': [mariadb], 'kill everything': [redis, mariadb] }[fault] ?? [];
    await Promise.all(restarted.map((server) => server.kill().then(() => server.start())));
    if (fault === 'flush Redis') await redisCommand(redis.url, 'FLUSHALL');
    if (fault in REFUSING_SETTINGS) {
      await redisCommand(redis.url, 'CONFIG', 'SET', REFUSING_SETTINGS[fault], 1);
      release();
      await delay(REFUSAL_MS);
      await redisCommand(redis.url, 'CONFIG', 'SET', REFUSING_SETTINGS[fault], 0);
    }
    if (fault === 'fail Redis over') {
      // The new master has whatever it had copied by then: nothing, or queues that are out of date.
      [redis, standby] = [standby, redis];
      await redisCommand(redis.url, 'REPLICAOF', 'NO', 'ONE');
      redisName.leadTo(redis.port);
      await redisCommand(standby.url, 'REPLICAOF', '127.0.0.1', redis.port);
    }
    const connections =
      fault === 'drop connections'
        ? await query(mariadb.url, 'SELECT id FROM information_schema.processlist WHERE db = ?', [name])
        : [];
    for (const { id } of connections) await query(mariadb.url, `KILL ${id}`).catch(() => {});
    return true;
  }

  /** Runs one schedule. A command is started again only after a fault that ends it, and the last must finish by itself. */
  async function runSchedule(seed: number) {
    const { format, workers, faults } = scheduleFor(seed);
    const reference = await referenceFor(format);
    const name = `seed${seed}`;
    const struck: string[] = [];
    let result;
    for (let needsCommand = true; needsCommand; ) {
      const [first] = faults;
      const hold = first && holdAt(scratch, first.point, first.nth);
      const command = launch(format, name, workers, hold?.env);
      const watchdog = setTimeout(() => command.signalGroup('SIGKILL'), HUNG_MS);
      let hasEnded = false;
      const ended = command.ended.then(() => {
        hasEnded = true;
        return undefined;
      });
      let held = await Promise.race([hold?.reached ?? ended, ended]);
      needsCommand = false;
      while (faults.length > 0 && !hasEnded && !needsCommand) {
        const [fault] = faults.splice(0, 1);
        if (await strike(fault.name, command, name, held, hold.release)) struck.push(fault.name);
        hold?.release();
        held = undefined;
        needsCommand = ENDS_THE_COMMAND.test(fault.name);
        await delay(fault.afterMs);
      }
      result = await command.ended;
      clearTimeout(watchdog);
    }
    const outcome = result.status === 2 && {
      files: result.json().files,
      tables: await checksums(`${mariadb.url}/${name}`),
    };
    const problem = isDeepStrictEqual(outcome, reference)
      ? undefined
      : `exit status ${result.status}${outcome ? ', and the tables differ' : ''}: ${result.stderr.slice(-300)}`;
    if (!problem) await query(mariadb.url, `DROP DATABASE ${name}`);
    return { seed, format, workers, struck, problem };
  }

  return { runSchedule, stop: () => Promise.all([mariadb.kill(), redis.kill(), standby.kill(), redisName.kill()]) };
}
