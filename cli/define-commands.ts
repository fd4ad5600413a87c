import { type Command, Option } from 'commander';
import type { DashboardOptions } from '../dashboard/server.js';
import type { MigrateOptions } from '../index.js';
import type { CatalogOptions } from '../operations/catalog/write-catalog.js';
import type { SampleOptions } from '../samples/sample-files.js';
import { FORMATS } from '../sources/registry.js';
import { defineAccount } from './define-account.js';
import { defineExport, defineOptOuts } from './define-export.js';
import { type Act, numberFrom, repeated, workers } from './flags.js';

const filtered = (command: Command): Command =>
  command
    .option('--code <code>', 'only this code')
    .option('--match <glob>', 'only paths that match, such as "*/writer7/*"');
const formats = Object.keys(FORMATS).join(', ');

const served = (command: Command): Command =>
  command
    .option('--port <n>', 'the port of the dashboard (default: 4180)', numberFrom(0, 65_535))
    .option('--host <address>', 'its address (default: 127.0.0.1); any other needs a token')
    .option('--token <text>', 'guards every page; or FICFERRY_DASHBOARD_TOKEN')
    .option('--allow-host <name>', 'a further host name that it may be reached by', repeated(String));

function defineRunCommands(program: Command, act: Act): void {
  served(program.command('migrate'))
    .description('load an archive into the database; run it again to resume or to take up changes')
    .argument('<archive>', 'the backup: a folder, a dump, or a zip or tar file')
    .addOption(workers())
    .option('--detach', 'queue the work and return, leaving it to the worker command')
    .option('--dry-run', 'parse everything and report, with no server and no writing')
    .option('--format <name>', `${formats} (default: detected)`)
    .option('--config <file>', 'a settings file (default: the settings last used)')
    .option('--catalog <file>', 'an edited catalog, whose changes become corrections')
    .addOption(new Option('--restore <file>', 'work that save wrote, for an empty database').conflicts('dryRun'))
    .option('--max-rate <mb>', 'megabytes a second, for all hosts together', numberFrom(0.001, 1e6, false))
    .addOption(new Option('--dashboard', 'serve the dashboard during the run').conflicts(['dryRun', 'detach']))
    .action(
      act<MigrateOptions & DashboardOptions & { dryRun?: boolean; dashboard?: boolean }>(
        async (invocation, flags, [archive = '']) => {
          if (flags.dryRun)
            return (await import('./commands/dry-run.js')).dryRunCommand(invocation, { ...flags, archive });
          const migrate = async (): Promise<number> =>
            (await import('./commands/migrate.js')).migrateCommand(invocation, { ...flags, archive });
          return flags.dashboard
            ? (await import('./commands/dashboard.js')).withDashboard(invocation, flags, migrate)
            : migrate();
        },
      ),
    );
  filtered(program.command('retry'))
    .description('try failed files again: the ones chosen, or all')
    .argument('[path...]', 'as the failures command lists them')
    .addOption(workers())
    .action(
      act<object>(async (invocation, flags, paths) =>
        (await import('./commands/migrate.js')).retryCommand(invocation, { ...flags, paths }),
      ),
    );
  program
    .command('worker')
    .description('join a run from this host; with --json, log JSON lines')
    .requiredOption('--archive <path>', 'where this host has the archive')
    .option('--adapter <file>', 'where this host has the adapter module, if the run uses one')
    .addOption(workers())
    .option('--until-done', 'exit when the run is finished, in place of waiting for more work')
    .action(
      act<{ archive: string }>(async (invocation, flags) =>
        (await import('./commands/worker.js')).workerCommand(invocation, flags),
      ),
    );
  for (const name of ['pause', 'resume']) {
    program
      .command(name)
      .description(`${name} the workers on all hosts`)
      .action(
        act(async (invocation) => (await import('./commands/status.js')).pauseCommand(invocation, name === 'pause')),
      );
  }
}

