import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startChaos } from '../test/support/chaos.js';
import { killStragglers } from '../test/support/command.js';

const { values } = parseArgs({
  options: {
    runs: { type: 'string', default: '100' },
    from: { type: 'string', default: '1' },
    lanes: { type: 'string', default: '2' },
  },
});
const seeds = Array.from({ length: Number(values.runs) }, (_, at) => Number(values.from) + at);
const scratch = mkdtempSync(join(tmpdir(), 'ficferry-chaos-'));
const results = [];
process.on('exit', killStragglers).on('SIGINT', () => process.exit(130));

await Promise.all(
  Array.from({ length: Number(values.lanes) }, async (_, lane) => {
    const chaos = await startChaos(join(scratch, String(lane)));
    try {
      for (let seed = seeds.shift(); seed !== undefined; seed = seeds.shift()) {
        const result = await chaos.runSchedule(seed);
        results.push(result);
        console.log(
          `seed ${seed}, ${result.format}, ${result.workers} workers: ${result.struck.join(', ') || 'no fault landed'}: ${result.problem ?? 'identical'}`,
        );
      }
    } finally {
      await chaos.stop();
    }
  }),
);
rmSync(scratch, { recursive: true, force: true });

const struck = results.flatMap((result) => result.struck);
for (const name of [...new Set(struck)].sort())
  console.log(`${String(struck.filter((fault) => fault === name).length).padStart(5)}  ${name}`);
const failed = results.filter(({ problem }) => problem);
console.log(`${results.length - failed.length} passed, ${failed.length} failed`);
process.exitCode = failed.length > 0 ? 1 : 0;
