import assert from 'node:assert';
import { join } from 'node:path';
import { writeSample } from '../samples/links.js';
import { run, start } from '../test/support/command.js';
import { holdAt, privateServerPids } from '../test/support/strike.js';
import { type Rig, report, spread } from './rig.js';

const secondsSince = (started: number) => (performance.now() - started) / 1000;

export async function benchRecovery(rig: Rig) {
  const [small, large] = [
    await rig.archive('recovery-small', (folder) => writeSample(folder, { files: 600, kb: 3, seed: 1, broken: 0 })),
    await rig.archive('recovery-large', (folder) => writeSample(folder, { files: 6000, kb: 72, seed: 1, broken: 0 })),
  ];
  const times = { worker: [], interrupt: [], everything: [] };
  for (let round = 0; round < rig.rounds; round++) {
    const hold = holdAt(rig.scratch, 'mid-transaction');
    const command = rig.start(`recovery${round}`, ['migrate', small, '--workers', '1'], hold.env);
    process.kill(await hold.reached, 'SIGKILL');
    let started = performance.now();
    assert.equal((await command.ended).status, 0);
    times.worker.push(secondsSince(started));

    const stateDir = join(rig.scratch, `state${round}`);
    const args = ['migrate', large, '--state-dir', stateDir];
    const startUntil = async (nth: number) => {
      const held = holdAt(rig.scratch, 'after-commit', nth);
      const running = start(args, { env: held.env });
      await held.reached;
      held.release();
      return running;
    };
    const doomed = await startUntil(25);
    for (const pid of privateServerPids(stateDir)) process.kill(pid, 'SIGKILL');
    doomed.signalGroup('SIGKILL');
    await doomed.ended;
    started = performance.now();
    const resumed = await startUntil(1);
    times.everything.push(secondsSince(started));
    started = performance.now();
    resumed.signalGroup('SIGINT');
    assert.equal((await resumed.ended).status, 130);
    times.interrupt.push(secondsSince(started));
    assert.equal((await run(args)).status, 0);
    assert.equal((await run(['verify', '--state-dir', stateDir])).status, 0);
  }
  console.log('Recovery');
  for (const [name, all, most] of [
    ['a killed worker, until the run has finished', times.worker, 15],
    ['all killed, until the next batch commits', times.everything, 15],
    ['Ctrl-C, until the command exits', times.interrupt, 5],
  ] as const) {
    report(name, spread(all), { text: `${most} s`, isMet: Math.max(...all) <= most });
  }
}
