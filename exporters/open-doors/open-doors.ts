import type { Tag } from '../../model/records.js';
import type { Session } from '../../store/mysql/connection.js';
import { emailsOf } from '../../store/reading/author-emails.js';
import { picturesOf } from '../../store/reading/pictures.js';
import type { ChapterHead, ChapterText, StoryDetails } from '../../store/reading/story-details.js';
import { linkedStoryIds } from '../../store/reading/story-search.js';
import { quoted } from '../../support/quoted.js';
import { plural } from '../../text/terminal.js';
import type { ExportNote } from '../export-note.js';
import { readOptOuts } from '../opt-outs/opt-outs.js';
import { type ExportJob, type ExportResult, writeWhole } from '../output.js';
import {
  chosenStoryIds,
  publicStories,
  readRedaction,
  redactor,
  restrictionsOf,
  type SelectionOptions,
  type Work,
  WorkTally,
  withText,
} from '../selection.js';
import { MixedInserts, type ValueRow } from '../sql/mixed-inserts.js';
import { SCRIPT_END, SCRIPT_START } from '../sql/sql-script.js';
import { chapterRefusals, workChanges, workRefusals } from './ao3-limits.js';
import { CREATE_TABLES, type DoorsTable, fitRow } from './open-doors-tables.js';
import { type DoorsTag, TagDescriber } from './open-doors-tags.js';

/** The scripts stop at an empty chapter, and AO3 would number the rest anew if it were left out. */
const STAND_INS = {
  missing: '<p>[This chapter is missing: it could not be recovered from the archive’s backup.]</p>',
  withheld: '<p>[This chapter was left out at the request of its writer.]</p>',
};
const MOST_LISTED = 4;

/** A chapter has one column for notes, which AO3 shows before its text. */
function chapterContent(
  { title, gap }: ChapterHead,
  { summary, disclaimer, preNotes, body, postNotes }: ChapterText,
): { title: string; text: string; notes: string } {
  const before = [summary && `Summary: ${summary}`, disclaimer && `Disclaimer: ${disclaimer}`, preNotes];
  const text = gap ? STAND_INS[gap] : postNotes ? `${body}\n<hr>\nEnd notes: ${postNotes}` : body;
  return { title, text, notes: before.filter(Boolean).join('<br>\n') };
}

const some = (items: (string | number)[], separator: string): string =>
  items.slice(0, MOST_LISTED).join(separator) +
  (items.length > MOST_LISTED ? `${separator}and ${items.length - MOST_LISTED} more` : '');

/** What the importers must know of a work, whatever AO3 makes of it. */
function cautions(work: Work): string[] {
  const gaps = (gap: ChapterHead['gap'], what: string): string[] => {
    const numbers = work.chapters.flatMap((chapter) => (chapter.gap === gap ? chapter.ordinal : []));
    if (numbers.length === 0) return [];
    return [
      `Incomplete: ${numbers.length > 1 ? 'chapters' : 'chapter'} ${some(numbers, ', ')} ${numbers.length > 1 ? 'are' : 'is'} ${what}.`,
    ];
  };
  return [
    ...(restrictionsOf(work).includes('members-only')
      ? ['Members-only on the old site: restrict it to registered users.']
      : []),
    ...gaps('missing', 'missing'),
    ...gaps('withheld', 'left out at the writer’s request'),
  ];
}

class DoorsWriter {
  readonly notes: ExportNote[] = [];
  readonly inserts = new MixedInserts();
  private readonly authorIds = new Set<number>();
  private readonly told = new Set<string>();
  private readonly tagIds = new Map<string, number>();

  constructor(
    private readonly session: Session,
    private readonly describer: TagDescriber,
  ) {}

