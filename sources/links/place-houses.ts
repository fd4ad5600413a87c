import { posix } from 'node:path';
import type { Archive } from '../../archive/archive.js';
import { findFolder } from '../../archive/find-folder.js';
import type { Settings } from '../../settings/settings.js';
import { shareOf } from '../../support/collections.js';
import { FicferryError } from '../../support/errors.js';
import { refusePartOfArchive } from '../other-signs.js';
import { FlatFile } from './flat-file.js';
import type { FoundHouse } from './houses.js';
import { findHouses } from './houses.js';
import type { Link } from './link.js';
import { LINK_FIELDS, readLink } from './link.js';

const SAMPLE = 40;
const SET_ASIDE = 'list the stale one under "ignore" in a settings file';

/** The paths that the first lines of a house's index name, from wherever its pages are. */
function samplePaths(archive: Archive, house: FoundHouse, settings: Settings): { paths: string[]; urls: string[] } {
  const file = new FlatFile(archive, house.linksPath, LINK_FIELDS, settings);
  const links: Link[] = [];
  for (const { fields } of file.records()) {
    const link = fields && readLink(fields, '.');
    if (typeof link === 'object' && links.push(link) >= SAMPLE) break;
  }
  file.close();
  return { paths: links.map(({ path }) => path), urls: links.map(({ url, title }) => `${url} ${title}`) };
}

/** Finds each house's pages, which may be beside its `cgi-bin`, and refuses a house that is there twice. */
export function placeHouses(archive: Archive, settings: Settings): FoundHouse[] {
  const houses = findHouses(archive, settings.houses).map((house) => ({
    house,
    ...samplePaths(archive, house, settings),
  }));
  return houses.map(({ house, paths, urls }, at) => {
    const twin = houses
      .slice(0, at)
      .find((other) => urls.length > 0 && shareOf(urls, (url) => other.urls.includes(url)) > 0.5);
    if (twin)
      throw new FicferryError(`${twin.house.linksPath} and ${house.linksPath} list the same stories; ${SET_ASIDE}.`);
    if (paths.length === 0 || paths.some((path) => archive.kindOf(posix.join(house.folder, path)))) return house;
    const found = findFolder(
      archive,
      paths.map((path) => [path]),
      SET_ASIDE,
    );
    if (!found) refusePartOfArchive(archive, paths, ['.']);
    const isAnothers = houses.some((other) => other.house !== house && other.house.folder === found);
    return { ...house, pagesFolder: found === undefined || isAnothers ? house.folder : found };
  });
}
