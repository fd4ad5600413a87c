import { type Verification, type VerifyOptions, verify } from '../../operations/verify/verify.js';
import { grouped, plural } from '../../text/terminal.js';
import { EXIT, type Invocation } from '../invocation.js';
import { withLiveLine } from '../live-line.js';
import { progressShower } from '../summary.js';
import { problemLines } from './problems.js';

function reportLines(
  invocation: Invocation,
  { files, differences, repaired, unlisted, unstored }: Verification,
  hasRepaired: boolean,
): string[] {
  const section = (heading: string, lines: string[]): string[] => (lines.length > 0 ? [heading, ...lines, ''] : []);
  const advice = hasRepaired
    ? ['A repair never deletes rows, and cannot restore a lost file: these need your hand.']
    : ['To make the database follow the archive:', `  ${invocation.command('verify', '--repair')}`];
  return [
    ...section(
      'Pages on disk that the index does not name, and that were not migrated:',
      unlisted.map((path) => `  ${path}`),
    ),
    ...section(
      `Visible words that are in no stored field and are not the site’s furniture: ${grouped(unstored.words)}, in ${plural(unstored.files, 'file')}. The worst:`,
      unstored.worst.flatMap(({ path, words, passages }) => [
        `  ${path}: ${plural(words, 'word')}`,
        ...passages.map((text) => `      ${text}`),
      ]),
    ),
    ...section('Repaired:', repaired.flatMap(problemLines)),
    ...section('Differences:', differences.flatMap(problemLines)),
    `Compared ${plural(files.compared, 'chapter')} and their stories with the archive: ${differences.length === 0 ? 'no differences' : plural(differences.length, 'difference')}.`,
    ...(files.failed > 0 ? [`Still failing as recorded: ${grouped(files.failed)}.`] : []),
    ...(files.kept > 0
      ? [`Kept from files that have since broken or left the index, and so not compared: ${grouped(files.kept)}.`]
      : []),
    ...(differences.some(({ code }) => code !== 'text-dropped') ? advice : []),
    ...(differences.some(({ code }) => code === 'text-dropped')
      ? [
          'If dropped text is the writer’s, give the whole chapter as its replacement in the catalog; see docs/corrections.md.',
        ]
      : []),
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
