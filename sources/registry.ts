import type { Source } from './source.js';

export interface SampleOptions {
  files: number;
  /** The average size of a chapter. */
  kb: number;
  seed: number;
  /** How many of the files to break on purpose. */
  broken: number;
}

export interface Format {
  source: Source;
  writeSample(folder: string, options: SampleOptions): Promise<void>;
}

/** The built-in formats, in the order of detection. Each is loaded only when needed. */
export const FORMATS: Record<string, () => Promise<Format>> = {
  links: () => import('./links/index.js'),
  'automated-archive': () => import('./automated-archive/index.js'),
  efiction: () => import('./efiction/index.js'),
};
