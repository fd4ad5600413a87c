import type { Archive, OpenFile } from '../../archive/archive.js';
import type { Warning } from '../../model/problems.js';
import type { Settings } from '../../settings/settings.js';
import { toldEncoding } from '../../settings/told-encoding.js';
import { decodeWide, wideEncodingOf } from '../../text/encoding/charsets.js';
import type { DecodeOptions } from '../../text/encoding/decode.js';
import { decodeText, prevailingEncoding } from '../../text/encoding/decode.js';

/** Where a record is, so that it can be read again and need not be kept. */
export interface Span {
  start: number;
  length: number;
  line: number;
}

interface Line extends Span {
  /** One byte a character. */
  raw: string;
}

export interface Fields {
  values: string[];
  warnings: Warning[];
}

const CHUNK_BYTES = 64 * 1024;
/** A larger file is read from the disk a record at a time, so that memory does not grow with it. */
const MOST_HELD_BYTES = 4 * 1024 * 1024;
const MOST_CONTINUATION_LINES = 50;

function countFields(raw: string): number {
  let count = 1;
  for (let at = raw.indexOf('|'); at >= 0; at = raw.indexOf('|', at + 1)) count++;
  return count;
}

const startsRecord = (raw: string): boolean => /^\s*\d+\s*\|/.test(raw);
const isSkipped = (raw: string): boolean => (/[^\s\0\cZ\xc2]/.exec(raw)?.[0] ?? '#') === '#';

function inMemory(bytes: Buffer): OpenFile {
  return { size: bytes.length, readAt: (start, length) => bytes.subarray(start, start + length), close() {} };
}

/** One of LINKS's two index files: a record a line, with fields split by `|`. */
export class FlatFile {
  private readonly file: OpenFile;
  private readonly options: DecodeOptions;

  constructor(
    archive: Archive,
    readonly path: string,
    private readonly fieldCount: number,
    private readonly settings: Settings,
  ) {
    this.file = archive.open(path);
    const wide = wideEncodingOf(this.file.readAt(0, 8));
    if (wide) {
      this.file.close();
      this.file = inMemory(Buffer.from(decodeWide(archive.read(path), wide).text));
    } else if (this.file.size <= MOST_HELD_BYTES) {
      this.file.close();
      this.file = inMemory(archive.read(path));
    }
    const told = toldEncoding(settings, path);
    this.options = {
      ...told,
      declared: told.assumed ?? prevailingEncoding([this.file.readAt(0, 16 * CHUNK_BYTES)], settings),
    };
  }

  close(): void {
    this.file.close();
  }

  /** Every record. `fields` is undefined for one over the size limit. */
  *records(): Generator<{ span: Span; fields: Fields | undefined }> {
    for (const line of this.joinedLines()) {
      if (isSkipped(line.raw)) continue;
      yield { span: line, fields: line.length > this.settings.limits.recordBytes ? undefined : this.split(line.raw) };
    }
  }

  /** Whether the file stops with this record, before any line end. */
  endsWith({ start, length }: Span): boolean {
    return start + length === this.file.size;
  }

  read({ start, length }: Span): Fields {
    return this.split(this.file.readAt(start, length).toString('latin1'));
  }

  private split(raw: string): Fields {
    const isPlain = !/[\r\x80-\xff]/.test(raw);
    const { text, warnings } = isPlain
      ? { text: raw, warnings: [] }
      : decodeText(Buffer.from(raw, 'latin1'), this.settings, this.options);
    if (text.includes('\n'))
      warnings.push({ code: 'mended-record', message: 'A record that ran over several lines was joined.' });
    const values = text.replace(/\cZ$/, '').split('|');
    const hasEscapes = /~~|``/.test(text);
    return {
      values: values.map((value) => (hasEscapes ? value.replaceAll('~~', '|').replaceAll('``', '\n') : value).trim()),
      warnings,
    };
  }

  /** Joins a short line to the ones after it where together they make exactly one record: an editor wrapped it. */
  private *joinedLines(): Generator<Line> {
    let held: Line[] = [];
    for (const line of this.lines()) {
      const [first] = held;
      if (first && !startsRecord(line.raw) && held.length < MOST_CONTINUATION_LINES) {
        held.push(line);
        const raw = held.map((part) => part.raw).join('\n');
        if (countFields(raw) === this.fieldCount) {
          yield { ...first, raw, length: line.start + line.length - first.start };
          held = [];
        }
        continue;
      }
      if (first) yield* held;
      held = startsRecord(line.raw) && countFields(line.raw) < this.fieldCount ? [line] : [];
      if (held.length === 0) yield line;
    }
    yield* held;
  }

  private *lines(): Generator<Line> {
    const limit = this.settings.limits.recordBytes;
    let start = this.file.readAt(0, 3).toString('latin1') === '\xef\xbb\xbf' ? 3 : 0;
    let line = 1;
    let raw = '';
    let lineFeedAt = -1;
    for (let offset = start; offset < this.file.size; offset += CHUNK_BYTES) {
      const chunk = this.file.readAt(offset, CHUNK_BYTES).toString('latin1');
      let taken = 0;
      for (const { index, 0: ending } of chunk.matchAll(/[\r\n]/g)) {
        const end = offset + index;
        if (ending === '\r' || end !== lineFeedAt)
          yield { start, length: end - start, line: line++, raw: raw + chunk.slice(taken, index) };
        lineFeedAt = ending === '\r' ? end + 1 : -1;
        start = end + 1;
        taken = index + 1;
        raw = '';
      }
      if (raw.length <= limit) raw += chunk.slice(taken);
    }
    if (raw) yield { start, length: this.file.size - start, line, raw };
  }
}
