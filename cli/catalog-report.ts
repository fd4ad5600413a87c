import type { CatalogReport } from '../operations/catalog/edits/edit.js';
import { quoted } from '../support/quoted.js';
import { grouped, plural } from '../text/terminal.js';

const MOST_SHOWN = 100;

const placeOf = ({ line, path }: { line: number; path: string }): string =>
  line > 0 ? `line ${line}, ${path}: ` : path && `${path}: `;
const inWords = (text: string): string => (text === '' ? 'nothing' : quoted(text));

function section(heading: string, lines: string[]): string[] {
  const more =
    lines.length > MOST_SHOWN ? [`… and ${grouped(lines.length - MOST_SHOWN)} more (--json lists them all)`] : [];
  return lines.length > 0 ? [heading, ...[...lines.slice(0, MOST_SHOWN), ...more].map((line) => `  ${line}`), ''] : [];
}

export function catalogLines(report: CatalogReport | undefined, verb: 'made' | 'would make'): string[] {
  if (!report) return [];
  const { changes, notApplied } = report;
  return [
    ...(changes.length === 0 ? [`The catalog ${verb} no change.`, ''] : []),
    ...section(
      `The catalog ${verb} ${plural(changes.length, 'change')}:`,
      changes.map(
        (change) => `${placeOf(change)}${change.column} from ${inWords(change.from)} to ${inWords(change.to)}`,
      ),
    ),
    ...section(
      'Not applied:',
      notApplied.map((cell) => placeOf(cell) + cell.message),
    ),
  ];
}
