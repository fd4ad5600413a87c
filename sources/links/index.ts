import { isPageName } from '../../archive/file-names.js';
import type { Source } from '../source.js';
import { findHouses, findHousesRoot } from './houses.js';
import { parsePage } from './page.js';
import { linksRecords } from './records.js';

export const source: Source = {
  name: 'links',
  looksFor: 'cgi-bin/links/admin/data/links.db and categories.db',
  optionNames: [],
  detect: (archive) => findHouses(archive, []).length > 0,
  findRoot: findHousesRoot,
  isStoryFile: isPageName,
  indexFiles: (archive) =>
    findHouses(archive, [])
      .flatMap(({ linksPath, categoriesPath }) => [linksPath, categoriesPath])
      .filter((path) => archive.kindOf(path) === 'file'),
  records: linksRecords,
  parse: (bytes, _chapter, context) => parsePage(bytes, context),
};
