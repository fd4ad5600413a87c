import { FicferryError } from '../../support/errors.js';

/** A page of the migrated archive. */
export interface Destination {
  kind: 'story' | 'chapter' | 'reviews' | 'author' | 'series';
  /** The story's, the pen name's or the series'. */
  id: number;
  /** A chapter's number, and otherwise 1. */
  ordinal: number;
}

export interface TargetOptions {
  to?: string;
  authorTo?: string;
  seriesTo?: string;
}

/** For each kind of page its new address, with `{id}` and `{ordinal}`. A kind that has none is not redirected. */
export type Targets = Partial<Record<Destination['kind'], string>>;

const CHAPTER = '/r/{story}/{chapter}';
const SITE_PATHS: Required<Targets> = {
  story: 'r/{id}/',
  chapter: 'r/{id}/{ordinal}/',
  reviews: 'r/{id}/#reviews',
  author: 'authors/{id}/',
  series: 'series/{id}/',
};

export const filled = (pattern: string, { id, ordinal }: { id: number | string; ordinal: number | string }): string =>
  pattern.replaceAll('{id}', String(id)).replaceAll('{ordinal}', String(ordinal));

/** Where the exported site has a page, from its root. */
export const sitePath = (destination: Destination): string => filled(SITE_PATHS[destination.kind], destination);

function readPattern(flag: string, pattern: string, example: string): string {
  const [id = '', ordinal] = example.match(/\{\w+\}/g) ?? [];
  const rest = pattern.replaceAll(id, '').replaceAll(ordinal ?? id, '');
  if (!pattern.includes(id) || /[{}]/.test(rest))
    throw new FicferryError(
      `The ${flag} pattern must have ${id}${ordinal ? ` and may have ${ordinal}` : ''}, as in ${example}.`,
    );
  return pattern.replaceAll(id, '{id}').replaceAll(ordinal ?? id, '{ordinal}');
}

/** A `--to` that ends as the exported site's chapters do says where the rest of that site is too. */
export function readTargets({ to = CHAPTER, authorTo, seriesTo }: TargetOptions): Targets & { chapter: string } {
  const chapter = readPattern('--to', to, CHAPTER);
  const root = /^((?:[^{]*\/)?)r\/\{story\}\/\{chapter\}(?:\/|\/index\.html)?$/.exec(to)?.[1];
  const onSite = (kind: Destination['kind']): string | undefined =>
    root === undefined ? undefined : root + SITE_PATHS[kind];
  return {
    chapter,
    story: chapter,
    reviews: onSite('reviews') ?? chapter,
    author: authorTo === undefined ? onSite('author') : readPattern('--author-to', authorTo, '/authors/{author}/'),
    series: seriesTo === undefined ? onSite('series') : readPattern('--series-to', seriesTo, '/series/{series}/'),
  };
}
