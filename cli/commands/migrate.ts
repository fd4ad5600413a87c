import { type MigrateOptions, migrate, type RetryOptions, type RunResult, retry } from '../../index.js';
import type { MigrateResult } from '../../operations/migrate.js';
import type { Progress } from '../../store/ledger/status.js';
import { quoted } from '../../support/quoted.js';
import { plural } from '../../text/terminal.js';
import { catalogLines } from '../catalog-report.js';
import { EXIT, type Invocation } from '../invocation.js';
import { withLiveLine } from '../live-line.js';
import { progressShower, summaryLines } from '../summary.js';

function withdrawnLines({ withdrawn }: RunResult): string[] {
  if (!withdrawn) return [];
  return [
    `${plural(withdrawn.length, 'story that was public is', 'stories that were public are')} withdrawn. Export again, and replace any copy that is online:`,
    ...withdrawn.map(({ storyId, title, reason }) => `  ${storyId} ${quoted(title)}: ${reason}`),
    '',
  ];
}

async function follow(
  invocation: Invocation,
  archive: string,
  run: (onProgress: (progress: Progress) => void) => Promise<RunResult & Pick<MigrateResult, 'catalog'>>,
): Promise<number> {
  const started = performance.now();
  const result = await withLiveLine(invocation, (line) => run(progressShower(line)));
  const isFinished = result.state === 'finished';
  const seconds = ((performance.now() - started) / 1000).toFixed(1);
  const heading = isFinished
    ? `Finished in ${seconds} s; ${plural(result.processed, 'file')} read this time.`
    : 'Queued.';
  invocation.answer(result, () => [
    ...catalogLines(result.catalog, 'made'),
    ...withdrawnLines(result),
    ...summaryLines(invocation, heading, result, archive),
  ]);
  return isFinished && result.files.failed > 0 ? EXIT.finishedWithFailures : EXIT.ok;
}

export function migrateCommand(invocation: Invocation, options: MigrateOptions): Promise<number> {
  const flags = {
    '--config': options.config,
    '--catalog': options.catalog,
    '--restore': options.restore,
    '--format': options.format,
    '--max-rate': options.maxRate,
    '--workers': options.workers,
  };
  const given = Object.entries(flags).flatMap(([flag, value]) => (value === undefined ? [] : [flag, String(value)]));
  invocation.whenInterrupted = [
    'Interrupted. What was loaded is safe; to resume:',
    `  ${invocation.command('migrate', options.archive, ...given)}`,
  ];
  return follow(invocation, options.archive, (onProgress) =>
    migrate({ ...options, ...invocation.serverOptions, onProgress }),
  );
}

export function retryCommand(invocation: Invocation, options: RetryOptions): Promise<number> {
  invocation.whenInterrupted = ['Interrupted. What was loaded is safe; to resume:', `  ${invocation.command('retry')}`];
  return follow(invocation, '', (onProgress) => retry({ ...options, ...invocation.serverOptions, onProgress }));
}
