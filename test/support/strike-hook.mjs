// Preloaded into every ficferry process. The first one to reach the chosen point stands still there until released.
import { subscribe } from 'node:diagnostics_channel';
import { existsSync, linkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const { point, nth, folder } = JSON.parse(process.env.STRIKE);
let count = 0;

subscribe('ficferry:point', (reached) => {
  if (reached !== point || ++count !== nth) return;
  const mine = join(folder, String(process.pid));
  writeFileSync(mine, String(process.pid));
  try {
    linkSync(mine, join(folder, 'reached'));
  } catch {
    return;
  }
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  while (!existsSync(join(folder, 'released')) && existsSync(folder)) Atomics.wait(sleeper, 0, 0, 10);
});
