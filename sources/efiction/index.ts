import type { Source } from '../source.js';
import { findDumps } from './dump-file.js';
import { efictionRecords } from './records.js';
import { parseChapter } from './site-text.js';

export const source: Source = {
  name: 'efiction',
  looksFor: 'a .sql or .sql.gz dump with fanfiction_ tables',
  optionNames: ['dump', 'tablePrefix', 'storiesFolder', 'siteUrl'],
  async detect(archive) {
    for await (const _ of findDumps(archive)) return true;
    return false;
  },
  records: efictionRecords,
  parse: parseChapter,
};
