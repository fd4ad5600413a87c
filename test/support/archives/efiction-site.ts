import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { copyOf, EFICTION, writeFiles } from '../files.js';

export const SITE = readFileSync(join(EFICTION, 'site.sql'), 'utf8');

export function backup(dump: string | Buffer, name = 'site.sql') {
  const folder = copyOf(EFICTION);
  rmSync(join(folder, 'site.sql'));
  return writeFiles({ [name]: dump }, folder);
}
