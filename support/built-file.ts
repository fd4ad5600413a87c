import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of a build product, whether this module runs from dist/ or, under the tests, from source. */
export function builtFile(relativePath: string): string {
  const dist = import.meta.url.endsWith('.ts') ? '../dist/' : '../';
  return fileURLToPath(new URL(dist + relativePath, import.meta.url));
}

export const version = (): string => JSON.parse(readFileSync(builtFile('../package.json'), 'utf8')).version;
