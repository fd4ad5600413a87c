import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ProcessPool } from '../../support/process-pool.js';
import { scratchFolder } from '../support/files.js';
import { isAlive, until } from '../support/strike.js';

const poolOf = (plan = {}) =>
  new ProcessPool({ script: '../test/workers/unruly-tasks.mjs', setup: {}, size: 2, batchSize: 3, ...plan });

async function outcomesOf(pool, tasks) {
  const outcomes = [];
  for await (const outcome of pool.run(tasks)) outcomes.push(outcome);
  return outcomes;
}
const done = (task) => ({ task, result: `did ${task}` });
const crashed = (task) => ({ task, failure: 'crashed', message: expect.stringContaining('3 times') });

test('results come in order from no more processes than were asked for, which end with the pool', async () => {
  const tasks = Array.from({ length: 200 }, (_, at) => at);
  const pool = poolOf();
  expect(await outcomesOf(pool, tasks)).toEqual(tasks.map(done));
  const pids = new Set((await outcomesOf(pool, Array(30).fill('pid'))).map(({ result }) => result));
  expect(pids.size).toBe(2);
  pool[Symbol.dispose]();
  await until(() => ![...pids].some(isAlive));
});

test('a task that throws or kills its process fails alone, and one death blames nobody', async () => {
  using pool = poolOf({ setup: { marker: join(scratchFolder(), 'died') } });
  expect(await outcomesOf(pool, [1, 'throw', 2, 3, 'kill', 4, 'die once'])).toEqual([
    done(1),
    { task: 'throw', failure: 'threw', message: 'No good.' },
    done(2),
    done(3),
    crashed('kill'),
    done(4),
    done('die once'),
  ]);
});

test('a task that hangs its process fails alone', async () => {
  using pool = poolOf({ batchSize: 1, stuckMs: 700 });
  expect(await outcomesOf(pool, [1, 'hang', 2])).toEqual([done(1), crashed('hang'), done(2)]);
});

test.each([
  ['throw', /^No setup\.$/],
  ['exit', /could not start \(status 3\)/],
])('no task is blamed for a setup that fails by %s', async (fault, message) => {
  using pool = poolOf({ setup: { fault } });
  await expect(outcomesOf(pool, [1, 2, 3, 4, 5, 6, 7])).rejects.toThrow(message);
});

test('stopping ends a task that is under way', async () => {
  const stop = new AbortController();
  using pool = poolOf({ size: 1, batchSize: 1, signal: stop.signal });
  const outcomes = pool.run(['pid', 'hang']);
  const { result: pid } = (await outcomes.next()).value;
  stop.abort(new Error('Stopped.'));
  await expect(outcomes.next()).rejects.toThrow('Stopped.');
  await until(() => !isAlive(pid));
});
