import { FATES, type Fate } from '../model/fates.js';
import type { Account, CutCounts } from '../model/records.js';
import type { Progress, Status } from '../store/ledger/status.js';
import { duration, PaceMeter } from '../support/pace.js';
import { grouped, plural } from '../text/terminal.js';
import type { Invocation } from './invocation.js';
import type { LiveLine } from './live-line.js';

/** Shows each Progress that it is given on a live line. */
export function progressShower(line: LiveLine, showsWorkers = false): (progress: Progress) => void {
  const meter = new PaceMeter();
  return ({ state, stage, files, bytes, workers }) => {
    const { bytesPerSecond, secondsLeft } = meter.measure(bytes);
    const done = files.loaded + files.failed;

    const doing = {
      index: 'reading index',
      chapters:
        secondsLeft === null
          ? workers.length > 0
            ? 'loading'
            : 'waiting for a worker'
          : `${duration(secondsLeft)} left`,
      stories: 'merging stories',
      done: 'done',
    };
    const parts = [
      `${grouped(done)}/${grouped(files.total)} files`,
      `${(bytesPerSecond / 1e6).toFixed(1)} MB/s`,
      `${grouped(files.failed)} failed`,
      state === 'paused' ? 'paused: type the resume command' : doing[stage],
      ...(showsWorkers ? [`workers: ${workersByHost(workers) || 'none'}`] : []),
    ];
    line.show(parts.join(', '), done / (files.total || 1));
  };
}

export function workersByHost(workers: Progress['workers']): string {
  const hosts = [...new Set(workers.map(({ host }) => host))];
  return hosts.map((host) => `${workers.filter((worker) => worker.host === host).length} on ${host}`).join(', ');
}

export function countLines({ files, stories, heldBack, warnings }: Omit<Status, 'state'>): string[] {
  const pending = files.pending > 0 ? `, ${grouped(files.pending)} to go` : '';
  return [
    `  Files     ${grouped(files.loaded)} loaded, ${grouped(files.failed)} failed${pending}, of ${grouped(files.total)}`,
    `  Stories   ${grouped(stories)} published${heldBack ? `, ${grouped(heldBack)} held back` : ''}`,
    `  Warnings  ${grouped(warnings)}`,
  ];
}

const MOST_INDEXES_NAMED = 4;

/** `12 chapter, 1 index`, with the names that `inventory --fate` takes. */
export const fatesInWords = (counts: Partial<Record<Fate, number>>): string =>
  FATES.flatMap((fate) => (counts[fate] ? `${grouped(counts[fate])} ${fate}` : [])).join(', ');

function cutsInWords({ passages, prose }: CutCounts): string {
  if (passages === 0) return 'none';
  return `${plural(passages, 'distinct passage')}, ${prose > 0 ? grouped(prose) : 'none'} of them prose (see cuts)`;
}

/** What was read, and what was left behind. */
export function accountLines({
  read: { format, root, indexes, storiesFolder },
  leftBehind,
  inventory,
  cuts,
}: Account): string[] {
  const more = indexes.length > MOST_INDEXES_NAMED ? ` and ${grouped(indexes.length - MOST_INDEXES_NAMED)} more` : '';
  const left = leftBehind.map(({ what, count }) => `${what}: ${grouped(count)}`);
  return [
    `  Read      ${root}, as ${format}`,
    ...(indexes.length > 0 ? [`            index: ${indexes.slice(0, MOST_INDEXES_NAMED).join(', ')}${more}`] : []),
    ...(storiesFolder ? [`            story files: ${storiesFolder}`] : []),
    ...(inventory
      ? [`  Backup    ${plural(inventory.total, 'file')}: ${fatesInWords(inventory.fates)} (see inventory)`]
      : []),
    ...(cuts ? [`  Cuts      ${cutsInWords(cuts)}`] : []),
    ...(left.length > 0 ? left : ['nothing']).map((line, at) => `  ${at === 0 ? 'Left out' : '        '}  ${line}`),
  ];
}

function nextSteps(invocation: Invocation, { state, files, warnings }: Status, archive: string): [string, string[]][] {
  if (state === 'paused') return [['To go on:', ['resume']]];
  if (state === 'interrupted') return [['To resume:', ['migrate', archive]]];
  if (state === 'running')
    return [
      [`To add workers${invocation.usesPrivateDatabase ? '' : ', on any host'}:`, ['worker', '--archive', archive]],
      ['To follow the run:', ['status', '--watch']],
    ];
  const steps: [string, string[]][] = [];
  if (invocation.usesPrivateDatabase)
    steps.push(['To carry the tables to the real server:', ['export', 'sql', '--out', 'archive.sql']]);
  if (warnings > 0) steps.push([`To see ${plural(warnings, 'warning')}:`, ['warnings']]);
  steps.push(
    files.failed > 0
      ? ['Next, see what failed and how to mend it:', ['failures']]
      : ['Next, prove that nothing was lost:', ['verify']],
  );
  return steps;
}

/** A short summary that ends with the next command to type. */
export function summaryLines(
  invocation: Invocation,
  heading: string,
  status: Status | (Status & Account),
  archive: string,
): string[] {
  const steps = nextSteps(invocation, status, archive).flatMap(([reason, words]) => [
    reason,
    `  ${invocation.command(...words)}`,
  ]);
  return [
    heading,
    ...countLines(status),
    ...('read' in status ? accountLines(status) : []),
    `  Data      ${invocation.dataLocation}`,
    '',
    ...steps,
  ];
}
