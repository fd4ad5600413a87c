import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';
import { canRunMysql57, fetchMysql57 } from '../mysql57.js';
import { startMariadb, startRedis } from '../servers.js';
import { TOOL_NAMES, tool } from '../tools.js';
import { needsSharedServers, testFiles } from './needs.js';

/** Done ahead of a whole run, so that two test files do not fetch one program at once. */
async function fetchEveryTool() {
  for (const name of TOOL_NAMES) await tool(name);
  if (canRunMysql57) await fetchMysql57();
}

/** Starts the shared MariaDB and Redis if a file of this run uses them, unless the environment names others. */
export default async function setUp(project: TestProject) {
  for (const name of ['FICFERRY_DATABASE_URL', 'FICFERRY_REDIS_URL', 'FICFERRY_DASHBOARD_TOKEN'])
    delete process.env[name];
  const files = project.vitest.state.getPaths();
  if (files.length === testFiles().length) await fetchEveryTool();

  const scratch = mkdtempSync(join(tmpdir(), 'ficferry-test-'));
  const started = [];
  const urlOf = (server) => started.push(server) && server.url;
  const tearDown = async () => {
    await Promise.all(started.map((server) => server.kill()));
    rmSync(scratch, { recursive: true, force: true });
  };
  project.provide('scratch' as never, scratch as never);
  if (!files.some(needsSharedServers)) return tearDown;
  try {
    const redis = process.env.FICFERRY_TEST_REDIS_URL || urlOf(await startRedis(join(scratch, 'redis')));
    const mariadb =
      process.env.FICFERRY_TEST_MYSQL_URL?.replace(/\/$/, '') || urlOf(await startMariadb(join(scratch, 'mariadb')));
    project.provide('shared' as never, { mariadb, redis } as never);
  } catch (error) {
    await tearDown();
    throw error;
  }
  return tearDown;
}
