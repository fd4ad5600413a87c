import { FicferryError } from '../support/errors.js';
import type { Source } from './source.js';

/** The built-in formats, in the order of detection. Each is loaded only when needed. */
export const FORMATS: Record<string, () => Promise<{ source: Source }>> = {
  links: () => import('./links/index.js'),
  'automated-archive': () => import('./automated-archive/index.js'),
  efiction: () => import('./efiction/index.js'),
  site: () => import('./site/index.js'),
};

export const unknownFormat = (name: string): FicferryError =>
  new FicferryError(`There is no format "${name}"; use one of ${Object.keys(FORMATS).join(', ')}.`);
