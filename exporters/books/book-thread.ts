import type { StoryDetails } from '../../store/reading/story-details.js';
import { bookFile, serveStories } from '../stories/serve-stories.js';
import type { BookSetup } from './books.js';

serveStories<StoryDetails, BookSetup>((opening, { out, kind }, { findLink }) => {
  const file = bookFile(out, kind, opening, findLink);
  return { ...file, finish: file.finishOnDisk };
});
