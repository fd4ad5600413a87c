import type { ArchiveFiles } from '../archive.js';
import type { Backup } from '../backup.js';
import { isAssetName, isDocumentName } from '../file-names.js';
import { isLitter, otherFiles } from '../walk.js';
import { innerHead } from './entries.js';
import { gunzippedHead } from './gunzip.js';
import { looksLikeSql } from './looks-like-sql.js';
import { packedKind } from './packed-kind.js';

export interface PackedFile {
  path: string;
  /** A dump, which must be opened since it may rival another; files that may be an archive's; or anything else. */
  holds: 'dump' | 'archive' | 'other';
}

const DUMP_NAME = /\.(?:sql|dump|dmp)(?:\.\w+)?$/i;
const ARCHIVE_NAME = /(?:^|\/)(?:links\.db|ARCHIVE_DB\.pl)$|\.(?:s?html?|txt|zip|t?gz|tar|bz2)$/i;

async function contentOf(backup: Backup, path: string, head: Buffer): Promise<PackedFile['holds']> {
  if (packedKind(head) !== 'zip') {
    const inner = innerHead(backup.realPath(path), head);
    return packedKind(inner) ? 'archive' : looksLikeSql(inner) || DUMP_NAME.test(path) ? 'dump' : 'other';
  }
  const { files, fault } = await backup.list(path);
  // Opening a damaged one says what is wrong with it.
  if (fault) return DUMP_NAME.test(path) ? 'dump' : 'archive';
  const names = files.map(([name]) => name).filter((name) => !name.split('/').some(isLitter));
  if (names.length <= 20 && names.some((name) => DUMP_NAME.test(name))) return 'dump';
  return names.some((name) => ARCHIVE_NAME.test(name) || DUMP_NAME.test(name)) ||
    (names.length === 1 && !isAssetName(names[0] ?? ''))
    ? 'archive'
    : 'other';
}

/** The packed files of a backup that have not been opened. A gzipped dump is not one: it is read as it is. */
export async function findPacked(backup: Backup, archive: ArchiveFiles): Promise<PackedFile[]> {
  const found: PackedFile[] = [];
  for (const path of otherFiles(archive)) {
    const head =
      backup.isOpened(path) || isDocumentName(path) || /\.(?:xlsx|pptx|ods|jar|php|css|js)$/i.test(path)
        ? Buffer.alloc(0)
        : archive.head(path);
    const kind = packedKind(head);
    if (!kind || (kind === 'gzip' && !packedKind(gunzippedHead(head)))) continue;
    found.push({ path, holds: await contentOf(backup, path, head) });
  }
  return found;
}
