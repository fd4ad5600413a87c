import type { ChapterRecord } from '../../../model/records.js';
import { restrictionsIn } from '../../../producers/corrections/restrictions.js';
import { packReplacement } from '../../../sources/replacement.js';
import { keptFiles, type LedgerFile } from '../../../store/ledger/files.js';
import type { Session } from '../../../store/mysql/connection.js';
import { readWholeChapter } from '../../../store/reading/whole-chapter.js';
import { shown, wantsSkip } from '../cells.js';
import type { Cells, Column, Row } from '../columns.js';
import { rowCells, withRestrictions } from '../row-cells.js';
import { storedWorks } from '../stored-works.js';
import { CatalogView } from '../view.js';
import { wantsPublic } from './access-edits.js';
import type { Edit } from './edit.js';

const COPY_NAME = '(the copy loaded earlier)';

/** Chapters whose text is in the database alone, because their files have since broken or left the index. */
export class KeptChapters {
  private readonly unlisted: Map<string, LedgerFile>;

  private constructor(
    private readonly session: Session | undefined,
    private readonly files: LedgerFile[],
  ) {
    this.unlisted = new Map(files.filter(({ isListed }) => !isListed).map((file) => [shown(file.entry.path), file]));
  }

  static async read(session: Session | undefined): Promise<KeptChapters> {
    return new KeptChapters(session, session ? await keptFiles(session) : []);
  }

  paths(): Iterable<string> {
    return this.unlisted.keys();
  }

  has(path: string): boolean {
    return this.unlisted.has(path);
  }

  /**
   * Handles the row of a chapter that has left the index, which can only be skipped or, if it was withdrawn,
   * released. For either it is brought back in by a correction, so that there is a record to mark, and its key is returned. Other edits are declined.
   */
  async takeUp(edit: Edit, row: Row): Promise<string | undefined> {
    const { entry } = this.unlisted.get(row.path) as LedgerFile;
    if (wantsSkip(row)) {
      edit.correct({ scope: 'chapter', key: entry.key, field: 'path' }, entry.path, [row]);
      return entry.key;
    }
    const works = await storedWorks(this.session as Session, [entry.storyId]);
    const view = new CatalogView(works, edit.opened.settings, ({ key }) => works.facts.get(key));
    if (entry.isWithdrawn && wantsPublic(row)) {
      const { story, title, author } = view.story(entry.storyKey) ?? {};
      const tags = withRestrictions('', restrictionsIn(works.stories.get(entry.storyKey)?.tags)) || undefined;
      row.cells = edit.now.stories.has(entry.storyKey) ? { story } : { story, title, author, tags, ...row.cells };
      edit.correct({ scope: 'chapter', key: entry.key, field: 'path' }, entry.path, [row]);
      edit.say(row, 'public', 'no', 'yes');
      return entry.key;
    }
    const { position, title } = works.chapters.get(entry.key) as ChapterRecord;
    const stored: Cells = {
      ...view.story(entry.storyKey),
      tags: rowCells(view, entry, edit.earlier).tags,
      position: String(position),
      chapter_title: shown(title),
      replacement: '',
    };
    const isEdited = ([column, value]: [string, string]): boolean =>
      (edit.cell(row, column as Column, [value]) ?? value) !== value;
    if (Object.entries(stored).some(isEdited))
      edit.decline(
        row,
        'The index no longer lists this chapter, so it can only be skipped; change its story on another row.',
      );
    return undefined;
  }

  /**
   * Skipping a chapter deletes its rows. Where those are the only copy of its text, the text is first saved as the
   * chapter's replacement, so that the skip can be undone.
   */
  async saveCopy(edit: Edit, row: Row, key: string): Promise<void> {
    const file = this.files.find(({ entry }) => entry.key === key);
    if (!file || edit.next.get('chapter', key, 'replacement')) return;
    const text = await readWholeChapter(this.session as Session, file.id);
    edit.correct({ scope: 'chapter', key, field: 'replacement' }, packReplacement(Buffer.from(text)), [row], {
      fileName: COPY_NAME,
    });
  }
}
