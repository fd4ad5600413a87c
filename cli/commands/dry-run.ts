import { type DryRun, dryRun } from '../../operations/dry-run.js';
import type { MigrateOptions } from '../../operations/migrate.js';
import { groupBy, sum } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import { grouped, plural } from '../../text/terminal.js';
import { catalogLines } from '../catalog-report.js';
import { EXIT, type Invocation } from '../invocation.js';
import { withLiveLine } from '../live-line.js';
import { accountLines } from '../summary.js';
import { groupHeading, likeItLines, problemLines } from './problems.js';

const EXAMPLES = 3;
const MOST_VALUES = 30;

function problemSections({ byCode, problems, format }: DryRun): string[] {
  return (['failures', 'warnings'] as const).flatMap((kind) =>
    Object.entries(byCode[kind]).flatMap(([code, count]) => {
      const ofCode = problems[kind].filter((problem) => problem.code === code);
      const items = [...groupBy(ofCode, (problem) => problem.group ?? problem).values()].slice(0, EXAMPLES);
      const more = count - sum(items, ({ length }) => length);
      return [
        ...groupHeading({ code, count }, kind === 'failures' ? 'failure' : 'warning', format),
        ...items.flatMap(([first, ...others]) => [
          ...(first ? problemLines({ ...first, storyId: null }) : []),
          ...likeItLines(
            others.length,
            others.slice(0, EXAMPLES).map(({ path }) => path),
          ),
        ]),
        ...(more > 0 ? [`  … and ${grouped(more)} more (--json lists them all)`] : []),
        '',
      ];
    }),
  );
}

function unknownSections({ unknown }: DryRun): string[] {
  return Object.entries(unknown).flatMap(([kind, counts]) => {
    const values = Object.entries(counts).sort(([, a], [, b]) => b - a);
    if (values.length === 0) return [];
    return [
      `Unknown ${kind} (aliases.${kind} in the settings can map them):`,
      ...values.slice(0, MOST_VALUES).map(([value, count]) => `  ${grouped(count).padStart(7)}  ${quoted(value)}`),
      ...(values.length > MOST_VALUES
        ? [`  … and ${grouped(values.length - MOST_VALUES)} more (--json lists them all)`]
        : []),
      '',
    ];
  });
}

export async function dryRunCommand(invocation: Invocation, options: MigrateOptions): Promise<number> {
  const report = await withLiveLine(invocation, (line) =>
    dryRun({ ...options, signal: invocation.signal }, (done) => line.show(`${plural(done, 'file')} read`)),
  );
  const { files, stories, heldBack, warnings, format } = report;
  invocation.answer(report, () => [
    ...problemSections(report),
    ...unknownSections(report),
    ...catalogLines(report.catalog, 'would make'),
    `Dry run of this ${format} archive; nothing was written.`,
    `  Files     ${grouped(files.loaded)} would load, ${grouped(files.failed)} would fail, of ${grouped(files.total)}`,
    `  Stories   ${grouped(stories)} would be published${heldBack ? `, ${grouped(heldBack)} held back` : ''}`,
    `  Warnings  ${grouped(warnings)}`,
    ...accountLines(report),
    '',
    'To migrate:',
    `  ${invocation.command('migrate', options.archive, ...(options.config ? ['--config', options.config] : []), ...(options.catalog ? ['--catalog', options.catalog] : []))}`,
  ]);
  return files.failed > 0 ? EXIT.finishedWithFailures : EXIT.ok;
}
