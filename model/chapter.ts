import type { Warning } from './problems.js';

/** What a page says about its story, as typed. The aggregation job applies the aliases and merges them. */
export interface ChapterFacts {
  rating?: string;
  spoilers?: string;
  genre?: string;
  subgenre?: string;
  forumUserId?: number;
  reviewThreadId?: number;
  /** Its head asks robots to stay away. */
  isNoindex?: boolean;
}

/** A passage that a page shows and that its parser left out on purpose. */
export interface Cut {
  /** Plain text: a line or a block, as a reader saw it. */
  text: string;
  /** A whole sentence. */
  reason: string;
  /** It stood above the text, and goes back there if `site.keep` names it. Any other goes below. */
  isAbove?: boolean | undefined;
}

export interface ParsedChapter {
  /** HTML. A Buffer must be well-formed UTF-8. */
  body: Buffer | string;
  summary?: string;
  disclaimer?: string;
  preNotes?: string;
  postNotes?: string;
  facts?: ChapterFacts;
  warnings?: Warning[];
  /** All the visible text that is in none of the fields above. `verify` takes any that is not here for a loss. */
  cuts?: Cut[];
}

export interface FileState {
  size: number;
  /** Differs whenever the file may have been written to. */
  stamp: string;
}

/** A chapter as it will be stored, with the state of the file that it came from. */
export interface ReadChapter<Body = Buffer> extends FileState {
  checksum: number;
  body: Body;
  summary: string;
  disclaimer: string;
  preNotes: string;
  postNotes: string;
  words: number;
  characters: number;
  facts: ChapterFacts;
  /** Undefined where the parser does not say what it cuts. */
  cuts?: Cut[] | undefined;
  warnings: Warning[];
}
