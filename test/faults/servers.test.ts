import { Redis } from 'ioredis';
import { createConnection } from 'mysql2/promise';
import { beforeAll, expect, test } from 'vitest';
import { query } from '../support/database.js';
import { generated, scratchFolder } from '../support/files.js';
import { referenceRun, serverTracker } from '../support/held-run.js';
import { LIGHT, startMariadb, startRedis } from '../support/servers.js';
import { migrated, newSite } from '../support/site.js';
import { until } from '../support/strike.js';

const track = serverTracker();
let run;
let reference;
let mariadb;
let redis;

beforeAll(async () => {
  run = await referenceRun();
  reference = run.reference;
  [mariadb, redis] = [await track(startMariadb(scratchFolder())), await track(startRedis(scratchFolder()))];
});

const heldRun = (point, ...flags: string[]) => run.heldRun({ mariadb: mariadb.url, redis: redis.url }, point, ...flags);

test.each(['mid-enumeration', 'mid-transaction'])('Redis flushed %s is refilled from the ledger', async (point) => {
  const { finishesRight } = await heldRun(point);
  const client = new Redis(redis.url);
  expect(await client.dbsize()).toBeGreaterThan(0);
  await client.flushall();
  client.disconnect();
  await finishesRight();
});

test.each(['after-commit', 'mid-aggregation'])('Redis restarting empty %s is ridden out', async (point) => {
  const { hold, finishesRight } = await heldRun(point);
  await redis.kill();
  hold.release();
  await redis.start();
  await finishesRight();
});

test.each(['mid-schema-migration', 'mid-enumeration', 'mid-transaction', 'mid-aggregation'])(
  'MariaDB killed %s is ridden out',
  async (point) => {
    const { hold, finishesRight } = await heldRun(point);
    await mariadb.kill();
    hold.release();
    await mariadb.start();
    await finishesRight();
  },
);

test('dropped connections are ridden out', async () => {
  const { site, finishesRight } = await heldRun('mid-transaction');
  const ids = await query(mariadb.url, 'SELECT id FROM information_schema.processlist WHERE db = ?', [site.name]);
  expect(ids.length).toBeGreaterThan(2);
  for (const { id } of ids) await query(mariadb.url, `KILL ${id}`).catch(() => {});
  await finishesRight();
});

test('a deadlock is ridden out', async () => {
  const { site, hold, finishesRight } = await heldRun('before-transaction');
  const deadlocks = async () => Number((await site.query(`SHOW GLOBAL STATUS LIKE 'Innodb_deadlocks'`))[0].Value);
  const before = await deadlocks();
  const rival = await createConnection({ uri: site.database, multipleStatements: true });
  // The rival is made the heavier, so that the server rolls the worker back.
  await rival.query(
    'CREATE TABLE ballast (n INT PRIMARY KEY); BEGIN; INSERT INTO ballast VALUES (0); INSERT INTO ballast SELECT seq FROM seq_1_to_9999',
  );
  await rival.query('SELECT * FROM stories WHERE story_id = 1 FOR UPDATE');
  hold.release();
  await until(
    async () => (await site.query(`SHOW GLOBAL STATUS LIKE 'Innodb_row_lock_current_waits'`))[0].Value !== '0',
  );
  await rival.query('SELECT * FROM ficferry_files WHERE file_id = 1 FOR UPDATE; ROLLBACK');
  await rival.end();
  expect(await deadlocks()).toBeGreaterThan(before);
  await finishesRight();
});

test.each(['MariaDB', 'Redis'])('%s staying down is a clear error, and the run resumes', async (name) => {
  const server = name === 'Redis' ? redis : mariadb;
  const { site, hold, command } = await heldRun('mid-transaction', '--patience', '2');
  await server.kill();
  hold.release();
  const { status, stderr } = await command.ended;
  await server.start();
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/ficferry: .* is not answering .*run the same command again\.\n$/),
  ]);
  expect(await site.migrate()).toMatchObject({ files: { loaded: 700, failed: 0 } });
  expect(await site.checksums()).toEqual(reference);
});

test('a full disk is a clear error that fails no file, and the run resumes once there is room', async () => {
  const folder = scratchFolder();
  const tablespace = (most: string) => [...LIGHT, `--innodb-data-file-path=ibdata1:12M:autoextend:max:${most}`];
  const small = await track(startMariadb(folder, tablespace('20M')));
  const large = await generated(160, { kb: 100 });
  const site = newSite(large, { mariadb: small.url });
  expect(await site.run('migrate', large, '--workers', '1')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/has a full disk/),
  });
  await small.kill();
  await small.start(tablespace('200M'));
  expect((await site.status()).files.failed).toBe(0);
  await site.migrate();
  expect(await site.checksums()).toEqual(await (await migrated(large)).checksums());
});

test('a server that is too old is refused before anything is made', async () => {
  for (const [version, name] of [
    ['5.6.51-log', 'MySQL 5.6.51'],
    ['10.1.48-MariaDB', 'MariaDB 10.1.48'],
  ]) {
    await mariadb.kill();
    await mariadb.start([`--version=${version}`]);
    const site = newSite(run.archive, { mariadb: mariadb.url });
    await expect(site.migrate()).rejects.toThrow(`is ${name}, which is too old; use MySQL 5.7 or MariaDB 10.3`);
    expect(await query(mariadb.url, 'SHOW DATABASES LIKE ?', [site.name])).toEqual([]);
  }
});
