import { readFileSync } from 'node:fs';
import { builtFile } from '../../support/built-file.js';
import { STORY_CSS } from './story-markup.js';

/** The style sheet of pages that show stories: their `own` rules, amid those that the reader and the site share. */
export const withStoryCss = (...own: string[]): string =>
  STORY_CSS + [...own, 'exporters/client/story.css'].map((path) => readFileSync(builtFile(path), 'utf8')).join('');
