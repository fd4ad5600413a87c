/** What a test file needs is read from its imports, so that no list of files has to be kept. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const TESTS = fileURLToPath(new URL('../..', import.meta.url));

export const testFiles = () =>
  readdirSync(TESTS, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.test.ts'))
    .map((file) => join(TESTS, file));

/** Whether a file imports a module of test/support/, itself or through other modules of test/. */
function reaches(file: string, module: string) {
  const found = new Set([resolve(file)]);
  for (const importer of found) {
    for (const [, target] of readFileSync(importer, 'utf8').matchAll(/(?:from |import[ (])'(\.[^']*)\.js'/g)) {
      const path = join(dirname(importer), `${target}.ts`);
      if (path.startsWith(TESTS) && existsSync(path)) found.add(path);
    }
  }
  return found.has(join(TESTS, 'support', module));
}

export const needsSharedServers = (file: string) => reaches(file, 'site.ts');

/** Every other server, browser and outside program is found through tools.ts. */
export const isQuick = (file: string) => !needsSharedServers(file) && !reaches(file, 'tools.ts');
