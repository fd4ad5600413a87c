import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { type Rig, report, reportAtMost } from './rig.js';

const SECONDS = 20;

/** Each reader gets damaged input in a process of its own, under a cap on time and on memory. */
export async function benchFuzz({ scratch }: Rig) {
  console.log(`Damaged input, ${SECONDS} s of it for each reader`);
  for (const target of ['sql', 'perl', 'unpacking']) {
    const script = fileURLToPath(new URL('./fuzz-process.ts', import.meta.url));
    const output = execFileSync(
      process.execPath,
      ['--max-old-space-size=256', '--import=tsx', script, target, String(SECONDS), scratch],
      {
        timeout: 3 * SECONDS * 1000,
        env: { ...process.env, XDG_CACHE_HOME: `${scratch}/cache` },
      },
    );
    const { inputs, slowest, megabytes } = JSON.parse(String(output));
    report(`${target}: inputs with no crash`, String(inputs));
    reportAtMost(`${target}: the slowest`, slowest, 2, ' s');
    reportAtMost(`${target}: peak memory`, megabytes, 400, ' MB', 0);
  }
}
