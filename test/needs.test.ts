import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { isQuick, needsSharedServers } from './support/setup/needs.js';

test.each([
  ['layout.test.ts', true, false],
  ['support/files.ts', true, false],
  ['support/made-up-site.ts', true, false],
  ['support/web/dashboard-tab.ts', false, false],
  ['support/servers.ts', false, false],
  ['support/held-run.ts', false, true],
  ['migrations/upgrade.test.ts', false, true],
])('%s is quick: %s; it needs the shared servers: %s', (name, quick, servers) => {
  const file = fileURLToPath(new URL(name, import.meta.url));
  expect([isQuick(file), needsSharedServers(file)]).toEqual([quick, servers]);
});
