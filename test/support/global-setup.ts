import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { canRunMysql57, fetchMysql57 } from './mysql57.js';
import { startMariadb, startRedis } from './servers.js';
import { TOOL_NAMES, tool } from './tools.js';

/** Fetches what is not installed, and starts the MariaDB and Redis that most tests share. */
export default async function setUp({ provide }) {
  for (const name of ['FICFERRY_DATABASE_URL', 'FICFERRY_REDIS_URL', 'FICFERRY_DASHBOARD_TOKEN'])
    delete process.env[name];
  for (const name of TOOL_NAMES) await tool(name);
  if (canRunMysql57) await fetchMysql57();
  const scratch = mkdtempSync(join(tmpdir(), 'ficferry-test-'));
  const redis = await startRedis(join(scratch, 'redis'));
  const mariadb = await startMariadb(join(scratch, 'mariadb')).catch(async (error) => {
    await redis.kill();
    throw error;
  });
  provide('shared', { scratch, mariadb: mariadb.url, redis: redis.url });
  return async () => {
    await Promise.all([mariadb.kill(), redis.kill()]);
    rmSync(scratch, { recursive: true, force: true });
  };
}
