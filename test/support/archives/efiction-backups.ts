import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeFiles } from '../files.js';

// One made-up site, entered into real eFiction 3.5.5 and backed up in six ways. displayed.json is what it showed.
export const BACKUPS = fileURLToPath(new URL('../../samples/efiction-backups', import.meta.url));
export const DISPLAYED = JSON.parse(readFileSync(join(BACKUPS, 'displayed.json'), 'utf8'));

export function backup(name: string) {
  const folder = writeFiles({ 'backup.sql': readFileSync(join(BACKUPS, `${name}.sql`)) });
  cpSync(join(BACKUPS, 'stories'), join(folder, 'stories'), { recursive: true });
  return folder;
}
