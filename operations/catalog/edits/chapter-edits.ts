import type { ChapterRecord } from '../../../model/records.js';
import { LONGEST_PACKED_REPLACEMENT, packReplacement, unpackReplacement } from '../../../sources/replacement.js';
import { quoted } from '../../../support/quoted.js';
import { isKnownCharset } from '../../../text/encoding/charsets.js';
import { encodingName, shown, wantsSkip } from '../cells.js';
import { wrongRows } from '../columns.js';
import type { ChapterRow, Edit } from './edit.js';
import type { KeptChapters } from './kept-chapters.js';

/**
 * Applies the skip cell, and says whether the row is still a chapter. Skipping a page that a correction brought in
 * undoes that correction, so the page is no chapter any more.
 */
export async function editSkip(edit: Edit, row: ChapterRow, kept: KeptChapters): Promise<boolean> {
  const { key } = row;
  const chapter = edit.chapterNow(row);
  const isSkipped = wantsSkip(row);
  if (isSkipped === undefined || isSkipped === Boolean(chapter?.isSkipped)) return true;
  edit.say(row, 'skip', isSkipped ? 'no' : 'yes', isSkipped ? 'yes' : 'no');
  if (isSkipped) await kept.saveCopy(edit, row, key);
  if (isSkipped && chapter?.isBroughtIn && !edit.next.get('chapter', key, 'replacement')) {
    for (const correction of edit.next.list('chapter')) if (correction.key === key) edit.next.remove(correction);
    return false;
  }
  edit.correct({ scope: 'chapter', key, field: 'skip' }, isSkipped ? 'yes' : undefined, [row]);
  return true;
}

export function editChapterTitle(edit: Edit, row: ChapterRow): void {
  const [now, own] = [edit.chapterNow(row), edit.own.chapters.get(row.key)].map((chapter) => shown(chapter?.title)) as [
    string,
    string,
  ];
  const title = edit.cell(row, 'chapter_title', [now, own]);
  if (title === undefined || title === now) return;
  edit.correct({ scope: 'chapter', key: row.key, field: 'title' }, title === own ? undefined : shown(title), [row]);
  edit.say(row, 'chapter_title', now, title);
}

export function editReplacement(edit: Edit, row: ChapterRow): void {
  const target = { scope: 'chapter', key: row.key, field: 'replacement' } as const;
  const earlier = edit.earlier.get('chapter', row.key, 'replacement');
  const earlierName = shown(earlier?.origin.fileName);
  const fileName = edit.cell(row, 'replacement', [earlierName]);
  if (fileName === undefined || (fileName === '' && !earlier)) return;
  const bytes = fileName === '' ? undefined : edit.sheet.attachment(fileName, edit.opened.settings.limits.fileBytes);
  // The cell still names the earlier replacement, whose bytes are in the database, so its file may be gone.
  if (bytes === 'ENOENT' && fileName === earlierName) return;
  if (typeof bytes === 'string')
    throw wrongRows(
      [row],
      `the replacement ${quoted(fileName)} cannot be read (${bytes}); give its path from the catalog’s folder`,
    );
  if (bytes && earlier && unpackReplacement(earlier.value).equals(bytes)) return;
  const packed = bytes && packReplacement(bytes);
  if (packed && packed.length > LONGEST_PACKED_REPLACEMENT)
    throw wrongRows(
      [row],
      `the replacement ${quoted(fileName)} is too large for one chapter: over 3 MB when compressed`,
    );
  edit.correct(target, packed, [row], { fileName });
  edit.say(row, 'replacement', earlierName, fileName);
}

const unforced = (chapter: ChapterRecord): ChapterRecord => ({ ...chapter, encoding: undefined });

/**
 * Applies the encoding cells, and checks that each new replacement can be loaded. `chapters` already have this sheet's
 * replacements.
 */
export async function editEncodings(
  edit: Edit,
  rows: ChapterRow[],
  chapters: Map<string, ChapterRecord>,
): Promise<void> {
  const { readings } = edit;
  const versions = (row: ChapterRow): ChapterRecord[] =>
    [chapters.get(row.key), edit.chapterNow(row), edit.own.chapters.get(row.key)].flatMap((chapter) =>
      chapter ? unforced(chapter) : [],
    );
  const isReplaced = (row: ChapterRow): boolean =>
    ![undefined, edit.chapterNow(row)?.replacement].includes(chapters.get(row.key)?.replacement);
  await readings.read(rows.filter((row) => row.cells.encoding || isReplaced(row)).flatMap(versions));
  for (const row of rows) {
    const [coming, ...former] = versions(row).map((chapter) => readings.of(chapter));
    if (isReplaced(row) && coming?.failure)
      throw wrongRows([row], `its replacement cannot be loaded (${coming.failure})`);
    const forced = edit.earlier.value('chapter', row.key, 'encoding');
    const typed = edit.cell(row, 'encoding', []);
    const encoding = typed && encodingName(typed);
    if (encoding === undefined || encoding === forced) continue;
    // The catalog fills this cell with the encoding that was detected. If it still shows that of the chapter's old
    // file, it was left alone, and must not be forced on the replacement.
    const isOwn =
      encoding === '' || [coming, ...former].some((reading) => reading && encodingName(reading.encoding) === encoding);
    if (isOwn && forced === undefined) continue;
    if (!isOwn && !isKnownCharset(encoding))
      throw wrongRows(
        [row],
        `there is no encoding ${quoted(typed as string)}; give a name such as utf-8, windows-1251 or cp437`,
      );
    edit.correct({ scope: 'chapter', key: row.key, field: 'encoding' }, isOwn ? undefined : encoding, [row]);
    edit.say(row, 'encoding', forced ?? coming?.encoding ?? '', encoding || (coming?.encoding ?? ''));
  }
}
