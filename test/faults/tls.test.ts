import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { beforeAll, expect, test } from 'vitest';
import { RedisLink } from '../../queue/redis-link.js';
import { databaseAddress, redisAddress } from '../../servers/addresses.js';
import { Connection } from '../../store/mysql/connection.js';
import { query } from '../support/database.js';
import { EFICTION, scratchFolder } from '../support/files.js';
import { serverTracker } from '../support/held-run.js';
import { freePort, LIGHT, startMariadb, startRedis } from '../support/servers.js';
import { migrated, newSite, shared } from '../support/site.js';
import { tool } from '../support/tools.js';

const track = serverTracker();
const folder = scratchFolder();
const [authority, cert, key] = ['authority.pem', 'cert.pem', 'key.pem'].map((name) => join(folder, name));
let mariadb;
let redis;
let tlsPort;

async function openssl(command: string) {
  const { path, env } = await tool('openssl');
  execFileSync(path, command.split(' '), { env, cwd: folder, stdio: 'pipe' });
}

const NEW_KEY = '-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes';

/** Writes the certificate that both servers show. */
async function issue(names: string, days = 2) {
  await openssl(
    `req -new ${NEW_KEY} -keyout key.pem -out request.pem -subj /CN=server -addext subjectAltName=${names}`,
  );
  await openssl(
    `x509 -req -in request.pem -CA authority.pem -CAkey authority.key -copy_extensions copy -days ${days} -out cert.pem`,
  );
  if (!mariadb) return;
  await query(mariadb.url, 'FLUSH SSL');
  await redis.kill();
  await redis.start();
}

beforeAll(async () => {
  await openssl(`req -x509 ${NEW_KEY} -keyout authority.key -out authority.pem -subj /CN=authority`);
  await issue('IP:127.0.0.1');
  tlsPort = await freePort();
  const tls = `--tls-port ${tlsPort} --tls-cert-file cert.pem --tls-key-file key.pem --tls-auth-clients no`;
  redis = await track(startRedis(folder, [...tls.split(' '), '--requirepass', 'p@ss']));
  mariadb = await track(startMariadb(folder, [...LIGHT, `--ssl-cert=${cert}`, `--ssl-key=${key}`]));
});

async function pingRedis(url: string) {
  const link = new RedisLink(redisAddress(url, 500));
  await link.call(() => link.client.ping(), 60_000).finally(() => link.close());
}

/** What each server's client says of a connection: "ok", or the error. */
async function outcomes(host: string, parameters: string) {
  const attempts = [
    Connection.open(databaseAddress(`mysql://root@${host}:${mariadb.port}/mysql?${parameters}`, 60_000)).then(
      (opened) => opened.close(),
    ),
    pingRedis(`rediss://:p%40ss@${host}:${tlsPort}?${parameters}`),
  ];
  return Promise.all(
    attempts.map((attempt) =>
      attempt.then(
        () => 'ok',
        ({ message }) => message,
      ),
    ),
  );
}
const both = (pattern: RegExp) => [expect.stringMatching(pattern), expect.stringMatching(pattern)];

test('a certificate for an IP address serves a whole run, with the manual’s grants', async () => {
  const site = newSite(EFICTION, { mariadb: mariadb.url });
  await query(
    mariadb.url,
    `CREATE USER ferry@localhost IDENTIFIED BY 'p@ss' REQUIRE SSL; GRANT SELECT, INSERT, UPDATE, DELETE, CREATE, ALTER, INDEX, REFERENCES ON ${site.name}.* TO ferry@localhost`,
  );
  const database = `mysql://ferry:p%40ss@127.0.0.1:${mariadb.port}/${site.name}`;
  const trusted = {
    database: `${database}?ssl-ca=${authority}`,
    redis: `rediss://:p%40ss@127.0.0.1:${tlsPort}?ssl-ca=${authority}`,
  };
  await expect(site.migrate({ ...trusted, database })).rejects.toThrow(/refused the login/);
  await expect(pingRedis(trusted.redis.replace('p%40ss', 'wrong'))).rejects.toThrow(/Redis .* refused the login/);
  await site.migrate(trusted);
  expect(await site.checksums()).toEqual(await (await migrated(EFICTION)).checksums());
  expect((await site.verify(trusted)).differences).toEqual([]);
});

test('a certificate for localhost is not one for 127.0.0.1, unless only the authority is to be checked', async () => {
  await issue('DNS:localhost');
  const [byAddress, byName, byAuthority, untrusted] = await Promise.all([
    outcomes('127.0.0.1', `ssl-ca=${authority}`),
    outcomes('localhost', `ssl-ca=${authority}`),
    outcomes('127.0.0.1', `ssl-ca=${authority}&ssl-mode=VERIFY_CA`),
    outcomes('localhost', 'ssl=true'),
  ]);
  expect(byAddress).toEqual(
    both(/over TLS, as its certificate is for another name .*127\.0\.0\.1.*ssl-mode=verify-ca/),
  );
  expect([...byName, ...byAuthority]).toEqual(['ok', 'ok', 'ok', 'ok']);
  expect(untrusted).toEqual(both(/not from a trusted authority .*ssl-ca=FILE/));
});

test('checking the authority alone still refuses another authority, and an expired certificate', async () => {
  await openssl(`req -x509 ${NEW_KEY} -keyout other.key -out other.pem -subj /CN=other`);
  expect(await outcomes('127.0.0.1', `ssl-ca=${folder}/other.pem&ssl-mode=verify-ca`)).toEqual(
    both(/not from a trusted authority/),
  );
  await issue('IP:127.0.0.1', -1);
  expect(await outcomes('127.0.0.1', `ssl-ca=${authority}&ssl-mode=verify-ca`)).toEqual(
    both(/certificate has expired/),
  );
});

test('rediss:// sends the server’s name', async () => {
  await issue('DNS:localhost');
  const server = createServer({ cert: readFileSync(cert), key: readFileSync(key) }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as { port: number };
  const link = new RedisLink(redisAddress(`rediss://localhost:${port}?ssl-ca=${authority}`, 1000));
  const [socket] = await once(server, 'secureConnection');
  link.close();
  socket.destroy();
  server.close();
  expect(socket.servername).toBe('localhost');
});

test.each([
  ['ssl-mode=verify-ca', /needs the authority's certificate/],
  ['ssl-mode=required', /must be verify-identity or verify-ca/],
  ['ssl=yes', /true or false/],
  [`ssl-ca=${EFICTION}/site.sql`, /is not in PEM format/],
  ['ssl=true', /offers no TLS/],
])('?%s is a clear error', async (parameters, message) => {
  await expect(newSite(EFICTION).migrate({ database: `${shared.mariadb}/none?${parameters}` })).rejects.toThrow(
    message,
  );
});
