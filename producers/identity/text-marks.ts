// How a text is recognised when its file is renamed or edited: by its mark, which is the file's size and checksum, or
// by its sketch, which is a sample of its phrases.

import { crc32 } from 'node:zlib';
import type { Identified } from '../../model/entries.js';
import { isFailure } from '../../model/problems.js';
import type { ChapterRecord } from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { type Mark, readMarks, saveMarks } from '../../store/ledger/marks.js';
import type { Session } from '../../store/mysql/connection.js';
import { visibleText } from '../../text/html/plain-text.js';

export type ChapterFile = Pick<ChapterRecord, 'path' | 'slice'>;

const WORDS_A_PHRASE = 5;
const SKETCH_SIZE = 48;
/** A paragraph of more characters is taken for the story's own, and not a menu's or a footer's. */
const PROSE_CHARACTERS = 120;
/** Scripts without spaces count a character as a word. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|[\p{L}\p{N}]+/gu;
const PARAGRAPH_BREAK = /(?=<\/?(?:p|div|td|li|h\d|hr)\b)|\n[ \t]*\n/i;

const paragraphsOf = (html: string): string[] => html.split(PARAGRAPH_BREAK).map(visibleText);

/** The hash of every run of a few words. */
function phrasesIn(paragraphs: string[]): Set<number> {
  const phrases = new Set<number>();
  for (const paragraph of paragraphs) {
    const words = paragraph.toLowerCase().match(WORD) ?? [];
    for (let end = WORDS_A_PHRASE; end <= words.length; end++)
      phrases.add(crc32(words.slice(end - WORDS_A_PHRASE, end).join(' ')) >>> 2);
  }
  return phrases;
}

/** A text's sketch: the lowest of its phrases' hashes. They are a fair sample, and the same one every time. */
export function sketchOf(html: string): number[] {
  const paragraphs = paragraphsOf(html);
  const prose = phrasesIn(paragraphs.filter(({ length }) => length > PROSE_CHARACTERS));
  const phrases = prose.size >= SKETCH_SIZE ? prose : phrasesIn(paragraphs);
  return [...Uint32Array.from(phrases).sort().subarray(0, SKETCH_SIZE)];
}

/** Reads chapters' files without parsing them, since a parser that crashed on a file would end the plan. */
export class ChapterFiles {
  constructor(private readonly opened: OpenedSource) {}

  /**
   * A file's mark, or undefined if it is not there. A file that still has the size and stamp of `known` is not read.
   */
  markOf({ path, slice }: ChapterFile, known?: Mark): Mark | undefined {
    if (slice) return { size: slice.length, stamp: 'slice', checksum: slice.crc32 };
    const found = this.opened.archive.inspect(path);
    if (isFailure(found)) return undefined;
    if (found.size === known?.size && found.stamp === known.stamp) return known;
    const bytes = this.bytesOf({ path });
    return bytes && { ...found, checksum: crc32(bytes) };
  }

  phrasesOf(file: ChapterFile): Set<number> {
    return phrasesIn(paragraphsOf(this.textOf(file)));
  }

  sketchOf(file: ChapterFile): number[] {
    return sketchOf(this.textOf(file));
  }

  private textOf(file: ChapterFile): string {
    const bytes = this.bytesOf(file);
    return bytes ? this.opened.decode(bytes).utf8.toString() : '';
  }

  private bytesOf({ path, slice }: ChapterFile): Buffer | undefined {
    const file = slice ? undefined : this.opened.archive.readFile(path, this.opened.settings.limits.fileBytes);
    return file && !isFailure(file) ? file.bytes : undefined;
  }
}

export const hasSameBytes = (one: Mark | undefined, other: Mark | undefined): boolean =>
  one !== undefined && one.size === other?.size && one.checksum === other.checksum;

/** A file that is skipped or replaced is never loaded, so it is marked here, for its correction to follow it. */
export async function markUnloadedFiles(
  session: Session,
  chapters: Identified<'chapter'>[],
  opened: OpenedSource,
): Promise<void> {
  const unloaded = chapters.filter(({ entry }) => entry.isSkipped || entry.replacement);
  if (unloaded.length === 0) return;
  const files = new ChapterFiles(opened);
  const known = await readMarks(
    session,
    unloaded.map(({ id }) => id),
  );
  await saveMarks(
    session,
    unloaded.flatMap(({ id, entry }) => {
      const mark = files.markOf(entry, known.get(id));
      return mark && mark !== known.get(id) ? { id, ...mark, sketch: files.sketchOf(entry) } : [];
    }),
  );
}
