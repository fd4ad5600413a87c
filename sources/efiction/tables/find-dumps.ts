import { posix } from 'node:path';
import { crc32 } from 'node:zlib';
import type { Archive, ArchiveFiles } from '../../../archive/archive.js';
import { readableFiles } from '../../../archive/kinds/file-kinds.js';
import { gunzippedHead } from '../../../archive/packed/gunzip.js';
import { looksLikeSql } from '../../../archive/packed/looks-like-sql.js';
import { packedKind } from '../../../archive/packed/packed-kind.js';
import { filesNamed, otherFiles } from '../../../archive/walk.js';
import { sum } from '../../../support/collections.js';
import { errorCode, FicferryError } from '../../../support/errors.js';
import { quoted } from '../../../support/quoted.js';
import { wideEncodingOf } from '../../../text/encoding/charsets.js';
import { globMatcher } from '../../../text/patterns.js';
import { signOfAnotherFormat } from '../../other-signs.js';
import type { SourceContext } from '../../source.js';

/** Tables that only a site's own backup has rows of. An installation's `docs/*.sql` fill others. */
const OF_A_SITE = /^(?:stories|chapters|authors|reviews)$/;
const MENTION = /(?:(INSERT|REPLACE)|CREATE TABLE|# Dump of)[^(;\n]{0,100}?\b(\w*fanfiction_(\w+))/i;
const FIRST_ID = /^[^;]*?VALUES?\s*\(\s*['"]?(\d+)/i;
const SIGNATURE = 'fanfiction_';
const OVERLAP = 2400;

interface Contents {
  /** For each table with rows, its name and the first row's id. Two parts of one dump share none. */
  firstRows: Set<string>;
  isOfSite: boolean;
  checksum: number;
  /** It is a gzip file that could not be read to its end. */
  isDamaged?: boolean;
}

export const damagedDump = (path: string): FicferryError =>
  new FicferryError(
    `The dump ${path} is a damaged gzip file; get another copy, or unpack what is left with gzip -dc and migrate that.`,
  );

export const isGzipError = (error: unknown): boolean => errorCode(error).startsWith('Z_');

/** From the start of the line or statement to the end of the table's name. */
const statementAround = (bytes: Buffer, at: number): string =>
  bytes.toString('latin1', Math.max(0, at - 120), at).replace(/^[\s\S]*[;\r\n]/, '') +
  bytes.toString('latin1', at, at + 40);

async function readContents(archive: Archive, path: string, stopsEarly: boolean): Promise<Contents> {
  const contents: Contents = { firstRows: new Set(), isOfSite: false, checksum: 0 };
  const filled = new Set<string>();
  let tail: Buffer | undefined;
  try {
    for await (const chunk of archive.stream(path)) {
      if (!tail && wideEncodingOf(chunk) && chunk.toString('latin1').replaceAll('\0', '').includes(SIGNATURE))
        throw new FicferryError(
          `The dump ${path} is saved as UTF-16; give a copy that is saved as UTF-8, or dump it again with --result-file.`,
        );
      const bytes = tail ? Buffer.concat([tail, chunk]) : chunk;
      tail = bytes.subarray(-OVERLAP);
      contents.checksum = crc32(chunk, contents.checksum);
      for (let at = bytes.indexOf(SIGNATURE); at >= 0; at = bytes.indexOf(SIGNATURE, at + 1)) {
        const [, isInsert, table = '', name = ''] = MENTION.exec(statementAround(bytes, at)) ?? [];
        const id =
          isInsert && !filled.has(table) ? FIRST_ID.exec(bytes.toString('latin1', at, at + OVERLAP))?.[1] : undefined;
        contents.isOfSite ||= OF_A_SITE.test(name) && (isInsert !== undefined || !/(?:^|\/)docs\//i.test(path));
        if (!id) continue;
        filled.add(table);
        contents.firstRows.add(`${table} ${id}`);
      }
      if (stopsEarly && contents.isOfSite) break;
    }
  } catch (error) {
    if (!isGzipError(error)) throw error;
    contents.isDamaged = true;
  }
  return contents;
}

/** Files that begin as SQL does, whatever they are called. */
function sqlFiles(archive: Archive): string[] {
  const isInstallations = (path: string): boolean =>
    /(?:^|\/)(?:docs|install)\//i.test(path) &&
    filesNamed(archive, 'viewstory.php').some((script) => path.startsWith(script.replace(/[^/]*$/, '')));
  return otherFiles(archive).filter((path) => {
    if (/\.(?:php|tpl|css|js)$/i.test(path) || (isInstallations(path) && !/backup|dump/i.test(path))) return false;
    const head = (archive as ArchiveFiles).head(path);
    const kind = packedKind(head);
    return kind && kind !== 'gzip'
      ? false
      : /\.sql(?:\.gz)?$/i.test(path) || looksLikeSql(kind ? gunzippedHead(head) : head);
  });
}

export async function hasDump(archive: Archive): Promise<boolean> {
  let damaged: string | undefined;
  for (const path of sqlFiles(archive)) {
    const { isOfSite, isDamaged } = await readContents(archive, path, true);
    if (isOfSite) return true;
    if (isDamaged) damaged ??= path;
  }
  // The damage may hide eFiction's tables. Beside a site's own pages, though, the dump is only some program's.
  if (damaged && (signOfAnotherFormat(archive) || readableFiles(archive).next().done)) throw damagedDump(damaged);
  return false;
}

const inNumberOrder = (paths: string[]): string[] => {
  const padded = (path: string): string => path.replace(/\d+/g, (digits) => digits.padStart(12, '0'));
  return paths.toSorted((a, b) => (padded(a) < padded(b) ? -1 : 1));
};

/** The dump to read: one file, or the parts of one dump in order. */
export async function chooseDump({ archive, settings }: SourceContext): Promise<string[]> {
  const named = settings.options.dump?.toString();
  if (named && archive.kindOf(named) === 'file') return [named];
  const isNamed = globMatcher(named ? [named, `${named}/*`] : ['*']);
  const paths = inNumberOrder(sqlFiles(archive).filter(isNamed));
  if (paths.length === 0)
    throw new FicferryError(
      `options.dump is ${quoted(named ?? '')}, which names no dump in the archive; give its path from the archive’s folder.`,
    );
  if (paths.length === 1) return paths;
  const all: (Contents & { path: string })[] = [];
  for (const path of paths) all.push({ path, ...(await readContents(archive, path, false)) });
  // A dump that was unpacked where it lay is still one dump.
  const distinct = all.filter(({ checksum }, at) => all.findIndex((other) => other.checksum === checksum) === at);
  const folders = new Set(distinct.filter(({ isOfSite }) => isOfSite).map(({ path }) => partsFolder(path)));
  const parts = distinct.filter(
    ({ path, isOfSite, firstRows }) => isOfSite || (folders.has(partsFolder(path)) && firstRows.size > 0),
  );
  const firstRows = parts.flatMap((part) => [...part.firstRows]);
  const tables = parts.map(({ firstRows: rows }) => [...rows].map((row) => row.split(' ')[0]));
  const shared = sum(
    tables,
    (own) => own.filter((table) => tables.some((other) => other !== own && other.includes(table))).length,
  );
  // One table may run on from a part into the next, but no more.
  if (folders.size === 1 && new Set(firstRows).size === firstRows.length && shared <= 2 * (parts.length - 1))
    return parts.map(({ path }) => path);
  throw new FicferryError(
    `There are ${parts.length} eFiction dumps here (${parts.map(({ path }) => path).join(', ')}); name one as options.dump in a settings file.`,
  );
}

/** Parts that were each packed by themselves are still side by side. */
const partsFolder = (path: string): string => posix.dirname(path.replace(/(\.(?:zip|bz2))\/[^/]*$/i, '$1'));
