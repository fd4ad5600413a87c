import type { StoryDetails } from '../../store/reading/story-details.js';
import { epubBook } from './epub-book.js';
import { htmlBook } from './html-book.js';

export const BOOKS = {
  html: { open: htmlBook, mediaType: 'text/html; charset=utf-8' },
  epub: { open: epubBook, mediaType: 'application/epub+zip' },
};

export type BookKind = keyof typeof BOOKS;
export const BOOK_KINDS = Object.keys(BOOKS) as BookKind[];

/** Lower-case ASCII, so it is the same on every file system. Empty where the text has no such letters. */
export function slugOf(text: string): string {
  const words =
    text
      .normalize('NFKD')
      .replace(/[\p{M}'’]/gu, '')
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  return words.join('-').slice(0, 60).replace(/-$/, '');
}

/** The id makes it unique and never a device's name. */
export const bookFileName = ({ id, title }: Pick<StoryDetails, 'id' | 'title'>, kind: BookKind): string =>
  `${id}-${slugOf(title) || 'story'}.${kind}`;
