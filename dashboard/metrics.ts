import type { Progress } from '../store/ledger/status.js';

/** Job counts by queue and state. Undefined when Redis is down. */
export type QueueDepths = Record<string, Record<string, number>> | undefined;

type Sample = [labels: string, value: number];

const gauge = (name: string, help: string, samples: Sample[]): string =>
  `# HELP ficferry_${name} ${help}\n# TYPE ficferry_${name} gauge\n${samples.map(([labels, value]) => `ficferry_${name}${labels && `{${labels}}`} ${value}\n`).join('')}`;

/** Prometheus's text format. All are gauges: a retry can lower any of them. */
export function metrics({ state, files, bytes, stories, warnings, workers }: Progress, depths: QueueDepths): string {
  const jobs = Object.entries(depths ?? {}).flatMap(([queue, counts]) =>
    Object.entries(counts).map(([name, count]): Sample => [`queue="${queue}",state="${name}"`, count]),
  );
  return [
    gauge(
      'state',
      'The state of the run.',
      ['running', 'paused', 'interrupted', 'finished'].map((name) => [`state="${name}"`, Number(name === state)]),
    ),
    gauge(
      'files',
      'Files in the ledger.',
      (['loaded', 'failed', 'pending'] as const).map((name) => [`state="${name}"`, files[name]]),
    ),
    gauge('loaded_bytes', 'Bytes of the files that are loaded.', [['', bytes.loaded]]),
    gauge('listed_bytes', 'Bytes of all listed files.', [['', bytes.total]]),
    gauge('published_stories', 'Stories that are published.', [['', stories]]),
    gauge('warnings', 'Warnings in the ledger.', [['', warnings]]),
    gauge('workers', 'Live worker processes.', [['', workers.length]]),
    gauge('redis_up', 'Whether Redis answers.', [['', Number(depths !== undefined)]]),
    gauge('queue_jobs', 'Jobs in the queues.', jobs),
  ].join('');
}
