import { type Command, InvalidArgumentError } from 'commander';
import { FATES, type Fate } from '../model/fates.js';
import { FORMATS } from '../sources/registry.js';
import { type Act, repeated, workers } from './flags.js';

function fate(typed: string): Fate {
  const known = FATES.find((name) => name === typed);
  if (known) return known;
  throw new InvalidArgumentError(`Give one of ${FATES.join(', ')}.`);
}

const reading = (command: Command): Command =>
  command
    .argument('[archive]', 'read this backup, with no server (default: as the database has it)')
    .option('--format <name>', `with an archive: ${Object.keys(FORMATS).join(', ')} (default: detected)`)
    .option('--config <file>', 'with an archive: a settings file')
    .addOption(workers());

const listing = (command: Command): Command => reading(command).option('--csv', 'for a spreadsheet');

export function defineAccount(program: Command, act: Act): void {
  listing(program.command('inventory'))
    .description('list every file of the backup, with what became of it and why')
    .option('--fate <fate>', `only these: ${FATES.join(', ')}`, repeated(fate))
    .action(
      act<object>(async (invocation, flags, [archive]) =>
        (await import('./commands/account.js')).inventoryCommand(invocation, { ...flags, archive }),
      ),
    );
  listing(program.command('cuts'))
    .description('list the passages that loaded pages show and no stored field holds, the most worrying first')
    .action(
      act<object>(async (invocation, flags, [archive]) =>
        (await import('./commands/account.js')).cutsCommand(invocation, { ...flags, archive }),
      ),
    );
  reading(program.command('explain').argument('<path>', 'a file, as a warning or the inventory names it'))
    .description('show what became of one file, where each of its values is from, and what was cut')
    .action(
      act<object>(async (invocation, flags, [path = '', archive]) =>
        (await import('./commands/explain.js')).explainCommand(invocation, path, { ...flags, archive }),
      ),
    );
}
