import type { Difference } from '../../operations/verify/findings.js';
import { type Verification, type VerifyOptions, verify } from '../../operations/verify/verify.js';
import { grouped, plural } from '../../text/terminal.js';
import { EXIT, type Invocation } from '../invocation.js';
import { withLiveLine } from '../live-line.js';
import { progressShower } from '../summary.js';
import { problemLines } from './problems.js';

const MOST_UNLISTED = 50;

const section = (heading: string, lines: string[]): string[] => (lines.length > 0 ? [heading, ...lines, ''] : []);
const isLoss = ({ code }: Difference): boolean => code === 'text-dropped' || code === 'page-dropped';

function findingLines({ differences, repaired, unlisted, unchecked, unstored }: Verification): string[] {
  const named = new Set(unchecked.map(({ path }) => path));
  const others = unlisted.filter((path) => !named.has(path));
  return [
    ...section('Pages that were not migrated, and have little text that is not stored:', [
      ...others.slice(0, MOST_UNLISTED).map((path) => `  ${path}`),
      ...(others.length > MOST_UNLISTED
        ? [`  … and ${grouped(others.length - MOST_UNLISTED)} more (--json lists them all)`]
        : []),
    ]),
    ...section(
      'Pages that were not migrated, and have a story’s worth of prose:',
      unchecked.flatMap(({ path, words, reason }) => [`  ${path}: ${plural(words, 'word')}`, `      ${reason}`]),
    ),
    ...section(
      `Visible words that are in no stored field and no recorded cut: ${grouped(unstored.words)}, in ${plural(unstored.files, 'file')}. The worst:`,
      unstored.worst.flatMap(({ path, words, passages }) => [
        `  ${path}: ${plural(words, 'word')}`,
        ...passages.map((text) => `      ${text}`),
      ]),
    ),
    ...section('Repaired:', repaired.flatMap(problemLines)),
    ...section('Differences:', differences.flatMap(problemLines)),
  ];
}

/** While a page may be a lost story, the result is never just "no differences". */
function verdict({ files, differences, unchecked }: Verification): string {
  const compared = `Compared ${plural(files.compared, 'chapter')} and their stories with the archive`;
  const pages = `${plural(unchecked.length, 'page')} with prose ${unchecked.length === 1 ? 'was' : 'were'} not migrated`;
  if (differences.length > 0)
    return `${compared}: ${plural(differences.length, 'difference')}${unchecked.length > 0 ? `, and ${pages}` : ''}.`;
  return unchecked.length > 0 ? `${compared}: they agree, but ${pages}.` : `${compared}: no differences.`;
}

function reportLines(invocation: Invocation, result: Verification, hasRepaired: boolean): string[] {
  const { files, differences, unchecked, unread, cuts } = result;
  const when = (isDue: boolean, ...lines: string[]): string[] => (isDue ? lines : []);
  const command = (...words: string[]): string => `  ${invocation.command(...words)}`;
  const advice = hasRepaired
    ? ['A repair never deletes rows, and cannot restore a lost file: these need your hand.']
    : ['To make the database follow the archive:', command('verify', '--repair')];
  return [
    ...findingLines(result),
    verdict(result),
    ...when(files.failed > 0, `Still failing as recorded: ${grouped(files.failed)}.`),
    ...when(
      files.kept > 0,
      `Kept from files that have since broken or left the index, and so not compared: ${grouped(files.kept)}.`,
    ),
    ...when(
      unchecked.length > 0,
      'Look at each such page. Bring a story in through the catalog, and name any other in the settings, under site.exclude or ignore.',
    ),
    ...when(
      cuts.prose > 0,
      `Cut on purpose, and so no difference: ${plural(cuts.prose, 'passage')} of prose. To read what was cut:`,
      command('cuts'),
    ),
    ...when(
      unread > 0,
      `Not read, and so not compared: ${plural(unread, 'file')}. To see which:`,
      command('inventory', '--fate', 'unread'),
    ),
    ...when(!differences.every(isLoss), ...advice),
    ...when(
      differences.some(isLoss),
      'If dropped text is the writer’s, give the whole chapter as its replacement in the catalog; see docs/corrections.md.',
    ),
  ];
}

export async function verifyCommand(
  invocation: Invocation,
  options: Pick<VerifyOptions, 'repair' | 'workers' | 'archive'>,
): Promise<number> {
  const result = await withLiveLine(invocation, (line) =>
    verify({
      ...options,
      ...invocation.serverOptions,
      onProgress: progressShower(line),
      onFiles: (done) => line.show(`${plural(done, 'file')} checked`),
    }),
  );
  invocation.answer(result, () => reportLines(invocation, result, options.repair ?? false));
  return result.differences.length > 0 ? EXIT.finishedWithFailures : EXIT.ok;
}