  async *statements(work: Work): AsyncGenerator<Buffer> {
    const link = linkOf(work);
    const item = { item_id: work.id, item_type: link ? 'story_link' : 'story' };
    const tags = await this.describer.describe(work.id, [
      ...work.tags.filter((tag) => tag !== link),
      { kind: 'rating', name: work.rating },
    ]);
    const emails = await emailsOf(
      this.session,
      work.authors.map(({ id }) => id),
    );
    const authors = work.authors.map((author) => ({ ...author, email: emails.get(author.id) ?? '' }));
    const candidate = { ...work, tags, authors, chapterCount: link ? undefined : work.chapters.length };
    const refusals = workRefusals(candidate);

    for (const { id, name, email } of authors) {
      if (!this.authorIds.has(id)) yield this.insert(work, 'authors', { id, name, email });
      this.authorIds.add(id);
      yield this.insert(work, 'item_authors', { author_id: id, ...item });
    }
    for (const tag of tags) {
      if (!this.tagIds.has(tag.key)) yield this.newTag(work, tag);
      yield this.insert(work, 'item_tags', { ...item, tag_id: this.tagIds.get(tag.key) ?? 0 });
    }
    for (const chapter of work.chapters) {
      const { id, ordinal, published, gap, authorId } = chapter;
      const content = chapterContent(chapter, await work.textOf(chapter));
      refusals.push(...chapterRefusals(ordinal, content));
      const url = gap === 'withheld' ? '' : chapter.url;
      yield this.insert(work, 'chapters', {
        id,
        position: ordinal,
        ...content,
        date: published,
        story_id: work.id,
        url,
      });
      if (emails.has(authorId ?? 0))
        yield this.insert(work, 'item_authors', { author_id: authorId, item_id: id, item_type: 'chapter' });
    }

    const changes = [...workChanges(candidate), ...(await this.picturesLeft(work))];
    for (const refusal of refusals) this.report(work, 'ao3-would-refuse', refusal);
    // What is said of an author is said once, not for each of their works.
    for (const change of changes)
      if (!change.startsWith('the author') || this.told.size < this.told.add(change).size)
        this.report(work, 'import-would-change', change);
    const listed = (heading: string, reasons: string[]): string[] =>
      reasons.length > 0 ? [`${heading}: ${some(reasons, '; ')}.`] : [];
    yield this.insert(work, link ? 'story_links' : 'stories', {
      id: work.id,
      title: work.title,
      summary: work.summary,
      notes: work.notes,
      date: work.published,
      updated:
        work.chapters
          .flatMap(({ modified }) => modified ?? [])
          .sort()
          .at(-1) ?? work.published,
      language_code: work.language.length > 5 ? work.language.replace(/-.*/, '') : work.language,
      url: link?.name ?? (work.url || (work.chapters.find(({ gap }) => gap !== 'withheld')?.url ?? '')),
      import_notes: [
        ...cautions(work),
        ...listed('AO3 would refuse this work', refusals),
        ...listed('The import would change it', changes),
      ].join(' '),
      rating: work.rating,
    });
  }

  private newTag(work: Work, { key, kind, name, parent, description }: DoorsTag): Buffer {
    const id = this.tagIds.size + 1;
    this.tagIds.set(key, id);
    return this.insert(work, 'tags', {
      id,
      original_tagid: id,
      original_tag: name,
      original_type: kind,
      original_parent: parent,
      original_description: description,
    });
  }

  private async picturesLeft({ chapters }: Work): Promise<string[]> {
    const pictures = await picturesOf(
      this.session,
      chapters.flatMap(({ id, gap }) => (gap ? [] : id)),
    );
    const count = new Set(pictures.map(({ hash }) => hash)).size;
    return count > 0 ? [`it shows ${plural(count, 'picture')} from the backup, which AO3 will not host`] : [];
  }

  private insert(work: Work, table: DoorsTable, row: ValueRow): Buffer {
    const onCut = (column: string, type: string): void =>
      this.report(work, 'too-long', `${table}.${column} of row ${row.id} was cut to fit its ${type}`);
    return this.inserts.add(table, fitRow(table, row, onCut));
  }

  private report({ id, title }: Work, code: string, message: string): void {
    this.notes.push({ code, storyId: id, message: `Story ${id} ${quoted(title)}: ${message}.` });
  }
}

/** Where a work that is hosted elsewhere is. */
const linkOf = ({ isPublished, tags }: StoryDetails): Tag | undefined =>
  isPublished ? undefined : tags.find(({ kind }) => kind === 'link');

export async function exportOpenDoors(
  { connection, out, signal, onProgress }: ExportJob,
  options: SelectionOptions,
): Promise<ExportResult> {
  const optOuts = await readOptOuts(connection, options.exclude);
  const redact = redactor(await readRedaction(connection, options));
  const all = new Set([...(await chosenStoryIds(connection, {})), ...(await linkedStoryIds(connection))]);
  const ids = [...all].filter((id) => !optOuts.storyIds.has(id));
  const writer = new DoorsWriter(connection, await TagDescriber.open(connection, redact));
  const tally = new WorkTally();

  async function* script(): AsyncGenerator<string | Buffer> {
    yield `-- Open Doors working tables, written by ficferry. Load them into an empty database.\n${SCRIPT_START}${CREATE_TABLES}`;
    for await (const story of publicStories(connection, ids, redact, optOuts)) {
      if (!linkOf(story) && story.chapters.every(({ gap }) => gap)) continue;
      for await (const statements of writer.statements(withText(connection, story, redact)))
        if (statements.length > 0) yield statements;
      tally.add(story);
      onProgress(tally.count, ids.length);
    }
    yield writer.inserts.flush();
    yield SCRIPT_END;
  }

  await writeWhole(out, script(), signal);
  return tally.result(optOuts, writer.notes);
}
