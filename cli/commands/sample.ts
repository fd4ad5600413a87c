import type { SampleOptions } from '../../samples/sample-files.js';
import { writeSample } from '../../samples/write-sample.js';
import { FicferryError } from '../../support/errors.js';
import { plural } from '../../text/terminal.js';
import { EXIT, type Invocation } from '../invocation.js';

export async function sampleCommand(
  invocation: Invocation,
  folder: string,
  options: SampleOptions & { format: string },
): Promise<number> {
  const { format, files, kb, seed, broken } = options;
  if (broken > files) throw new FicferryError('There cannot be more broken files than files; lower --broken.');
  await writeSample(format, folder, { files, kb, seed, broken });
  invocation.answer({ folder, format, files, broken }, () => [
    `Wrote a made-up ${format} archive of ${plural(files, 'file')} to ${folder}. To migrate it:`,
    `  ${invocation.command('migrate', folder)}`,
  ]);
  return EXIT.ok;
}
