import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { unknownFormat } from '../sources/registry.js';
import { FicferryError } from '../support/errors.js';
import { writeSample as automatedArchive } from './automated-archive.js';
import { writeSample as efiction } from './efiction.js';
import { writeSample as links } from './links.js';
import type { SampleOptions } from './sample-files.js';
import { writeSample as site } from './site.js';

const WRITERS = new Map(Object.entries({ links, efiction, 'automated-archive': automatedArchive, site }));

/** Writes a made-up archive. It never writes among other files, which might be a real one. */
export async function writeSample(format: string, folder: string, options: SampleOptions): Promise<void> {
  const write = WRITERS.get(format);
  if (!write) throw unknownFormat(format);
  if (existsSync(folder) && readdirSync(folder).length > 0) {
    throw new FicferryError(`${folder} is not empty; give a new or empty folder for the sample.`);
  }
  mkdirSync(folder, { recursive: true });
  await write(folder, options);
}
