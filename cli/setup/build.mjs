// Plain JavaScript, like its neighbours, because it runs before anything is compiled.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import loadWabt from 'wabt';

process.chdir(fileURLToPath(new URL('../..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc'], { stdio: ['ignore', 2, 2] });

const kernels = (await loadWabt()).parseWat('kernels.wat', readFileSync('text/kernels.wat', 'utf8'));
kernels.validate();
writeFileSync('dist/text/kernels.wasm', kernels.toBinary({}).buffer);
if (existsSync('dist/cli/main.js')) chmodSync('dist/cli/main.js', 0o755);
