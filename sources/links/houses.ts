import { basename, posix } from 'node:path';
import type { Archive } from '../archive.js';
import type { House } from '../settings.js';
import type { HouseRecord } from '../source.js';

export const DATA_FOLDER = 'cgi-bin/links/admin/data';

export interface FoundHouse {
  /** From the archive's root; `.` where the root is itself the house. */
  folder: string;
  linksPath: string;
  categoriesPath: string;
  record: HouseRecord;
}

const squeeze = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

function houseRecord(folderName: string, known: House[]): HouseRecord {
  const house = known.find(({ folder }) => squeeze(folderName).includes(squeeze(folder)));
  if (house) {
    const { folder, ...values } = house;
    return { kind: 'house', ...values, directory: folder, order: known.indexOf(house) + 1 };
  }
  const code = folderName.toUpperCase().replace(/[^\p{L}\p{N}]+/gu, '_');
  return {
    kind: 'house',
    code: [...code].slice(0, 64).join(''),
    name: folderName,
    directory: folderName,
    order: known.length + 1,
  };
}

/** The folders with a links.db, sorted. One whose categories.db is lost still counts, or its stories would go unseen. */
export function findHouses(archive: Archive, known: House[]): FoundHouse[] {
  return ['.', ...archive.list('.')]
    .map((folder) => ({
      folder,
      linksPath: posix.join(folder, DATA_FOLDER, 'links.db'),
      categoriesPath: posix.join(folder, DATA_FOLDER, 'categories.db'),
      record: houseRecord(folder === '.' ? basename(archive.root) : folder, known),
    }))
    .filter(({ linksPath }) => archive.kindOf(linksPath) === 'file');
}
