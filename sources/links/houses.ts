import { basename, posix } from 'node:path';
import type { Archive } from '../../archive/archive.js';
import { commonFolder, filesNamed, isLitter, isWebRoot } from '../../archive/walk.js';
import type { HouseRecord, WarningRecord } from '../../model/records.js';
import type { House } from '../../settings/settings.js';

export const DATA_FOLDER = 'cgi-bin/links/admin/data';

export interface FoundHouse {
  /** From the archive's root; `.` where the root is itself the house. */
  folder: string;
  /** Where its addresses start: the same, or a folder such as `public_html` in it. */
  pagesFolder: string;
  linksPath: string;
  categoriesPath: string;
  record: HouseRecord;
}

const squeeze = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

const knownHouse = (folderName: string, known: House[]): House | undefined =>
  known.find(({ folder }) => squeeze(folderName).includes(squeeze(folder)));

function houseRecord(folderName: string, known: House[]): HouseRecord {
  const house = knownHouse(folderName, known);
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

/** A house is the folder that holds `cgi-bin`, however the folders under that are named. */
function houseFolderOf(linksPath: string): string | undefined {
  const [found, folder] =
    /^(?:(.*)\/)?cgi-bin\/(?:[^/]+\/)+links\.db$/i.exec(linksPath) ??
    /^(?:(.*)\/)?[^/]+\/admin\/data\/links\.db$/i.exec(linksPath) ??
    [];
  return found && (folder ?? '.');
}

const linksFiles = (archive: Archive): string[] => filesNamed(archive, 'links.db').filter(houseFolderOf).sort();

/** The top, where the houses are in it or directly under it. Else the folder that holds them all. */
export function findHousesRoot(archive: Archive): string {
  const folders = linksFiles(archive).map((path) => houseFolderOf(path) ?? '.');
  return folders.some((folder) => !folder.includes('/'))
    ? '.'
    : commonFolder(folders.map((folder) => posix.dirname(folder)));
}

/** The folders with a links.db, sorted. One whose categories.db is lost still counts, or its stories would go unseen. */
export function findHouses(archive: Archive, known: House[]): FoundHouse[] {
  // A copy under another name is still the same house, unless the new name says which it is.
  const rootName = knownHouse(basename(archive.root), known) ? basename(archive.root) : archive.name;
  const houses = linksFiles(archive).map((linksPath) => {
    const folder = houseFolderOf(linksPath) ?? '.';
    const name =
      folder.split('/').findLast((part) => part !== '.' && part !== 'homedir' && !isWebRoot(part)) ?? rootName;
    return {
      folder,
      pagesFolder: folder,
      linksPath,
      categoriesPath: linksPath.replace(/[^/]*$/, 'categories.db'),
      record: houseRecord(name, known),
    };
  });
  return houses.sort((a, b) => (a.folder === '.' || (b.folder !== '.' && a.folder < b.folder) ? -1 : 1));
}

/** Warnings for what may be a house but has no index that can be read. */
export function skippedFolders(archive: Archive, found: FoundHouse[], known: House[]): WarningRecord[] {
  const isHouse = (folder: string): boolean =>
    found.some((house) => `${house.folder}/`.startsWith(`${folder}/`) || house.pagesFolder === folder);
  const looksLikeOne = (folder: string): boolean =>
    archive.kindOf(folder) === 'folder' &&
    (knownHouse(folder, known) !== undefined ||
      ['authors', DATA_FOLDER, `public_html/${DATA_FOLDER}`].some((inner) => archive.kindOf(`${folder}/${inner}`)));
  const message = `It was not migrated: it is unreadable, leads outside the archive, or has no ${DATA_FOLDER}/links.db.`;
  return archive
    .list('.')
    .filter((name) => !isLitter(name) && !isHouse(name) && (archive.kindOf(name) === undefined || looksLikeOne(name)))
    .map((path) => ({ kind: 'warning', code: 'skipped-folder', path, message }));
}
