import { type Dirent, readdirSync, readFileSync, statSync } from 'node:fs';
import { sep } from 'node:path';
import { decodeHTMLAttribute } from 'entities/decode';
import { decode } from '../../text/encoding/decode.js';
import { foldName } from '../locate.js';
import { percentDecoded } from '../typed-address.js';

/** A site's indexes are near its top, which is where the search starts. */
const MOST_PAGES = 3000;
const LARGEST_PAGE = 4 * 1024 * 1024;
const PAGE_NAME = /\.(?:s?html?|xhtml|php|asp)$/i;
const ADDRESS = /\b(?:href|src)\s{0,9}=\s{0,9}(?:"([^"<>]{1,600})|'([^'<>]{1,600})|([^\s<>]{1,600}))/gi;
const BEYOND_ASCII = /[^\0-\x7f]|%[89a-f]|&#?\w+;/i;

const addressesIn = (html: string): string[] =>
  Array.from(html.matchAll(ADDRESS), ([, a, b, c]) => a ?? b ?? c ?? '').filter((address) =>
    BEYOND_ASCII.test(address),
  );

export function entriesOnDisk(folder: Buffer): Dirent<Buffer>[] {
  try {
    return readdirSync(folder, { encoding: 'buffer', withFileTypes: true });
  } catch {
    // A folder that may not be listed is reported by what it fails to give, not by stopping the run.
    return [];
  }
}

function* pagesUnder(root: Buffer): Generator<Buffer> {
  const folders = [root];
  for (const folder of folders)
    for (const entry of entriesOnDisk(folder).sort((a, b) => a.name.compare(b.name))) {
      const path = Buffer.concat([folder, Buffer.from(sep), entry.name]);
      if (entry.isDirectory()) folders.push(path);
      else if (entry.isFile() && PAGE_NAME.test(entry.name.toString('latin1'))) yield path;
    }
}

function addressesOfPage(path: Buffer): string[] {
  try {
    if (statSync(path).size > LARGEST_PAGE) return [];
    const bytes = readFileSync(path);
    if (addressesIn(bytes.toString('latin1')).length === 0) return [];
    return addressesIn(decode(bytes, { fallbackEncoding: 'windows-1252', repairDoubleEncoding: true }).utf8.toString());
  } catch {
    return [];
  }
}

/** The names beyond ASCII that the pages under a folder link to, folded. They show how names on the disk are read. */
export function linkedNames(root: Buffer): Set<string> {
  const names = new Set<string>();
  let pages = 0;
  for (const path of pagesUnder(root)) {
    for (const address of addressesOfPage(path))
      for (const name of percentDecoded(decodeHTMLAttribute(address).replace(/#.*/s, '')).split('/'))
        names.add(foldName(name));
    if (++pages >= MOST_PAGES) break;
  }
  return names;
}
