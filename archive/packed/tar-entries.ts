// The libraries for tar decode every long name as UTF-8, so that different names become one, and cannot read sparse
// files. The format is simple enough to read here.

import { ByteReader } from './byte-reader.js';
import { type PackedEntry, withSlashes } from './entry.js';
import { isTarHeader } from './packed-kind.js';

/** What the headers before an entry add to it, in order. */
type Extras = [key: string, value: string][];

const BLOCK = 512;
const LONGEST_EXTRAS = 16 * 1024 * 1024;
const ZEROS = Buffer.alloc(1024 * 1024);
const GNU_EXTRAS: Record<string, string> = { L: 'path', K: 'linkpath' };
const TYPES: Record<string, Exclude<PackedEntry['type'], 'file'>> = {
  1: 'hard-link',
  2: 'symbolic-link',
  3: 'device',
  4: 'device',
  5: 'folder',
  6: 'device',
  D: 'folder',
  V: 'folder',
};

const padded = (length: number): number => Math.ceil(length / BLOCK) * BLOCK;
const isBlank = (block: Buffer): boolean => block.equals(ZEROS.subarray(0, block.length));
const textAt = (block: Buffer, at: number, length: number): string =>
  block.toString('latin1', at, at + length).split('\0', 1)[0] as string;
const valueIn = (extras: Extras, key: string): string | undefined => extras.findLast(([name]) => name === key)?.[1];

function whole(value: number): number {
  if (Number.isSafeInteger(value) && value >= 0) return value;
  throw new Error('a header has a size that is no number');
}

/** Octal digits or, for 8 GiB and more, bytes. */
function numberAt(block: Buffer, at: number): number {
  if (block[at] === 0x80) return whole(block.subarray(at + 1, at + 12).reduce((sum, byte) => sum * 256 + byte, 0));
  return whole(Number.parseInt(textAt(block, at, 12).trim() || '0', 8));
}

/** Records of the form `LENGTH key=value\n`. */
function paxExtras(text: string): Extras {
  const extras: Extras = [];
  for (let at = 0; at < text.length && text[at] !== '\0'; ) {
    const length = Number.parseInt(text.slice(at, at + 12), 10);
    const [, key, value = ''] = /^\d+ ([^=]+)=(.*)\n$/s.exec(text.slice(at, at + length)) ?? [];
    if (!key) throw new Error('an extended header cannot be read');
    extras.push([key, value]);
    at += length;
  }
  return extras;
}

/** GNU's own form has four stretches in the header, and any more in blocks that follow it. */
async function oldSparseMap(header: Buffer, reader: ByteReader): Promise<number[]> {
  const numbersIn = (block: Buffer, from: number, count: number): number[] =>
    Array.from({ length: count }, (_, at) => from + 12 * at).flatMap((at) => (block[at] ? numberAt(block, at) : []));
  const map = numbersIn(header, 386, 8);
  for (let hasMore = header[482]; hasMore; ) {
    const block = await reader.upTo(BLOCK);
    map.push(...numbersIn(block, 0, 42));
    hasMore = block[504];
  }
  return map;
}

/** PAX's forms have the map in the extended header or, since 1.0, as lines before the data. */
async function paxSparseMap(extras: Extras, reader: ByteReader): Promise<number[]> {
  if (valueIn(extras, 'GNU.sparse.major') === undefined)
    return extras.flatMap(([key, value]) =>
      /^GNU\.sparse\.(?:map|offset|numbytes)$/.test(key) ? value.split(',').map(Number) : [],
    );
  const numbers: number[] = [];
  for (let rest = ''; numbers.length <= 2 * (numbers[0] ?? 0); ) {
    const block = await reader.upTo(BLOCK);
    const lines = (rest + block.toString('latin1')).split('\n');
    rest = lines.pop() ?? '';
    if (lines.length === 0) throw new Error('the map of a sparse file cannot be read');
    numbers.push(...lines.map(Number));
  }
  return numbers.slice(1, 1 + 2 * (numbers[0] as number));
}

/** `map` has the offset and the length of each stretch that is stored. Between them the file is zeros. */
async function* withHoles(reader: ByteReader, map: number[], size: number): AsyncGenerator<Buffer> {
  let at = 0;
  for (let stretch = 0; stretch <= map.length; stretch += 2) {
    const [offset = size, length = 0] = map.slice(stretch, stretch + 2).map(whole);
    for (let hole = whole(offset - at); hole > 0; hole -= ZEROS.length) yield ZEROS.subarray(0, hole);
    yield* reader.exactly(length);
    at = offset + length;
  }
}

async function entryOf(header: Buffer, extras: Extras, reader: ByteReader): Promise<[PackedEntry, end: number]> {
  const flag = textAt(header, 156, 1);
  const prefix = header.toString('latin1', 257, 263) === 'ustar\0' ? textAt(header, 345, 155) : '';
  const typed =
    valueIn(extras, 'GNU.sparse.name') ?? valueIn(extras, 'path') ?? (prefix && `${prefix}/`) + textAt(header, 0, 100);
  const name = typed.includes('/') ? typed : withSlashes(typed);
  const stored = whole(Number(valueIn(extras, 'size') ?? numberAt(header, 124)));
  const type = TYPES[flag] ?? (name.endsWith('/') && stored === 0 ? 'folder' : undefined);
  if (type) {
    const target = valueIn(extras, 'linkpath') ?? textAt(header, 157, 100);
    return [{ type, name, target }, reader.position + (flag === 'D' ? padded(stored) : 0)];
  }
  const oldMap = flag === 'S' ? await oldSparseMap(header, reader) : undefined;
  const end = reader.position + padded(stored);
  const paxSize = valueIn(extras, 'GNU.sparse.realsize') ?? valueIn(extras, 'GNU.sparse.size');
  const size = oldMap ? numberAt(header, 483) : whole(Number(paxSize ?? stored));
  const map = oldMap ?? (paxSize === undefined ? undefined : await paxSparseMap(extras, reader));
  return [
    { type: 'file', name, size, content: () => (map ? withHoles(reader, map, size) : reader.exactly(size)) },
    end,
  ];
}

/** Whatever follows the blank block at the end is padding, unless a header comes after it: then part was overwritten. */
export async function* tarEntries(bytes: AsyncIterable<Buffer>): AsyncGenerator<PackedEntry> {
  await using reader = new ByteReader(bytes);
  let [hasEnded, hasPadding] = [false, false];
  let extras: Extras = [];
  for (let header = await reader.upTo(BLOCK); header.length === BLOCK; header = await reader.upTo(BLOCK)) {
    if (!isTarHeader(header)) {
      if (!isBlank(header) && !hasEnded) throw new Error('a header is wrong');
      hasPadding ||= !isBlank(header);
      hasEnded = true;
      continue;
    }
    if (hasPadding) throw new Error('a header is missing');
    hasEnded = false;
    const flag = textAt(header, 156, 1);
    if (/[xXgLK]/.test(flag)) {
      const size = numberAt(header, 124);
      if (size > LONGEST_EXTRAS || extras.length > LONGEST_EXTRAS) throw new Error('an extended header is too long');
      const data = await reader.upTo(padded(size));
      const key = GNU_EXTRAS[flag];
      if (key) extras.push([key, textAt(data, 0, size)]);
      else if (flag !== 'g') extras = extras.concat(paxExtras(data.toString('latin1', 0, size)));
      continue;
    }
    const [entry, end] = await entryOf(header, extras, reader);
    extras = [];
    yield entry;
    await reader.skipTo(end);
  }
  if (!hasEnded) throw new Error('it has no ending');
}
