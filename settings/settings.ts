import type { DecodeSettings } from '../text/encoding/decode.js';

export interface House {
  /** A folder whose name contains this is the house. */
  folder: string;
  code: string;
  name: string;
  description?: string;
  color?: string;
  domain?: string;
}

export type Label =
  | 'title'
  | 'authorName'
  | 'authorEmail'
  | 'genre'
  | 'subgenre'
  | 'keywords'
  | 'rating'
  | 'spoilers'
  | 'summary'
  | 'disclaimer'
  | 'notes';

export type Marker =
  | 'headerStart'
  | 'headerEnd'
  | 'footerStart'
  | 'reviewLink'
  | 'reviewText'
  | 'disclaimerEnd'
  | 'siteFooter'
  | 'completed'
  | 'storyStart'
  | 'storyEnd';

export type Vocabulary = 'ratings' | 'spoilers' | 'genres' | 'characters';

export const SELECTORS = [
  'entry',
  'link',
  'title',
  'author',
  'email',
  'summary',
  'rating',
  'date',
  'category',
  'completed',
  'body',
] as const;
export type Selector = (typeof SELECTORS)[number];

/** What the operator says of all the pages that share a template. But for the first two, each is a CSS selector. */
export interface TemplateSetting {
  /** The path of one of those pages. */
  like: string;
  role?: 'story' | 'index' | 'other';
  title?: string;
  author?: string;
  date?: string;
  summary?: string;
  body?: string;
  comments?: string;
}

/** What overrules the guesses of the site format. */
export interface SiteSettings {
  /** Globs of pages that are stories, and of pages that are not. */
  include: string[];
  exclude: string[];
  /** Passages that are never cut, in any format. */
  keep: string[];
  selectors: Partial<Record<Selector, string>>;
  templates: TemplateSetting[];
}

export interface Settings extends DecodeSettings {
  /** The path of the operator's own source module. */
  adapter?: string;
  houses: House[];
  labels: Record<Label, string[]>;
  markers: Record<Marker, string[]>;
  /** Codes, mildest first. */
  ratings: string[];
  /** Names by code. */
  spoilers: Record<string, string>;
  characters: Record<string, string>;
  genres: string[];
  /** For each vocabulary, what people typed and the code or genre that it means. */
  aliases: Record<Vocabulary, Record<string, string>>;
  /** Index fields that a format does not know, and the kind of tag that each becomes. */
  tagFields: Record<string, string>;
  site: SiteSettings;
  limits: {
    fileBytes: number;
    recordBytes: number;
    pictureBytes: number;
    unpackedBytes?: number;
    unpackedEntries: number;
  };
  /** Globs of files, and the encoding that each is in. The last that matches wins. */
  encodings: Record<string, string>;
  /** Globs of what in the backup is not to be read, such as a stale copy. */
  ignore: string[];
  /** Free for a format's or an adapter's own use. */
  options: Record<string, string | number | boolean>;
}

type Section = 'labels' | 'markers' | 'aliases' | 'limits' | 'site';

/** What a settings file holds. */
export type SettingsOverrides = Partial<Omit<Settings, Section>> & { [Key in Section]?: Partial<Settings[Key]> };

export const NOT_RATED = 'NR';
