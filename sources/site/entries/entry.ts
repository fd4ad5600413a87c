import type { Listing } from '../links/listings.js';
import type { Fields } from '../wording/fields.js';
import type { Part } from './entry-parts.js';

/** What one listing says of one work. */
export interface Entry {
  listing: Listing;
  parts: Part[];
  fields: Fields;
  /** The headings above it, outermost first. */
  headings: Heading[];
  isNumbered: boolean;
  /** Its links start after part 1, as those on a page of news do. */
  isOfLaterParts?: boolean;
  /** Its link is in mid-sentence, so its words may be no title. */
  isMention?: boolean;
  /** In the midst of a long list of titles, and not of a site's menu. */
  isAmongTitles?: boolean;
}

export interface Heading {
  text: string;
  rank: number;
  email: string | undefined;
}
