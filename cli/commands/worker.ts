import { hostname } from 'node:os';
import { workerCount } from '../../operations/coordinator.js';
import { joinRun } from '../../operations/join-run.js';
import { FicferryError } from '../../support/errors.js';
import { plural, printableJson } from '../../text/terminal.js';
import type { WorkerEvent } from '../../workers/messages.js';
import { EXIT, type Invocation } from '../invocation.js';

export interface WorkerFlags {
  archive: string;
  adapter?: string;
  workers?: number;
  untilDone?: boolean;
}

function describe(event: WorkerEvent): string {
  if (event.event === 'batch')
    return `${event.loaded} loaded, ${event.failed} failed${event.first ? `, from ${event.first}` : ''}`;
  if (event.event === 'aggregated') return `merged ${plural(event.stories, 'story', 'stories')}`;
  return 'message' in event ? event.message : 'ready';
}

export async function workerCommand(
  invocation: Invocation,
  { archive, adapter, workers, untilDone = false }: WorkerFlags,
): Promise<number> {
  if (workers === 0) throw new FicferryError('A worker command needs --workers 1 or more.');
  invocation.whenInterrupted = [
    'Stopped. Other workers take over the rest; to join again:',
    `  ${invocation.command('worker', '--archive', archive)}`,
  ];
  const onEvent = (event: WorkerEvent, pid: number | undefined): void => {
    const time = new Date().toISOString();
    if (invocation.flags.json) process.stdout.write(`${printableJson({ time, host: hostname(), pid, ...event })}\n`);
    else if (event.event !== 'fatal') invocation.say(`${time} [${pid}] ${describe(event)}`);
  };
  await joinRun({ ...invocation.serverOptions, archive, adapter, untilDone, workers: workerCount(workers), onEvent });
  return EXIT.ok;
}
