import type { Fate, PassedOverFate } from './fates.js';
import type { Warning } from './problems.js';

/** `YYYY-MM-DD HH:MM:SS`, or null when unknown. */
export type Timestamp = string | null;

/** A section of the site. Every story belongs to one. */
export interface HouseRecord {
  kind: 'house';
  code: string;
  name: string;
  description?: string;
  color?: string;
  domain?: string;
  directory?: string;
  order?: number;
}

/** One of the site's own rating labels. */
export interface RatingRecord {
  kind: 'rating';
  code: string;
  description: string;
  order: number;
}

export interface AuthorRecord {
  kind: 'author';
  key: string;
  name: string;
  email?: string;
  /** Older addresses. They stay in the ledger, so that exports can remove them from story text. */
  otherEmails?: string[];
  /** Names that the archive has for them, where a correction has changed or merged those. */
  otherNames?: string[];
  joined?: Timestamp;
  /** HTML: what the old site showed on their page. */
  bio?: string;
}

export interface Tag {
  /** Lower case, such as `category`, `character`, `ship` or `warning`. `link` is where a work is hosted elsewhere, and
   * `restriction` is `members-only`, `age-check` or `warning`. */
  kind: string;
  name: string;
}

/** What the site said about a tag, for those who map it to another archive's. */
export interface TagNote extends Tag {
  /** The category that it is filed under, with that one's own parents: `Books > The Lantern Saga`. */
  parent?: string;
  /** HTML. Only the first story that has the tag need give it. */
  description?: string;
}

export interface StoryRecord {
  kind: 'story';
  key: string;
  /** Keys that an earlier reading may have given it, and no other story has. It keeps the id of the first that is known. */
  otherKeys?: string[];
  houseCode: string;
  authorKey: string;
  coauthorKeys?: string[];
  /** Those of the co-authors who only wrote chapters of it. If one opts out, the rest of the story stays. */
  guestKeys?: string[];
  title: string;
  /** HTML. */
  summary?: string;
  /** HTML. */
  notes?: string;
  /** The old address of the story's own page. */
  url?: string;
  /** By default, the date of its earliest chapter. */
  published?: Timestamp;
  isCompleted?: boolean;
  isHidden?: boolean;
  /** A sentence that says why it may not be meant for the public. It is stored, and unpublished until the operator releases it. */
  heldBack?: string;
  /** The old site asked search engines to stay away from it, so its new pages do too. */
  isNoindex?: boolean;
  /** The site's own label. Without it, the story gets the highest rating of its chapters. */
  rating?: string;
  /** The rating is as a writer typed it, so the settings' codes and aliases apply. */
  isRatingTyped?: boolean;
  /** A tag such as `de` or `pt-BR`. */
  language?: string;
  /** Otherwise `en` may be only the old software's default, and the `language` setting outweighs it. */
  isLanguageCertain?: boolean;
  /** In rank order. Without them, the story gets its chapters' genres. */
  genres?: string[];
  /** Words to be matched against the settings' characters: `harry`, `harry/ginny`. */
  keywords?: string[];
  tags?: Tag[];
  tagNotes?: TagNote[];
  /** Where its values came from, as sentences for the catalog's notes. */
  provenance?: string;
  /** Set by corrections that have taken all its chapters away. */
  isEmptied?: boolean;
  /** The key of the story that took them, where its old address now leads. */
  joinedTo?: string;
}

/** Bytes inside a larger file. In a gzip file the offsets count the uncompressed bytes. */
export interface Slice {
  file: string;
  start: number;
  length: number;
  /** zlib.crc32 of the bytes, which tells when they have changed or moved. */
  crc32: number;
}

export interface ChapterRecord {
  kind: 'chapter';
  key: string;
  storyKey: string;
  /** Reading position from 1. */
  position: number;
  /** The file to read, from the archive's root. With `slice`, only the name that reports use. */
  path: string;
  slice?: Slice;
  /** Who wrote it, if that is not the story's author. */
  authorKey?: string;
  /** The old address. */
  url?: string;
  /** Absent or empty where the chapter is known by its number. */
  title?: string;
  hits?: number;
  published?: Timestamp;
  modified?: Timestamp;
  isHidden?: boolean;
  /** HTML, for formats that keep these in the index and not on the page. */
  summary?: string;
  preNotes?: string;
  postNotes?: string;
  /** Anything else that `parse` needs to know. A change makes the chapter load again. */
  hints?: Record<string, string | number | boolean>;
  // The rest is set by corrections, never by a source.
  encoding?: string;
  /** The bytes to read in place of the file, as `packReplacement` gives them. */
  replacement?: string;
  isSkipped?: boolean;
  /** No index names it. */
  isBroughtIn?: boolean;
}

export interface SeriesRecord {
  kind: 'series';
  key: string;
  title: string;
  /** HTML. */
  summary?: string;
  authorKey?: string;
  /** The series that this one is part of. */
  parentKey?: string;
  /** Its place among the members of that series. */
  position?: number;
  /** In reading order. */
  storyKeys: string[];
  /** The places of those stories, where other series stand between them. */
  storyPositions?: number[];
}

/** A review. It names a series, or a story and perhaps one of its chapters. */
export interface CommentRecord {
  kind: 'comment';
  key: string;
  storyKey?: string;
  chapterKey?: string;
  seriesKey?: string;
  /** Set only when the commenter is one of the migrated authors. */
  authorKey?: string;
  name: string;
  /** HTML. */
  body: string;
  score?: number | null;
  posted?: Timestamp;
}

/** A part of the index that cannot be read. It counts as one failed file; the message gives the file and the line. */
export interface BadRecord {
  kind: 'bad-record';
  path: string;
  message: string;
  houseCode?: string;
  /** The text at fault, for the dashboard. Leave it out where it might hold a password. */
  excerpt?: string;
}

export interface WarningRecord extends Warning {
  kind: 'warning';
  path: string;
  url?: string;
  houseCode?: string;
}

/** Says which files and folders the source chose, for the summary. */
export interface ReadRecord {
  kind: 'read';
  indexes: string[];
  storiesFolder?: string;
}

/** What a source made of a file that is no chapter. A file that gets none is judged by its content alone. */
export interface FateRecord {
  kind: 'fate';
  path: string;
  fate: PassedOverFate;
  /** A whole sentence, which the operator reads in the inventory and the catalog. */
  reason: string;
  /** For a `copy`, the path of the file that was read in its place. */
  copyOf?: string;
}

export interface LeftBehind {
  what: string;
  count: number;
}

/** Something in the backup that is not migrated. Unlisted pages and pictures are counted without one. */
export interface LeftBehindRecord extends LeftBehind {
  kind: 'left-behind';
}

/** Records with a `key`: any string that names the same thing on every reading of the archive, unique in its kind. */
export type KeyedRecord = AuthorRecord | StoryRecord | ChapterRecord | SeriesRecord | CommentRecord;
export type IndexRecord =
  KeyedRecord | HouseRecord | RatingRecord | BadRecord | WarningRecord | ReadRecord | FateRecord | LeftBehindRecord;

/** How many distinct passages were cut, and how many of those read as sentences. */
export interface CutCounts {
  passages: number;
  prose: number;
}

/** What a reading of the archive took, and what it did not. */
export interface Account {
  read: { format: string; root: string; indexes: string[]; storiesFolder: string | null };
  leftBehind: LeftBehind[];
  /** How many files the backup has, and how many of them have each fate. Absent, as `cuts` is, until all have been tried. */
  inventory?: { total: number; fates: Record<Fate, number> };
  cuts?: CutCounts;
}
