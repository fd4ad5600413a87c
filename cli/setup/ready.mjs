// Installs dependencies and builds, each only when its inputs have changed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const notSource = new Set(['node_modules', 'dist', 'test', 'bench', 'docs']);

/** @returns {string[]} */
function sourceFiles() {
  const entries = readdirSync(root, { withFileTypes: true }).filter(
    ({ name }) => !name.startsWith('.') && !notSource.has(name),
  );
  // A folder with no TypeScript at its top is not ours: it may be an archive of many thousand files.
  const isCode = (/** @type {string} */ name) => readdirSync(join(root, name)).some((file) => file.endsWith('.ts'));
  return entries
    .flatMap((entry) =>
      entry.isDirectory() && isCode(entry.name)
        ? readdirSync(join(root, entry.name), { recursive: true }).map((file) => join(entry.name, String(file)))
        : [entry.name],
    )
    .filter((file) => /\.(ts|wat|mjs|css|json)$/.test(file))
    .sort();
}

/** @param {{ doing: string, inputs: string[], stamp: string, command: string, args: string[] }} step */
function runIfStale({ doing, inputs, stamp, command, args }) {
  const hash = createHash('sha256');
  for (const file of inputs) hash.update(file).update(readFileSync(join(root, file)));
  const digest = hash.digest('hex');
  const stampPath = join(root, stamp);
  if (existsSync(stampPath) && readFileSync(stampPath, 'utf8') === digest) return;
  console.error(`${doing}…`);
  const shell = process.platform === 'win32' && command === 'npm';
  if (spawnSync(command, args, { cwd: root, stdio: ['ignore', 2, 2], shell }).status !== 0) {
    console.error(`${doing} failed; mend the error above and run the command again.`);
    process.exit(1);
  }
  writeFileSync(stampPath, digest);
}

const isPrepareStep = process.argv.includes('--prepare');
const isInstalled = isPrepareStep && existsSync(join(root, 'node_modules/wabt'));
// For a global install from git, npm links its temporary clone into place and then deletes it, so no build could help.
if (isPrepareStep && !isInstalled && process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  console.error(
    'npm cannot build a package for a global install from git; use: npm install -g "$(npm pack --silent GIT_URL)"',
  );
  process.exit(1);
}
if (!isInstalled)
  runIfStale({
    doing: 'Installing dependencies',
    inputs: ['package-lock.json'],
    stamp: 'node_modules/.ficferry-installed',
    command: 'npm',
    args: [
      'ci',
      '--include=dev',
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      '--global=false',
      '--dry-run=false',
      `--prefix=${root}`,
    ],
  });
runIfStale({
  doing: 'Building',
  inputs: sourceFiles(),
  stamp: 'dist/.built',
  command: process.execPath,
  args: ['cli/setup/build.mjs'],
});
