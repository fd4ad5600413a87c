import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import { tooLarge } from '../archive/archive.js';
import { SliceReader } from '../archive/slice-reader.js';
import type { FileState, ReadChapter } from '../model/chapter.js';
import { type Failure, isFailure } from '../model/problems.js';
import type { ChapterRecord } from '../model/records.js';
import { toldEncoding } from '../settings/told-encoding.js';
import { describeError } from '../support/errors.js';
import { type Allocate, Slab } from '../support/slab.js';
import { decode } from '../text/encoding/decode.js';
import { nonTextKind } from '../text/encoding/file-kind.js';
import { measure } from '../text/html/measure.js';
import { trimBytes } from '../text/html/plain-text.js';
import { asksRobotsAway } from '../text/html/robots-meta.js';
import { withKeptPassages } from './cut-text.js';
import type { OpenedSource } from './open-source.js';
import { bytesMeant, parseLoosely, unpackReplacement } from './replacement.js';

export interface ChapterReader {
  /** Never throws: whatever goes wrong is this one file's failure. Call it for one chapter at a time. */
  read(chapter: ChapterRecord, allocateBody?: Allocate): Promise<ReadChapter | Failure>;
  /** All of the file last read, as UTF-8. */
  lastText(prepare?: (bytes: Buffer) => Buffer): Buffer;
  /** What the file last read was taken to be written in. */
  lastEncoding(): string | undefined;
  close(): Promise<void>;
}

const REPLACEMENT_CHARACTER = Buffer.from('\ufffd');
const SCRATCH_BYTES = 4 * 1024 * 1024;

function interpret(
  file: FileState & { bytes: Buffer },
  chapter: ChapterRecord,
  opened: OpenedSource,
): ReadChapter | Failure {
  const { bytes, size, stamp } = file;
  if (trimBytes(bytes).length === 0) return { failure: 'empty-file', message: 'The file is empty.' };
  const kind = nonTextKind(bytes);
  if (kind) return { failure: 'no-story-text', message: `The file is ${kind}, not a page.` };
  const checksum = chapter.slice?.crc32 ?? crc32(bytes);
  const parsed =
    chapter.replacement || chapter.isBroughtIn
      ? parseLoosely(bytes, chapter, opened)
      : opened.source.parse(bytes, chapter, opened);
  if (isFailure(parsed)) return parsed;
  if (
    opened.settings.adapter &&
    parsed.cuts?.some((cut) => typeof cut?.text !== 'string' || typeof cut.reason !== 'string')
  )
    return { failure: 'unreadable', message: 'The parser gave a cut that lacks its text or its reason.' };
  const whole = trimBytes(typeof parsed.body === 'string' ? Buffer.from(parsed.body) : parsed.body);
  // Our own decoder gives nothing else.
  if (opened.settings.adapter && !isUtf8(whole))
    return { failure: 'unreadable', message: 'The parser gave a body that is not UTF-8.' };
  const { body, cuts } = withKeptPassages(whole, parsed.cuts, opened.settings);
  const { words, characters } = measure(body);
  if (words === 0 && !/<img\s/i.test(body.toString('latin1'))) {
    return { failure: 'no-story-text', message: 'There is no text where the story should be.' };
  }
  const warnings = parsed.warnings ?? [];
  if (body.includes(0) || body.includes(REPLACEMENT_CHARACTER)) {
    warnings.push({
      code: 'damaged-text',
      message: 'The file has zero bytes or \ufffd where text should be; it was stored as it is.',
    });
  }
  return {
    size,
    stamp,
    checksum,
    body,
    words,
    characters,
    summary: parsed.summary ?? chapter.summary ?? '',
    disclaimer: parsed.disclaimer ?? '',
    preNotes: parsed.preNotes ?? chapter.preNotes ?? '',
    postNotes: parsed.postNotes ?? chapter.postNotes ?? '',
    facts: asksRobotsAway(bytes) ? { ...parsed.facts, isNoindex: true } : (parsed.facts ?? {}),
    cuts,
    warnings,
  };
}

/** The one way from an index record to a chapter, shared by the workers, the dry run and verify. */
export function chapterReader(opened: OpenedSource): ChapterReader {
  const slices = new SliceReader(opened.archive);
  const limit = opened.settings.limits.fileBytes;
  const scratch = new Slab(SCRATCH_BYTES);
  let lastDeclared: string | undefined;
  let lastEncoding: string | undefined;
  const contextOf = ({ path, encoding, replacement }: ChapterRecord): OpenedSource => ({
    ...opened,
    decode(bytes, declared) {
      lastDeclared = declared;
      const told = encoding ? { forced: encoding } : replacement ? {} : toldEncoding(opened.settings, path);
      const decoded = decode(encoding ? bytesMeant(bytes, encoding) : bytes, opened.settings, {
        declared,
        ...told,
        allocate: scratch.allocate,
      });
      lastEncoding = decoded.encoding;
      return decoded;
    },
  });

  async function readBytes({
    path,
    slice,
    replacement,
  }: ChapterRecord): Promise<(FileState & { bytes: Buffer }) | Failure> {
    if (replacement) {
      const bytes = unpackReplacement(replacement);
      return { bytes, size: bytes.length, stamp: 'replacement' };
    }
    if (!slice) return opened.archive.readFile(path, limit, scratch.allocate);
    if (slice.length > limit) return tooLarge(slice.length, limit);
    const bytes = await slices.read(slice, scratch.allocate);
    return isFailure(bytes) ? bytes : { bytes, size: slice.length, stamp: 'slice' };
  }

  let last: { bytes: Buffer; chapter: ChapterRecord } | undefined;

  return {
    close: () => slices.close(),
    lastEncoding: () => lastEncoding,
    lastText(prepare = (bytes) => bytes) {
      if (!last) return Buffer.alloc(0);
      return contextOf(last.chapter).decode(prepare(last.bytes), lastDeclared).utf8;
    },
    async read(chapter, allocateBody = Buffer.allocUnsafe) {
      scratch.reset();
      const file = await readBytes(chapter);
      last = isFailure(file) ? undefined : { bytes: file.bytes, chapter };
      lastDeclared = undefined;
      lastEncoding = undefined;
      try {
        const read = isFailure(file) ? file : interpret(file, chapter, contextOf(chapter));
        if (isFailure(read)) return read;
        // The body may lie in the scratch memory, which the next file will use.
        const body = allocateBody(read.body.length);
        body.set(read.body);
        read.body = body;
        return read;
      } catch (error) {
        return { failure: 'unreadable', message: `The parser gave up on this file: ${describeError(error)}` };
      }
    },
  };
}
