// Saved work is JSON, a value a line: a head, then rows of tables, then a line with the hash of all before it.

import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import type { SourceSpec } from '../../settings/source-spec.js';
import type { SavedRows } from '../../store/saved/saved-rows.js';
import { errorCode, FicferryError } from '../../support/errors.js';

const KIND = 'ficferry saved work';
/** Raise it when an older release would misread a new file. Every later release reads the earlier versions. */
const VERSION = 1;

export interface SavedHead {
  spec: Omit<SourceSpec, 'folder'>;
  readBy: string | null;
}

export async function* savedLines(head: SavedHead, tables: AsyncIterable<SavedRows>): AsyncGenerator<string> {
  const hash = createHash('sha256');
  const line = (value: unknown): string => {
    const json = JSON.stringify(value);
    hash.update(json);
    return `${json}\n`;
  };
  const asJson = (value: unknown): unknown => (Buffer.isBuffer(value) ? { base64: value.toString('base64') } : value);
  yield line({ kind: KIND, version: VERSION, ...head });
  for await (const { table, rows } of tables)
    if (rows[0])
      yield line({ table, columns: Object.keys(rows[0]), rows: rows.map((row) => Object.values(row).map(asJson)) });
  yield `${JSON.stringify({ end: hash.digest('base64url') })}\n`;
}

export class SavedFile {
  private constructor(
    readonly path: string,
    readonly head: SavedHead,
    readonly hash: string,
  ) {}

  /** Reads it through once, so that a file which is damaged or cut short changes nothing. */
  static async open(path: string): Promise<SavedFile> {
    const hash = createHash('sha256');
    let head: SavedHead | undefined;
    let last = '';
    for await (const line of linesIn(path)) {
      head ??= headIn(line, path);
      hash.update(last);
      last = line;
    }
    const digest = hash.digest('base64url');
    if (head && last === JSON.stringify({ end: digest })) return new SavedFile(path, head, digest.slice(0, 22));
    throw new FicferryError(`${path} is cut short, or has been changed since save wrote it; get another copy.`);
  }

  async *tables(): AsyncGenerator<SavedRows> {
    const fromJson = (value: unknown): unknown =>
      value instanceof Object && 'base64' in value ? Buffer.from(String(value.base64), 'base64') : value;
    for await (const line of linesIn(this.path)) {
      const { table, columns, rows }: { table?: string; columns: string[]; rows: unknown[][] } = JSON.parse(line);
      if (table === undefined) continue;
      const named = rows.map((values) => Object.fromEntries(columns.map((name, at) => [name, fromJson(values[at])])));
      yield { table, rows: named as SavedRows['rows'] };
    }
  }
}

/** Mail and editors may add a byte-order mark, blank lines or other line ends, which change no value. */
async function* linesIn(path: string): AsyncGenerator<string> {
  const input = createReadStream(path);
  try {
    for await (const line of createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY }))
      if (line.trim()) yield line.trim();
  } catch (error) {
    throw new FicferryError(`${path} cannot be read (${errorCode(error)}); check the path given to --restore.`);
  } finally {
    input.destroy();
  }
}

function headIn(line: string, path: string): SavedHead {
  if (!line.startsWith(`{"kind":"${KIND}"`))
    throw new FicferryError(`${path} is not saved work; give --restore a file that the save command wrote.`);
  let head: SavedHead & { version: number };
  try {
    head = JSON.parse(line);
  } catch {
    throw new FicferryError(`${path} is cut short; get another copy.`);
  }
  if (head.version <= VERSION) return head;
  throw new FicferryError(`${path} was saved by a newer release of ficferry; install that release.`);
}
