import type { Source } from '../source.js';
import { parsePage } from './page.js';
import { automatedArchiveRecords, findIndex } from './records.js';

export const source: Source = {
  name: 'automated-archive',
  looksFor: 'ARCHIVE_DB.pl',
  optionNames: ['storiesFolder', 'siteUrl'],
  detect: (archive) => findIndex(archive) !== undefined,
  records: automatedArchiveRecords,
  parse: parsePage,
};
