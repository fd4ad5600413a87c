import type { Source } from '../source.js';
import { efictionRecords } from './records.js';
import { hasDump } from './tables/find-dumps.js';
import { parseChapter } from './tables/site-text.js';

export const source: Source = {
  name: 'efiction',
  looksFor: 'an .sql dump with fanfiction_ tables',
  optionNames: ['dump', 'database', 'authorsTable', 'tablePrefix', 'storiesFolder', 'siteUrl'],
  detect: hasDump,
  isStoryFile: (path) => /(?:^|\/)\d+\.txt$/.test(path),
  records: efictionRecords,
  parse: parseChapter,
};
