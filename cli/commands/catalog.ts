import { type CatalogOptions, writeCatalog } from '../../operations/catalog/write-catalog.js';
import { FicferryError } from '../../support/errors.js';
import { plural } from '../../text/terminal.js';
import { EXIT, type Invocation } from '../invocation.js';
import { withLiveLine } from '../live-line.js';

export async function catalogCommand(invocation: Invocation, options: CatalogOptions): Promise<number> {
  if (options.archive === undefined && (options.config ?? options.format) !== undefined)
    throw new FicferryError(
      'The database’s catalog uses the settings and the format of its run; leave out --config and --format, or give the archive.',
    );
  const result = await withLiveLine(invocation, (line) =>
    writeCatalog({
      ...options,
      ...invocation.serverOptions,
      onFiles: (done) => line.show(`${plural(done, 'file')} read`),
    }),
  );
  const settings = options.config ? ['--config', options.config] : [];
  invocation.answer(result, () => [
    `Wrote ${plural(result.chapters, 'chapter')} and ${plural(result.passedOver, 'page that was', 'pages that were')} passed over to ${result.out}.`,
    'Edit it in a spreadsheet, save it as CSV, and then:',
    `  ${invocation.command('migrate', options.archive ?? result.archive, ...settings, '--catalog', result.out)}`,
  ]);
  return EXIT.ok;
}
