import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { createConnection } from 'mysql2/promise';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { query } from '../support/database.js';
import { freePort, LIGHT, startMariadb, startRedis } from '../support/servers.js';
import { generated, migrated, newSite, scratchFolder, shared } from '../support/site.js';
import { holdAt, until } from '../support/strike.js';
import { tool } from '../support/tools.js';

let archive;
let reference;
let mariadb;
let redis;
const started = [];
const track = async (starting) => started[started.push(await starting) - 1];

beforeAll(async () => {
  archive = await generated(700);
  reference = await (await migrated(archive)).checksums();
  [mariadb, redis] = [await track(startMariadb(scratchFolder())), await track(startRedis(scratchFolder()))];
});
afterAll(() => Promise.all(started.map((server) => server.kill())));

/** Starts a migration on this file's own servers, and holds it at a point. */
async function heldRun(point, ...flags: string[]) {
  const site = newSite(archive, { mariadb: mariadb.url, redis: redis.url });
  const hold = holdAt(shared.scratch, point, { 'mid-schema-migration': 12, 'mid-enumeration': 2 }[point] ?? 1);
  const command = site.start(['migrate', archive, '--workers', '1', '--json', ...flags], hold.env);
  await hold.reached;
  const finishesRight = async () => {
    hold.release();
    const { status, json, stderr } = await command.ended;
    expect(status, stderr).toBe(0);
    expect(json()).toMatchObject({ state: 'finished', files: { loaded: 700, failed: 0 } });
    expect(await site.checksums()).toEqual(reference);
  };
  return { site, hold, command, finishesRight };
}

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
  const tablespace = (most: string) => [
    ...LIGHT,
    '--innodb-file-per-table=0',
    `--innodb-data-file-path=ibdata1:12M:autoextend:max:${most}`,
  ];
  const small = await track(startMariadb(folder, tablespace('20M')));
  const large = await generated(300, { kb: 100 });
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

test('TLS to both servers, with the manual’s grants; a certificate that is not trusted is refused', async () => {
  const folder = scratchFolder();
  const [cert, key] = ['cert.pem', 'key.pem'].map((name) => join(folder, name));
  const openssl = await tool('openssl');
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
  execFileSync(
    openssl.path,
    ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', cert, ...subject],
    { env: openssl.env, stdio: 'ignore' },
  );
  const tlsPort = await freePort();
  await track(
    startRedis(folder, [
      '--tls-port',
      String(tlsPort),
      '--tls-cert-file',
      cert,
      '--tls-key-file',
      key,
      '--tls-auth-clients',
      'no',
      '--requirepass',
      'p@ss',
    ]),
  );
  const secure = await track(startMariadb(folder, [...LIGHT, `--ssl-cert=${cert}`, `--ssl-key=${key}`]));
  const site = newSite(archive, { mariadb: secure.url });
  await query(
    secure.url,
    `CREATE USER ferry@localhost IDENTIFIED BY 'p@ss' REQUIRE SSL; GRANT SELECT, INSERT, UPDATE, DELETE, CREATE, ALTER, INDEX, REFERENCES ON ${site.name}.* TO ferry@localhost`,
  );
  const database = `mysql://ferry:p%40ss@127.0.0.1:${secure.port}/${site.name}`;
  const trusted = {
    database: `${database}?ssl-ca=${cert}`,
    redis: `rediss://:p%40ss@127.0.0.1:${tlsPort}?ssl-ca=${cert}`,
  };
  await expect(site.migrate({ ...trusted, database })).rejects.toThrow(/refused the login/);
  await expect(site.migrate({ ...trusted, database: `${database}?ssl=true` })).rejects.toThrow(/database .* over TLS/);
  await expect(site.migrate({ ...trusted, redis: trusted.redis.replace(/\?.*/, '') })).rejects.toThrow(
    /Redis .* over TLS/,
  );
  await expect(site.migrate({ ...trusted, redis: trusted.redis.replace('p%40ss', 'wrong') })).rejects.toThrow(
    /Redis .* refused the login/,
  );
  await site.migrate(trusted);
  expect(await site.checksums()).toEqual(reference);
  expect((await site.verify(trusted)).differences).toEqual([]);
});
