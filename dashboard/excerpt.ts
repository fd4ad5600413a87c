import { SliceReader } from '../archive/slice-reader.js';
import { isFailure } from '../model/problems.js';
import type { ChapterRecord } from '../model/records.js';
import { resolveSettings } from '../settings/default-settings.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { reopenArchive } from '../sources/open-source.js';
import { filesById } from '../store/ledger/files.js';
import type { StoredProblem } from '../store/ledger/problems.js';
import { readRun } from '../store/ledger/run.js';
import type { Session } from '../store/mysql/connection.js';
import { decodeText } from '../text/encoding/decode.js';
import { nonTextKind } from '../text/encoding/file-kind.js';
import { grouped, printable } from '../text/terminal.js';

/** The source text behind a problem, or why there is none to show. */
export type Excerpt = { text: string } | { absence: string };

const HEAD = 1600;
const TAIL = 800;
const LONGEST_SLICE = 1024 * 1024;

async function readEnds(
  spec: SourceSpec,
  { path, slice }: Pick<ChapterRecord, 'path' | 'slice'>,
): Promise<{ head: Buffer; tail: Buffer; size: number } | string> {
  const archive = await reopenArchive(spec);
  const ends = (size: number, readAt: (start: number, length: number) => Buffer) => ({
    size,
    head: readAt(0, HEAD),
    tail: readAt(Math.max(HEAD, size - TAIL), TAIL),
  });
  if (slice) {
    // Only a slice that passes its checksum is shown: next to it in a dump are other people's passwords.
    if (slice.length > LONGEST_SLICE) return 'The text is too long to show.';
    const reader = new SliceReader(archive);
    const bytes = await reader.read(slice).finally(() => reader.close());
    return isFailure(bytes)
      ? bytes.message
      : ends(bytes.length, (start, length) => bytes.subarray(start, start + length));
  }
  const found = archive.inspect(path);
  if (isFailure(found)) return found.message;
  const file = archive.open(path);
  try {
    return ends(file.size, file.readAt);
  } finally {
    file.close();
  }
}

const shown = (text: string): string =>
  text
    .split('\n')
    .map((line) => printable(line.replaceAll('\t', '  ')))
    .join('\n');

export async function excerptFor(session: Session, problem: StoredProblem): Promise<Excerpt> {
  if (problem.excerpt) return { text: shown(problem.excerpt) };
  const [file] =
    problem.stage === 'page' || problem.stage === 'listing' ? await filesById(session, [problem.ownerId]) : [];
  // A problem of the index may name the index itself, which is not for showing.
  const place = file?.entry ?? (/\.(?:s?html?|txt)$/i.test(problem.path) ? { path: problem.path } : undefined);
  if (!place) return { absence: 'This is about the index; the message says where to look.' };
  const { spec } = await readRun(session);
  const read = await readEnds(spec, place).catch(() => `The file cannot be read under ${spec.folder} on this host.`);
  if (typeof read === 'string') return { absence: read };
  const kind = nonTextKind(read.head);
  if (kind || read.size === 0) return { absence: `The file is ${kind ?? 'empty'}.` };
  const text = (bytes: Buffer): string => shown(decodeText(bytes, resolveSettings(spec.overrides)).text);
  const skipped = read.size - read.head.length - read.tail.length;
  // The cut may fall inside a word, or inside an e-mail address that would then go unmasked.
  if (skipped > 0)
    return {
      text: `${text(read.head).replace(/\S{1,200}$/, '')}\n\n… ${grouped(skipped)} bytes …\n\n${text(read.tail).replace(/^\S{1,200}/, '')}`,
    };
  return { text: text(Buffer.concat([read.head, read.tail])) };
}