function defineReportCommands(program: Command, act: Act): void {
  served(program.command('dashboard'))
    .description('watch a run, mend its failures and read the result in a browser')
    .action(
      act<object>(async (invocation, flags) =>
        (await import('./commands/dashboard.js')).dashboardCommand(invocation, flags),
      ),
    );
  program
    .command('status')
    .description('show the progress or the final summary')
    .option('--watch', 'follow the run and its workers until it ends')
    .action(
      act<object>(async (invocation, flags) => (await import('./commands/status.js')).statusCommand(invocation, flags)),
    );
  for (const severity of ['failure', 'warning'] as const) {
    const command = filtered(program.command(`${severity}s`));
    if (severity === 'warning') command.option('--group <id>', 'each warning of one group');
    command
      .description(`list the ${severity}s by code, with a hint for each`)
      .option('--csv', 'for a spreadsheet')
      .action(
        act<object>(async (invocation, flags) =>
          (await import('./commands/problems.js')).problemsCommand(invocation, severity, flags),
        ),
      );
  }
  program
    .command('verify')
    .description('read the archive again and compare it with the stored rows')
    .option('--archive <path>', 'where the archive is now, if it has moved')
    .option('--repair', 'load the differing files and merge the differing stories again')
    .addOption(workers())
    .action(
      act<object>(async (invocation, flags) => (await import('./commands/verify.js')).verifyCommand(invocation, flags)),
    );
}

function defineCatalog(program: Command, act: Act): void {
  program
    .command('catalog')
    .description('write how the archive was read as a spreadsheet, to be edited and given to migrate --catalog')
    .argument('[archive]', 'read this backup, with no server (default: as the database has it, corrections included)')
    .requiredOption('--out <file>', 'the CSV file to write')
    .option('--format <name>', `with an archive: ${formats} (default: detected)`)
    .option('--config <file>', 'with an archive: a settings file')
    .addOption(workers())
    .action(
      act<CatalogOptions>(async (invocation, flags, [archive]) =>
        (await import('./commands/catalog.js')).catalogCommand(invocation, { ...flags, archive }),
      ),
    );
}

function defineSave(program: Command, act: Act): void {
  program
    .command('save')
    .description('write the ids, settings, corrections and opt-outs to a file, for migrate --restore')
    .requiredOption('--out <file>', 'the file to write')
    .action(
      act<{ out: string }>(async (invocation, flags) =>
        (await import('./commands/save.js')).saveCommand(invocation, flags),
      ),
    );
}

function defineSample(program: Command, act: Act): void {
  program
    .command('sample')
    .description('write a made-up archive to try things on')
    .argument('<dir>', 'a new or empty folder')
    .option('--format <name>', formats, 'links')
    .option('--files <n>', 'how many chapters', numberFrom(1, 10_000_000), 200)
    .option('--kb <n>', 'their average size', numberFrom(0.1, 100_000, false), 12)
    .option('--seed <n>', 'the same seed gives the same archive', numberFrom(0, 2 ** 31), 1)
    .option('--broken <n>', 'how many files to break on purpose', numberFrom(0, 10_000_000), 0)
    .action(
      act<SampleOptions & { format: string }>(async (invocation, flags, [folder = '']) =>
        (await import('./commands/sample.js')).sampleCommand(invocation, folder, flags),
      ),
    );
}

export function defineCommands(program: Command, act: Act): void {
  program
    .option(
      '--database <url>',
      'mysql://user:password@host:port/name, or FICFERRY_DATABASE_URL (default: a private server)',
    )
    .option('--redis <url>', 'redis://host:port, or FICFERRY_REDIS_URL (default: a private server)')
    .option('--state-dir <dir>', 'where the private servers keep their files (default: .ficferry)')
    .option(
      '--patience <seconds>',
      'how long to ride out an outage of a server (default: 90)',
      numberFrom(1, 86_400, false),
    )
    .option('--json', 'print one JSON value; progress goes to standard error');
  defineRunCommands(program, act);
  defineReportCommands(program, act);
  defineAccount(program, act);
  defineCatalog(program, act);
  defineOptOuts(program, act);
  defineExport(program, act);
  defineSave(program, act);
  defineSample(program, act);
}
