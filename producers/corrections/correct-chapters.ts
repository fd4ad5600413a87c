import { posix } from 'node:path';
import { foldName } from '../../archive/locate.js';
import { type Corrections, isMade, MADE } from '../../model/corrections.js';
import type { ChapterRecord } from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { siteAddress } from '../../sources/single-house.js';
import { groupBy } from '../../support/collections.js';
import type { HeldIndex, Works } from './held-index.js';

/**
 * The old address of a page that a correction brings in. No index gives one, so it is modelled on that of a chapter in
 * the same folder.
 */
function addressOf(path: string, own: HeldIndex, { source, settings }: OpenedSource): string | undefined {
  if (source.isLastResort) return siteAddress(settings, path.split('/').map(encodeURIComponent).join('/'));
  const folder = posix.dirname(path);
  for (const { path: other, url } of own.chapters.values())
    if (posix.dirname(other) === folder && url && `/${url}`.endsWith(`/${posix.basename(other)}`))
      return url.replace(/[^/]*$/, () => encodeURIComponent(posix.basename(path)));
  return undefined;
}

function broughtIn(own: HeldIndex, corrections: Corrections, opened: OpenedSource): ChapterRecord[] {
  const pages = corrections.list('chapter').filter(({ field, key }) => field === 'path' && !own.chapters.has(key));
  const listed = new Set(pages.length > 0 ? [...own.chapters.values()].map(({ path }) => foldName(path)) : []);
  return pages
    .filter(({ value }) => !listed.has(foldName(value)))
    .map(({ key, value: path }) => ({
      kind: 'chapter',
      key,
      storyKey: MADE + path,
      position: 1,
      path,
      url: addressOf(path, own, opened),
      isBroughtIn: true,
    }));
}

function corrected(chapter: ChapterRecord, own: HeldIndex, corrections: Corrections): ChapterRecord {
  const [storyKey, title, encoding, replacement, skip] = (
    ['story', 'title', 'encoding', 'replacement', 'skip'] as const
  ).map((field) => corrections.value('chapter', chapter.key, field));
  return {
    ...chapter,
    ...(storyKey !== undefined && (isMade(storyKey) || own.stories.has(storyKey)) && { storyKey }),
    ...(title !== undefined && { title }),
    ...(encoding && { encoding }),
    // A replacement is a whole file. The hints of a chapter in a dump are about its slice, and so are dropped with it.
    ...(replacement && { replacement, slice: undefined, hints: chapter.slice ? undefined : chapter.hints }),
    ...(skip && { isSkipped: true }),
  };
}

/**
 * A story's chapters in its corrected order, if it has one. Chapters which that order does not name come last: the
 * story's own, and then those that have joined it.
 */
function inOrder(
  storyKey: string,
  chapters: ChapterRecord[],
  own: HeldIndex,
  corrections: Corrections,
): ChapterRecord[] {
  const order: string[] = JSON.parse(corrections.value('story', storyKey, 'order') ?? '[]');
  const ranks = new Map(order.map((key, at) => [key, at]));
  const rankOf = ({ key }: ChapterRecord): number => ranks.get(key) ?? order.length;
  const isGuest = ({ key }: ChapterRecord): number => Number(own.chapters.get(key)?.storyKey !== storyKey);
  return chapters.toSorted((a, b) => rankOf(a) - rankOf(b) || isGuest(a) - isGuest(b) || a.position - b.position);
}

export interface CorrectedChapters extends Pick<Works, 'chapters' | 'members'> {
  /** The stories that have gained, lost or reordered a chapter. */
  regrouped: Set<string>;
}

export function correctChapters(own: HeldIndex, corrections: Corrections, opened: OpenedSource): CorrectedChapters {
  const chapters = new Map(own.chapters);
  for (const chapter of broughtIn(own, corrections, opened)) chapters.set(chapter.key, chapter);
  const regrouped = new Set(corrections.list('story').flatMap(({ field, key }) => (field === 'order' ? key : [])));
  for (const key of new Set(corrections.list('chapter').map(({ key }) => key))) {
    const before = chapters.get(key);
    if (!before) continue;
    const after = corrected(before, own, corrections);
    chapters.set(key, after);
    if (after.isSkipped || after.isBroughtIn || after.storyKey !== before.storyKey)
      regrouped.add(before.storyKey).add(after.storyKey);
  }
  const members = groupBy(chapters.values(), ({ storyKey }) => storyKey);
  for (const [storyKey, group] of members) {
    if (!regrouped.has(storyKey)) {
      group.sort((a, b) => a.position - b.position);
      continue;
    }
    let next = 1;
    // A skipped chapter leaves no gap.
    const placed = inOrder(storyKey, group, own, corrections).map((chapter) => ({
      ...chapter,
      position: chapter.isSkipped ? next : next++,
    }));
    members.set(storyKey, placed);
    for (const chapter of placed) chapters.set(chapter.key, chapter);
  }
  return { chapters, members, regrouped };
}
