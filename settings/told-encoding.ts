import type { DecodeOptions } from '../text/encoding/decode.js';
import { globMatcher } from '../text/patterns.js';
import type { Settings } from './settings.js';

const matchers = new Map<string, (path: string) => boolean>();

function matches(glob: string, path: string): boolean {
  if (!matchers.has(glob)) matchers.set(glob, globMatcher([glob, `${glob}#*`]));
  return matchers.get(glob)?.(path) ?? false;
}

/** What the `encodings` setting says of a file. A dump is never forced, since each of its values was converted or not. */
export function toldEncoding({ encodings }: Settings, path: string): DecodeOptions {
  const [glob, encoding] = Object.entries(encodings).findLast(([each]) => matches(each, path)) ?? [];
  if (!encoding) return {};
  return glob === path && !path.includes('#') ? { forced: encoding } : { assumed: encoding };
}
