import { createConnection } from 'mysql2/promise';
import { beforeAll, describe, expect, test } from 'vitest';
import { RedisLink } from '../../queue/redis-link.js';
import { redisAddress } from '../../servers/addresses.js';
import { generated, scratchFolder } from '../support/files.js';
import { referenceRun, serverTracker } from '../support/held-run.js';
import { freePort, redisCommand, startRedis, startSentinel, startSwitch } from '../support/servers.js';
import { newSite, shared } from '../support/site.js';
import { until } from '../support/strike.js';

const track = serverTracker();
const newRedis = (...settings: string[]) =>
  track(startRedis(scratchFolder(), ['--repl-diskless-sync-delay', '0', ...settings]));
let run;
beforeAll(async () => {
  run = await referenceRun(600);
});

describe.concurrent('a run that stops making progress', () => {
  test('says that Redis refuses writes, and goes on when it takes them again', async () => {
    const redis = await newRedis();
    const { hold, command, finishesRight } = await run.heldRun({ redis: redis.url }, 'mid-transaction');
    await redisCommand(redis.url, 'CONFIG', 'SET', 'min-replicas-to-write', 1);
    hold.release();
    await command.prints(/refuses to store jobs \(NOREPLICAS .*trying again/);
    await redisCommand(redis.url, 'CONFIG', 'SET', 'min-replicas-to-write', 0);
    await finishesRight();
  });

  test.each([
    ['has too few replicas', ['CONFIG', 'SET', 'min-replicas-to-write', 1], /refuses to store jobs \(NOREPLICAS/],
    ['is full', ['CONFIG', 'SET', 'maxmemory', 1], /refuses to store jobs \(OOM/],
    // This one takes our own writes, and only BullMQ's fail.
    [
      'hands out no job',
      ['ACL', 'SETUSER', 'default', '-rpoplpush'],
      /Nothing has been done for \d+ seconds: the workers cannot use the queue \(.*can't run this command/,
    ],
  ])('ends after the patience where Redis %s, and resumes', async (_, fault, message) => {
    const redis = await newRedis();
    const { site, hold, command } = await run.heldRun({ redis: redis.url }, 'mid-transaction', '--patience', '2');
    await redisCommand(redis.url, ...(fault as [string]));
    hold.release();
    const { status, stderr } = await command.ended;
    expect([status, stderr.split('ficferry: ')[1]]).toEqual([1, expect.stringMatching(message)]);
    expect(await site.migrate({ redis: shared.redis })).toMatchObject({ files: { loaded: 600, failed: 0 } });
    expect(await site.checksums()).toEqual(run.reference);
  });

  test('ends where another program keeps its rows locked', async () => {
    const { site, hold, command } = await run.heldRun({}, 'after-commit', '--patience', '2');
    await until(async () => (await site.column('SELECT is_planned FROM ficferry_run'))[0] === 1);
    const rival = await createConnection({ uri: site.database, multipleStatements: true });
    await rival.query('BEGIN; SELECT * FROM ficferry_run FOR UPDATE');
    hold.release();
    const { status, stderr } = await command.ended;
    await rival.end();
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/ficferry: .* has rows that another program keeps locked/),
    ]);
  });

  test('ends where no worker ever comes, but not while it is paused or held to a rate', async () => {
    const [paused, slow, alone] = [0, 1, 2].map(() => newSite(run.archive));
    await paused.migrate({ detach: true });
    await paused.run('pause');
    const waiting = [
      paused.start(['migrate', run.archive, '--workers', '0', '--patience', '1']),
      slow.start([
        'migrate',
        await generated(2, { kb: 100 }),
        '--workers',
        '1',
        '--patience',
        '1',
        '--max-rate',
        '0.001',
      ]),
    ];
    await until(() =>
      slow.column(`SELECT pid FROM ficferry_processes WHERE role = 'worker'`).then(
        ({ length }) => length,
        () => 0,
      ),
    );
    await expect(alone.migrate({ workers: 0, patience: 1 })).rejects.toThrow(/no worker is running; start the worker/);
    for (const command of waiting) command.signalGroup('SIGINT');
    for (const { ended } of waiting)
      expect(await ended).toMatchObject({ status: 130, stderr: expect.not.stringContaining('Nothing has') });
  });
});

describe.concurrent('failover', () => {
  test('a name that now leads to another master is followed', async () => {
    const [first, second] = [await newRedis(), await newRedis()];
    const name = await track(startSwitch(first.port));
    const { finishesRight } = await run.heldRun({ redis: name.url }, 'mid-transaction');
    name.leadTo(second.port);
    await redisCommand(first.url, 'REPLICAOF', '127.0.0.1', second.port);
    await finishesRight();
    expect(await redisCommand(second.url, 'KEYS', '*:aggregation:completed')).toHaveLength(1);
  });

  test('Sentinel’s new master is found, though the first Sentinel named is down', async () => {
    const master = await newRedis();
    const replica = await newRedis('--replicaof', '127.0.0.1', String(master.port));
    await until(async () => /master_link_status:up/.test(await redisCommand(replica.url, 'INFO')));
    const sentinel = await track(
      startSentinel(scratchFolder(), [
        'requirepass watchword',
        `sentinel monitor main 127.0.0.1 ${master.port} 1`,
        'sentinel down-after-milliseconds main 1500',
        'sentinel failover-timeout main 3000',
      ]),
    );
    const failsWith = (redis: string, message: RegExp) =>
      expect(newSite(run.archive, { redis }).migrate({ workers: 0 })).rejects.toThrow(message);
    await Promise.all([
      failsWith(sentinel.url.replace('//', '//:watchword@'), /is a Sentinel; add .*sentinel=NAME/),
      failsWith(`${sentinel.url}?sentinel=main`, /refused the login; check sentinel-password/),
      failsWith(`${sentinel.url}?sentinel=other&sentinel-password=watchword`, /knows no master called other/),
    ]);
    const redis = `redis://127.0.0.1:${await freePort()}/3?sentinel=main&sentinel-password=watchword&node=127.0.0.1:${sentinel.port}`;
    const { site, finishesRight } = await run.heldRun({ redis }, 'mid-transaction');
    await master.kill();
    await finishesRight();
    expect(await redisCommand(`${replica.url}/3`, 'KEYS', '*:aggregation:completed')).toHaveLength(1);
    const { stdout } = await site.run('status', '--redis', redis);
    expect([stdout.includes('sentinel-password=***'), stdout.includes('watchword')]).toEqual([true, false]);
  });

  test('a cluster is known by any node, and its failover is followed', async () => {
    const nodes = [];
    for (let at = 0; at < 4; at++) {
      const bus = await freePort();
      nodes.push({ bus, ...(await newRedis('--cluster-enabled', 'yes', '--cluster-port', String(bus))) });
    }
    const [owner, spare, ...others] = nodes;
    // One master has nearly every slot, so that it is known which will hold the run.
    await redisCommand(owner.url, 'CLUSTER', 'ADDSLOTSRANGE', 2, 16383);
    for (const [slot, { url }] of others.entries()) await redisCommand(url, 'CLUSTER', 'ADDSLOTS', slot);
    for (const [at, { url }] of nodes.entries())
      for (const { port, bus } of nodes.slice(at + 1))
        await redisCommand(url, 'CLUSTER', 'MEET', '127.0.0.1', port, bus);
    const ownerId = await redisCommand(owner.url, 'CLUSTER', 'MYID');
    await until(() => redisCommand(spare.url, 'CLUSTER', 'REPLICATE', ownerId).catch(() => false));
    for (const { url } of nodes)
      await until(async () => /cluster_state:ok/.test(await redisCommand(url, 'CLUSTER', 'INFO')));

    await expect(newSite(run.archive, { redis: `${owner.url}/1` }).migrate()).rejects.toThrow(/has no database 1/);
    const { site, finishesRight } = await run.heldRun({ redis: others[0].url }, 'mid-transaction', '--max-rate', '500');
    await owner.kill();
    await redisCommand(spare.url, 'CLUSTER', 'FAILOVER', 'TAKEOVER');
    await finishesRight();

    const dashboard = site.start(['dashboard', '--port', '0']);
    const [url] = await dashboard.prints(/http:\S+\//);
    const { queues } = await (await fetch(`${url}queues/api/queues`)).json();
    dashboard.signalGroup('SIGINT');
    expect(queues.find(({ name }) => name === 'aggregation').counts.completed).toBeGreaterThan(0);
  });
});

test('a database number that does not exist is an error, and database 0 is left alone', async () => {
  const redis = await newRedis();
  const site = newSite(run.archive, { redis: `${redis.url}/99` });
  await expect(site.migrate()).rejects.toThrow(/has no database 99/);
  const link = new RedisLink(redisAddress(site.redis, 60_000));
  await expect(link.call(() => link.client.set('key', 1))).rejects.toThrow(/has no database 99/);
  expect(await redisCommand(redis.url, 'DBSIZE')).toBe(0);
});

test('outside a cluster the queues have the keys that every release has given them', async () => {
  const site = newSite(run.archive);
  await site.migrate({ detach: true });
  const [queueId] = await site.column('SELECT queue_id FROM ficferry_run');
  expect(await redisCommand(shared.redis, 'KEYS', `ficferry-${queueId}-????????:chapters:wait`)).toHaveLength(1);
});
