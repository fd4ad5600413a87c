import { isUtf8 } from 'node:buffer';
import { posix } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import { type Entry, getFileNameLowLevel, openPromise, type ZipFile } from 'yauzl';
import { FicferryError } from '../../support/errors.js';
import type { EntryWriter } from './entry-writer.js';

const SYMBOLIC_LINK = 0xa;
const LONGEST_LINK = 4096;

/** macOS writes UTF-8 names without saying so. */
const nameOf = ({ fileNameRaw, generalPurposeBitFlag, extraFields }: Entry): string =>
  isUtf8(fileNameRaw)
    ? fileNameRaw.toString()
    : getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false);

const openZip = (path: string): Promise<ZipFile> => openPromise(path, { decodeStrings: false, autoClose: false });

async function* checked(zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  let checksum = 0;
  for await (const chunk of await zip.openReadStreamPromise(entry)) {
    checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== entry.crc32) throw new Error(`the checksum of ${nameOf(entry)} is wrong`);
}

async function* entriesIn(path: string): AsyncGenerator<[ZipFile, Entry]> {
  const zip = await openZip(path);
  try {
    for await (const entry of zip.eachEntry()) yield [zip, entry];
  } finally {
    zip.close();
  }
}

export async function zipNames(path: string, most: number): Promise<string[]> {
  const names: string[] = [];
  for await (const [, entry] of entriesIn(path)) if (names.push(nameOf(entry)) >= most) break;
  return names;
}

export async function unzip(path: string, shownName: string, writer: EntryWriter): Promise<void> {
  // The directory says what is coming, so a refusal need not wait for the unpacking.
  let bytes = 0;
  for await (const [zip, entry] of entriesIn(path)) {
    if (entry.isEncrypted())
      throw new FicferryError(`${shownName} is encrypted; unpack it with its password, and give the folder.`);
    if (entry.compressionMethod !== 0 && entry.compressionMethod !== 8)
      throw new FicferryError(
        `${shownName} is packed in a way that ficferry cannot read; unpack it, and give the folder.`,
      );
    bytes += entry.uncompressedSize;
    if (zip.entriesRead === 1 || zip.entriesRead === zip.entryCount) writer.allowance.expect(bytes, zip.entryCount);
  }
  for await (const [zip, entry] of entriesIn(path)) {
    const name = nameOf(entry);
    if (entry.externalFileAttributes >>> 28 === SYMBOLIC_LINK && entry.uncompressedSize < LONGEST_LINK) {
      const target = (await buffer(checked(zip, entry))).toString();
      writer.link(name, target.startsWith('/') ? target : posix.join(posix.dirname(name), target));
    } else if (!/[\\/]$/.test(name)) await writer.file(name, () => checked(zip, entry));
  }
}
