import type { Source } from '../source.js';
import { hasDump } from './find-dumps.js';
import { efictionRecords } from './records.js';
import { parseChapter } from './site-text.js';

export const source: Source = {
  name: 'efiction',
  looksFor: 'an .sql dump with fanfiction_ tables',
  optionNames: ['dump', 'database', 'authorsTable', 'tablePrefix', 'storiesFolder', 'siteUrl'],
  detect: hasDump,
  isStoryFile: (path) => /(?:^|\/)\d+\.txt$/.test(path),
  records: efictionRecords,
  parse: parseChapter,
};
