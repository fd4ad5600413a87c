// Plain JavaScript, like its neighbours, because it runs before anything is compiled.
import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import loadWabt from 'wabt';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
for (const project of ['.', 'dashboard/client', 'exporters/client']) {
  const { status } = spawnSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', project], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(1);
}
for (const folder of ['dashboard/client', 'exporters/client']) {
  mkdirSync(`dist/${folder}`, { recursive: true });
  for (const name of readdirSync(folder).filter((file) => file.endsWith('.css')))
    copyFileSync(`${folder}/${name}`, `dist/${folder}/${name}`);
}

const wabt = await loadWabt();
for (const name of ['text/kernels', 'exporters/sql/sql-quote']) {
  const kernels = wabt.parseWat(`${name}.wat`, readFileSync(`${name}.wat`, 'utf8'));
  kernels.validate();
  writeFileSync(`dist/${name}.wasm`, kernels.toBinary({}).buffer);
}
chmodSync('dist/cli/main.js', 0o755);
