// `npm start`: set up, then run the given command, or the demo when there is none.
import './ready.mjs';
import { existsSync } from 'node:fs';

const demoArchive = '.ficferry-demo/archive';
const demoState = '.ficferry-demo/state';

// npm moves to the package's folder; paths on the command line are meant from where it was typed.
process.chdir(process.env.INIT_CWD ?? '.');
process.env.FICFERRY_COMMAND = 'npm start --';
const { runCommand } = await import('../../dist/cli/program.js');

async function demo() {
  // The demo never touches a real server, and keeps out of the state directory that a real archive will use.
  delete process.env.FICFERRY_DATABASE_URL;
  delete process.env.FICFERRY_REDIS_URL;
  if (!existsSync(demoArchive)) {
    const { writeSample } = await import('../../dist/samples/write-sample.js');
    await writeSample('links', demoArchive, { files: 120, kb: 12, seed: 1, broken: 3 });
    console.log(`Wrote a made-up archive to ${demoArchive}, with three files broken on purpose.`);
  }
  const exitStatus = await runCommand(['migrate', demoArchive, '--state-dir', demoState]);
  if (exitStatus !== 0 && exitStatus !== 2) return exitStatus;
  console.log(`\nTo see it all in a browser:\n  npm start -- dashboard --state-dir ${demoState}`);
  return 0;
}

/** @param {string[]} args */
function asksAboutDemo(args) {
  const namesAPlace = args.some((arg) => /^--(state-dir|database|help)/.test(arg)) || process.env.FICFERRY_DATABASE_URL;
  const readsARun = !/^(migrate|sample|help|-)/.test(args[0] ?? '');
  return readsARun && !namesAPlace && !existsSync('.ficferry') && existsSync(demoState);
}

const args = process.argv.slice(2);
if (asksAboutDemo(args)) {
  console.error(`Nothing has been migrated here but the demo, so this uses --state-dir ${demoState}.`);
  args.push('--state-dir', demoState);
}
process.exitCode = args.length === 0 ? await demo() : await runCommand(args);
