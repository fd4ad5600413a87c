/** What can become of a file. Every file of a backup has exactly one of these. */
export const FATES = [
  'chapter',
  'held-back',
  'skipped',
  'failed',
  'index',
  'site-page',
  'picture',
  'copy',
  'private',
  'asset',
  'packed',
  'unread',
] as const;

export type Fate = (typeof FATES)[number];

/** The fates that only loading a file can settle. No source may claim one. */
const FATES_OF_LOADING = ['chapter', 'held-back', 'failed'] as const;

export type PassedOverFate = Exclude<Fate, (typeof FATES_OF_LOADING)[number]>;

export const isPassedOverFate = (fate: unknown): fate is PassedOverFate =>
  FATES.some((known) => known === fate) && !FATES_OF_LOADING.some((known) => known === fate);
