import type { StoryDetails } from '../../store/reading/story-details.js';
import type { Surroundings } from '../../text/html/clean-html.js';
import { type Destination, sitePath } from '../old-links/destinations.js';

/** Where a link into the old site leads now. */
export interface NewPlace {
  /** Its page, from the top of the exported site. */
  path: string;
  storyId?: number;
  ordinal?: number;
  /** The address that reaches it from another story's book, if any does. */
  fromBook?: string;
}

/** Null for a page that was migrated and is not shown, undefined for one that is not ours. */
export type Found = NewPlace | null | undefined;
export type FindLink = (address: string, fromChapterId: number) => Found;

export const newPlaceOf = (to: Destination): NewPlace => ({
  path: sitePath(to).replace(/\/(?=#|$)/, '/index.html'),
  storyId: to.kind === 'author' || to.kind === 'series' ? undefined : to.id,
  ordinal: to.kind === 'chapter' ? to.ordinal : undefined,
});

/** Where a text stands. */
export interface Origin {
  story?: StoryDetails;
  chapterId: number;
}

/** The cleaner's `link` hook. A link to what is not shown is dropped, since its old address might give it away. */
export const linkHook =
  (
    find: FindLink,
    { story, chapterId }: Origin,
    addressOf: (to: NewPlace) => string | undefined,
  ): Surroundings['link'] =>
  (address) => {
    const found = find(address, chapterId);
    if (!found) return found === null ? '' : undefined;
    const isHere = found.storyId === story?.id && story?.chapters[(found.ordinal ?? 1) - 1]?.id === chapterId;
    // A footnote's link may name its own page.
    return isHere && /^[^:]*#/.test(address) ? undefined : addressOf(found);
  };
