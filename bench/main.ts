import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { killStragglers } from '../test/support/command.js';
import { benchExports, benchSearch } from './exports.js';
import { benchFuzz } from './fuzz.js';
import { benchLarge } from './large.js';
import { benchDashboard, benchScale } from './many.js';
import { benchParsing } from './parsing.js';
import { benchRecovery } from './recovery.js';
import { benchRedirects } from './redirects.js';
import { reportAtMost, startRig } from './rig.js';
import { benchPrivateServers, benchSqlExport } from './servers.js';
import { benchSite } from './site.js';

const PARTS = {
  large: benchLarge,
  site: benchSite,
  sql: benchSqlExport,
  private: benchPrivateServers,
  scale: benchScale,
  dashboard: benchDashboard,
  recovery: benchRecovery,
  parsing: benchParsing,
  redirects: benchRedirects,
  exports: benchExports,
  search: benchSearch,
  fuzz: benchFuzz,
};
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' } },
});
const chosen = positionals.length > 0 ? positionals : Object.keys(PARTS);
if (!chosen.every((name) => name in PARTS)) throw new Error(`The parts are ${Object.keys(PARTS).join(', ')}.`);

// The benchmark must never reach a real database.
for (const name of ['FICFERRY_DATABASE_URL', 'FICFERRY_REDIS_URL', 'FICFERRY_DASHBOARD_TOKEN'])
  delete process.env[name];
const scratch = mkdtempSync(join(tmpdir(), 'ficferry-bench-'));
const rig = await startRig(scratch, Number(values.rounds));
const cleanUp = async () => {
  killStragglers();
  await rig.stop();
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
};
process.on('SIGINT', () => cleanUp().finally(() => process.exit(130)));
try {
  const [{ version }] = await rig.sql('SELECT VERSION() AS version');
  console.log(
    `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}, stock ${version}; medians of ${rig.rounds} rounds`,
  );
  for (const name of chosen) await PARTS[name](rig);
  console.log('Redis');
  reportAtMost('peak memory over all of the above', rig.redisMegabytes(), 50, ' MB', 0);
} finally {
  await cleanUp();
}
