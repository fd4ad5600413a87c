import type { Fate } from '../../model/fates.js';
import type { CutPassage } from '../../operations/account/cut-tally.js';
import { type InventoryRow, type ListingOptions, listCuts, listInventory } from '../../operations/account/listings.js';
import { FicferryError } from '../../support/errors.js';
import { CSV_BYTE_ORDER_MARK, csvLine } from '../../text/csv.js';
import { grouped, plural, printable, printableJson } from '../../text/terminal.js';
import { EXIT, type Invocation } from '../invocation.js';
import { withLiveLine } from '../live-line.js';
import { fatesInWords } from '../summary.js';

export type ListingFlags = ListingOptions & { csv?: boolean };

interface Table<Row> {
  rows: AsyncIterable<Row> | Iterable<Row>;
  columns: (keyof Row & string)[];
  lines(row: Row): string[];
  ending(): string[];
}

const PIECE_CHARACTERS = 64 * 1024;

/** Writes rows as they come, as JSON, CSV or lines for a person. */
async function print<Row>(invocation: Invocation, { csv }: ListingFlags, table: Table<Row>): Promise<number> {
  const { json } = invocation.flags;
  const forPerson = (lines: string[]): string => lines.map((line) => `${printable(line)}\n`).join('');
  let text = json ? '[' : csv ? CSV_BYTE_ORDER_MARK + csvLine(table.columns) : '';
  let separator = '';
  for await (const row of table.rows) {
    if (json) text += separator + printableJson(row);
    else text += csv ? csvLine(table.columns.map((column) => String(row[column] ?? ''))) : forPerson(table.lines(row));
    separator = ',\n';
    if (text.length < PIECE_CHARACTERS) continue;
    await invocation.write(text);
    text = '';
  }
  await invocation.write(text + (json ? ']\n' : csv ? '' : forPerson(table.ending())));
  return EXIT.ok;
}

export function read<Result>(
  invocation: Invocation,
  flags: ListingFlags,
  list: (options: ListingOptions) => Promise<Result>,
): Promise<Result> {
  if (flags.archive === undefined && (flags.config ?? flags.format) !== undefined)
    throw new FicferryError(
      'The database has the settings and the format of its run; leave out --config and --format, or give the archive.',
    );
  // Progress would be mixed into the CSV.
  if (flags.csv) return list({ ...flags, ...invocation.serverOptions });
  return withLiveLine(invocation, (line) =>
    list({ ...flags, ...invocation.serverOptions, onFiles: (done) => line.show(`${plural(done, 'file')} read`) }),
  );
}

export async function inventoryCommand(
  invocation: Invocation,
  flags: ListingFlags & { fate?: Fate[] },
): Promise<number> {
  const all = await read(invocation, flags, listInventory);
  const counts: Partial<Record<Fate, number>> = {};
  let total = 0;
  async function* rows(): AsyncGenerator<InventoryRow> {
    for await (const row of all) {
      counts[row.fate] = (counts[row.fate] ?? 0) + 1;
      total++;
      if (flags.fate?.includes(row.fate) ?? true) yield row;
    }
  }
  return print(invocation, flags, {
    rows: rows(),
    columns: ['path', 'bytes', 'fate', 'reason', 'storyId'],
    lines: ({ path, fate, reason }) => [`${fate.padEnd(10)} ${path}: ${reason}`],
    ending: () => ['', `The backup has ${plural(total, 'file')}: ${fatesInWords(counts)}.`],
  });
}

export async function cutsCommand(invocation: Invocation, flags: ListingFlags): Promise<number> {
  const rows = await read(invocation, flags, listCuts);
  return print<CutPassage>(invocation, flags, {
    rows,
    columns: ['text', 'count', 'reason', 'example'],
    lines: ({ text, count, reason, example }) => [
      text,
      `    Cut from ${example}${count > 1 ? ` and ${grouped(count - 1)} more` : ''}. ${reason}`,
    ],
    ending: () =>
      rows.length === 0
        ? ['Nothing was cut.']
        : [
            '',
            `${plural(rows.length, 'passage was', 'passages were')} cut; the most worrying are at the top.`,
            'To bring one back, list some of its words under site.keep in a settings file, and migrate with --config.',
          ],
  });
}
