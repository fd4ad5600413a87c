// A process for the pool's tests. Each task says how to behave.
import { existsSync, writeFileSync } from 'node:fs';
import { serveTasks } from '../../dist/support/process-pool.js';

serveTasks(async ({ fault, marker }) => {
  if (fault === 'throw') throw new Error('No setup.');
  if (fault === 'exit') process.exit(3);
  return (task) => {
    if (task === 'throw') throw new Error('No good.');
    if (task === 'kill') process.kill(process.pid, 'SIGKILL');
    if (task === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    if (task === 'die once' && !existsSync(marker)) {
      writeFileSync(marker, '');
      process.exit(1);
    }
    return task === 'pid' ? process.pid : `did ${task}`;
  };
});
