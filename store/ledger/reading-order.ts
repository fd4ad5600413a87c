import type { StoryChapter } from './loads.js';

/** A chapter that kept its rows when it left the index stays behind the one that it followed then. */
export function inReadingOrder(chapters: StoryChapter[]): (StoryChapter & { sortOrder: number })[] {
  const placeOf = ({ entry }: StoryChapter): number => entry.leftAt?.sortOrder ?? entry.position;
  const sorted = chapters.toSorted((a, b) => placeOf(a) - placeOf(b) || a.id - b.id);
  const order = sorted.filter(({ isListed }) => isListed);
  const kept = sorted.filter(({ isListed, facts }) => !isListed && facts);
  for (const chapter of kept) {
    const afterId = chapter.entry.leftAt?.afterId;
    let at = afterId === null ? 0 : order.findIndex(({ id }) => id === afterId) + 1 || placeOf(chapter) - 1;
    // Failed files between the two keep their places as well.
    while (at + 1 < placeOf(chapter) && order[at] && !order[at]?.facts) at++;
    order.splice(at, 0, chapter);
  }
  return order.map((chapter, at) => ({ ...chapter, sortOrder: kept.length > 0 ? at + 1 : chapter.entry.position }));
}
