import { isPageName } from '../../archive/file-names.js';
import type { Source } from '../source.js';
import { parsePage } from './page.js';
import { automatedArchiveRecords, findIndexes } from './records.js';

export const source: Source = {
  name: 'automated-archive',
  looksFor: 'ARCHIVE_DB.pl',
  optionNames: ['index', 'storiesFolder', 'siteUrl'],
  detect: (archive) => findIndexes(archive).length > 0,
  isStoryFile: isPageName,
  records: automatedArchiveRecords,
  parse: parsePage,
};
