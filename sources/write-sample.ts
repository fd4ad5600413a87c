import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { FicferryError } from '../errors.js';
import { loadFormat } from './open-source.js';
import type { SampleOptions } from './registry.js';

/** Writes a made-up archive. It never writes among other files, which might be a real one. */
export async function writeSample(format: string, folder: string, options: SampleOptions): Promise<void> {
  const loaded = await loadFormat(format);
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new FicferryError(`${folder} is not empty; give a new or empty folder for the sample.`);
  }
  mkdirSync(folder, { recursive: true });
  await loaded.writeSample(folder, options);
}
