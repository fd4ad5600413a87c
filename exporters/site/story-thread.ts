import { join } from 'node:path';
import type { Surroundings } from '../../text/html/clean-html.js';
import { BOOK_KINDS } from '../books/book-kinds.js';
import { bookFile, type StoryWriter, serveStories } from '../stories/serve-stories.js';
import { linkHook } from '../stories/story-links.js';
import { firstWithText, type Picture, pictureHook } from '../stories/story-parts.js';
import type { ThreadSetup } from '../stories/story-threads.js';
import { picturePath, rootFrom, storyFolder, storyPage } from './addresses.js';
import type { Site } from './frame.js';
import { writeSiteFile } from './site-folder.js';
import { chapterPage, type SiteStory, storyTitlePage } from './story-pages.js';

export interface SiteSetup extends ThreadSetup {
  site: Site;
}

serveStories<SiteStory, SiteSetup>((opening, { out, site }, { findLink, onPicture }) => {
  const { story } = opening;
  const around = (ordinal: number | undefined, pictures: Picture[], chapterId: number): Surroundings => {
    const root = rootFrom(storyPage(story.id, ordinal));
    return {
      isInPage: true,
      link: linkHook(findLink, { story, chapterId }, ({ path }) => root + path),
      picture: pictureHook(pictures, (picture) => {
        onPicture(picture.hash);
        return root + picturePath(picture);
      }),
    };
  };
  const storyAround = (ordinal?: number): Surroundings => around(ordinal, opening.pictures, firstWithText(story));

  writeSiteFile(out, storyPage(story.id), storyTitlePage(site, story, storyAround()));
  const books: StoryWriter[] = [];
  const abandon = (): void => {
    for (const book of books) book.abandon();
  };
  try {
    for (const kind of site.hasBooks ? BOOK_KINDS : [])
      books.push(bookFile(join(out, storyFolder(story.id)), kind, opening, findLink));
  } catch (error) {
    abandon();
    throw error;
  }
  return {
    add(part) {
      const { id, ordinal } = part.chapter;
      const page = chapterPage(site, story, part, around(ordinal, part.pictures, id), storyAround(ordinal));
      writeSiteFile(out, storyPage(story.id, ordinal), page);
      for (const book of books) book.add(part);
    },
    finish() {
      for (const book of books) book.finish();
    },
    abandon,
  };
});
