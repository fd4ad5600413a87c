import type { PathLike } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { type Entry, getFileNameLowLevel, type ZipFile } from 'yauzl';
import { FicferryError } from '../../support/errors.js';
import { decodeName } from '../locate.js';
import { type PackedEntry, withSlashes } from './entry.js';
import { openZip } from './zip-directory.js';

const SYMBOLIC_LINK = 0xa;
const LONGEST_LINK = 4096;
const MADE_ON_UNIX = 3;
const UNICODE_PATH_FIELD = 0x7075;
const METHODS = { stored: 0, deflated: 8 };

/** Some programs put a UTF-8 name beside the old one. The field counts only while it is about that name. */
function bytesOfName({ fileNameRaw, extraFields }: Entry): Buffer {
  const hasUnicode = extraFields.some(
    ({ id, data }) => id === UNICODE_PATH_FIELD && data.length > 5 && data.readUInt32LE(1) === crc32(fileNameRaw),
  );
  return hasUnicode ? Buffer.from(getFileNameLowLevel(0, fileNameRaw, extraFields, true)) : fileNameRaw;
}

/** On Unix a backslash can be part of a name. */
function nameOf(entry: Entry): string {
  const name = bytesOfName(entry).toString('latin1');
  return entry.versionMadeBy >> 8 === MADE_ON_UNIX && name.includes('/') ? name : withSlashes(name);
}

async function* checked(zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  let checksum = 0;
  if (entry.uncompressedSize > 0 || entry.compressedSize > 0)
    for await (const chunk of await zip.openReadStreamPromise(entry)) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
  if (checksum !== entry.crc32) throw new Error(`the checksum of ${decodeName(bytesOfName(entry))} is wrong`);
}

async function* directoryOf(path: PathLike): AsyncGenerator<[ZipFile, Entry]> {
  const zip = await openZip(path);
  try {
    for await (const entry of zip.eachEntry()) yield [zip, entry];
  } finally {
    zip.close();
  }
}

/** The directory says what is coming, so a refusal need not wait for the unpacking. */
export async function surveyZip(path: PathLike, shownName: string): Promise<{ bytes: number; entries: number }> {
  const total = { bytes: 0, entries: 0 };
  for await (const [, entry] of directoryOf(path)) {
    if (entry.isEncrypted())
      throw new FicferryError(`${shownName} is encrypted; unpack it with its password, and give the folder.`);
    if (!Object.values(METHODS).includes(entry.compressionMethod))
      throw new FicferryError(
        `${shownName} is packed in a way that ficferry cannot read; unpack it, and give the folder.`,
      );
    total.bytes += entry.uncompressedSize;
    total.entries++;
  }
  return total;
}

export async function* zipEntries(path: PathLike): AsyncGenerator<PackedEntry> {
  for await (const [zip, entry] of directoryOf(path)) {
    const name = nameOf(entry);
    const size = entry.uncompressedSize;
    if (entry.externalFileAttributes >>> 28 === SYMBOLIC_LINK && size < LONGEST_LINK && !entry.isEncrypted())
      yield { type: 'symbolic-link', name, target: (await buffer(checked(zip, entry))).toString('latin1') };
    else if (name.endsWith('/') && size === 0) yield { type: 'folder', name };
    else yield { type: 'file', name, size, content: () => checked(zip, entry) };
  }
}
