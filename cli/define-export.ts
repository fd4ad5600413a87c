import { Argument, type Command, Option } from 'commander';
import type { ExportFlags } from './commands/export.js';
import type { OptOutFlags } from './commands/opt-outs.js';
import { type Act, numberFrom, repeated } from './flags.js';

export function defineExport(program: Command, act: Act): void {
  program
    .command('export')
    .description('write the migrated archive out')
    .addArgument(new Argument('<kind>').choices(['sql', 'redirects', 'open-doors', 'html', 'epub', 'site']))
    .requiredOption('--out <path>', 'a file; for html, epub and site, a folder')
    .option('--to <pattern>', 'redirects: the new address (default: /r/{story}/{chapter})')
    .addOption(
      new Option('--format <name>', 'redirects: the kind of file (default: csv)').choices(['csv', 'nginx', 'apache']),
    )
    .option('--author-to <pattern>', 'redirects: an author’s new address, with {author}')
    .option('--series-to <pattern>', 'redirects: the new address of a series, with {series}')
    .option('--from <url>', 'redirects: where the old site was, if its addresses do not say')
    .option('--story <id>', 'html, epub: only this story; may be repeated', repeated(numberFrom(1, 2 ** 31)))
    .option('--author <name>', 'html, epub: only this author; may be repeated', repeated(String))
    .option(
      '--exclude <file>',
      'stories and authors to leave out, besides the stored opt-outs; may be repeated',
      repeated(String),
    )
    .option('--redact-emails', 'open-doors, html, epub: remove the authors’ addresses from story text')
    .option('--redact-all-emails', 'open-doors, html, epub, site: remove every address')
    .option('--title <text>', 'site: its name (default: Story archive)')
    .option('--base-url <url>', 'site: where it will be, for a sitemap')
    // Without its opposite, commander would give every kind of export a value for this flag.
    .addOption(new Option('--books').hideHelp())
    .option('--no-books', 'site: leave out the EPUB and HTML downloads')
    .option('--forwarding-pages', 'site: add pages at the old paths, for a host that has no redirect rules')
    .option('--workers <n>', 'html, epub, site: how many threads write (default: one a core)', numberFrom(1, 256))
    .action(
      act<ExportFlags>(async (invocation, flags, [kind = '']) =>
        (await import('./commands/export.js')).exportCommand(invocation, kind, flags),
      ),
    );
}

export function defineOptOuts(program: Command, act: Act): void {
  program
    .command('opt-outs')
    .description('list the stories and authors that every export leaves out, or change them')
    .option('--add <file>', 'store the lines of this list; may be repeated', repeated(String))
    .option('--remove <file>', 'take the lines of this list away; may be repeated', repeated(String))
    .action(
      act<OptOutFlags>(async (invocation, flags) =>
        (await import('./commands/opt-outs.js')).optOutsCommand(invocation, flags),
      ),
    );
}
