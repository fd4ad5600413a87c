import { setTimeout as delay } from 'node:timers/promises';
import { pauseRun } from '../../operations/control.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { readRun } from '../../store/ledger/run.js';
import { type Progress, publicStatus, readProgress } from '../../store/ledger/status.js';
import type { Database } from '../../store/mysql/database.js';
import { EXIT, type Invocation } from '../invocation.js';
import { withLiveLine } from '../live-line.js';
import { progressShower, summaryLines, workersByHost } from '../summary.js';

const WATCH_MS = 500;
/** A worker being replaced, or a database just restarted, can look like an interruption for a moment. */
const POLLS_TO_BELIEVE_INTERRUPTION = 6;

function watch(invocation: Invocation, db: Database): Promise<Progress> {
  return withLiveLine(invocation, async (line) => {
    const show = progressShower(line, true);
    for (let interrupted = 0; ; await delay(WATCH_MS, 0, { signal: invocation.signal })) {
      const progress = await readProgress(db);
      interrupted = progress.state === 'interrupted' ? interrupted + 1 : 0;
      if (progress.state === 'finished' || interrupted >= POLLS_TO_BELIEVE_INTERRUPTION) return progress;
      show(progress);
    }
  });
}

export function statusCommand(invocation: Invocation, options: { watch?: boolean }): Promise<number> {
  return withLedger(invocation.serverOptions, {}, async ({ db }) => {
    const progress = options.watch ? await watch(invocation, db) : await readProgress(db);
    const { folder } = (await readRun(db)).spec;
    const workers = progress.workers.length > 0 ? ` Workers: ${workersByHost(progress.workers)}.` : '';
    invocation.answer(publicStatus(progress), () =>
      summaryLines(invocation, `The migration of ${folder} is ${progress.state}.${workers}`, progress, folder),
    );
    return EXIT.ok;
  });
}

export function pauseCommand(invocation: Invocation, isPaused: boolean): Promise<number> {
  return withLedger(invocation.serverOptions, {}, async ({ db }) => {
    const status = await pauseRun(db, isPaused);
    const { folder } = (await readRun(db)).spec;
    const lines = {
      finished: ['The migration is finished, so there is nothing to pause or resume.'],
      paused: [
        'Paused on all hosts; batches being written are finished first. To go on:',
        `  ${invocation.command('resume')}`,
      ],
      running: ['Resumed.'],
      interrupted: [
        'No longer paused, but nothing is running. To go on:',
        `  ${invocation.command('migrate', folder)}`,
      ],
    };
    invocation.answer(status, () => lines[status.state]);
    return EXIT.ok;
  });
}
