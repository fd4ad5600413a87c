import { isPageName } from '../../archive/file-names.js';
import { walkFiles } from '../../archive/walk.js';
import type { Source } from '../source.js';
import { parseSitePage } from './page.js';
import { siteRecords } from './records.js';

export const source: Source = {
  name: 'site',
  looksFor: 'web pages or text files',
  optionNames: ['siteUrl'],
  detect(archive) {
    for (const path of walkFiles(archive)) if (isPageName(path)) return true;
    return false;
  },
  records: siteRecords,
  parse: parseSitePage,
};
