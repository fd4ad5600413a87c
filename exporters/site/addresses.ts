import { hash } from 'node:crypto';
import type { Tag } from '../../model/records.js';
import type { StoredPicture } from '../../store/reading/pictures.js';
import { FicferryError } from '../../support/errors.js';
import { slugOf } from '../books/book-kinds.js';
import { pictureName } from '../stories/story-parts.js';

// Paths from the top of the site. Links are relative and name the file, so they work under any folder and on a disk.

export const storyFolder = (id: number): string => `r/${id}/`;
export const storyPage = (id: number, ordinal?: number): string =>
  `${storyFolder(id)}${ordinal ? `${ordinal}/` : ''}index.html`;

// Every list of stories is two folders down, so one rendering of a story's card serves them all.
export const LIST_ROOT = '../../';
export const BY_TITLE = 'by/title/';
export const BY_DATE = 'by/date/';
export const authorFolder = (id: number): string => `authors/${id}/`;
export const seriesFolder = (id: number): string => `series/${id}/`;

const MOST_NAMES_KEPT = 20_000;
const folderNames = new Map<string, string>();

/** The hash tells apart names with the same letters, or none, and does not depend on what else the archive has. */
function folderName(kind: string, name: string): string {
  const key = `${kind}\n${name}`;
  if (folderNames.size > MOST_NAMES_KEPT) folderNames.clear();
  const known = folderNames.get(key) ?? `${slugOf(name).slice(0, 40) || 'x'}-${hash('sha256', key).slice(0, 10)}/`;
  folderNames.set(key, known);
  return known;
}

export const tagFolder = ({ kind, name }: Tag): string => `tags/${folderName(kind, name)}`;
export const ratingFolder = (name: string): string => `ratings/${folderName('rating', name)}`;
export const houseFolder = (name: string): string => `houses/${folderName('house', name)}`;

export const pageOf = (folder: string, number = 1): string =>
  `${folder}${number > 1 ? `page-${number}` : 'index'}.html`;

export const picturePath = (picture: StoredPicture): string => `pictures/${pictureName(picture)}`;

export const rootFrom = (path: string): string => '../'.repeat(path.split('/').length - 1);

export const absoluteAddress = (baseUrl: string, path: string): string =>
  baseUrl + path.replace(/(?<=^|\/)index\.html(?=#|$)/, '');

/** Ends with a slash. */
export function readBaseUrl(typed: string): string {
  const url = URL.canParse(typed) ? new URL(typed) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.search || url.hash || url.username || url.password)
    throw new FicferryError(
      '--base-url must be the web address of the site’s folder, such as https://example.org/archive/.',
    );
  return url.origin + url.pathname.replace(/\/(?:index\.html)?$/, '').concat('/');
}
