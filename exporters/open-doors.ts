import type { Session, Value } from '../store/mysql/connection.js';
import { emailsOf } from '../store/reading/author-emails.js';
import type { ChapterText } from '../store/reading/story-details.js';
import { linkedStoryIds } from '../store/reading/story-search.js';
import { quoted } from '../support/quoted.js';
import { chapterRefusals, workRefusals } from './ao3-limits.js';
import { CREATE_TABLES, type DoorsTable, fitRow } from './open-doors-tables.js';
import { readOptOuts } from './opt-outs.js';
import { type ExportJob, type ExportNote, type ExportResult, writeWhole } from './output.js';
import {
  chosenStoryIds,
  publicStories,
  readRedaction,
  redactor,
  type SelectionOptions,
  type Work,
  WorkTally,
  withText,
} from './selection.js';
import { InsertWriter, SCRIPT_END, SCRIPT_START } from './sql-script.js';

/** The working tables have one notes column for all that surrounds a chapter. */
function chapterNotes({ summary, disclaimer, preNotes, postNotes }: ChapterText): string {
  const parts = [
    summary && `Summary: ${summary}`,
    disclaimer && `Disclaimer: ${disclaimer}`,
    preNotes,
    postNotes && `End notes: ${postNotes}`,
  ];
  return parts.filter(Boolean).join('<br>\n');
}

class DoorsWriter {
  readonly notes: ExportNote[] = [];
  readonly inserts = new InsertWriter();
  private readonly authorIds = new Set<number>();
  private readonly tagIds = new Map<string, number>();

  constructor(private readonly session: Session) {}

  async *statements(work: Work): AsyncGenerator<string> {
    const report = (code: string, message: string): number =>
      this.notes.push({ code, storyId: work.id, message: `Story ${work.id} ${quoted(work.title)}: ${message}.` });
    const insert = (table: DoorsTable, row: Record<string, Value>): string =>
      this.inserts.add(
        table,
        fitRow(table, row, (column, type) =>
          report('too-long', `${table}.${column} of row ${row.id} was cut to fit its ${type}`),
        ),
      );
    const link = work.isPublished ? undefined : work.tags.find(({ kind }) => kind === 'link');
    const item = { item_id: work.id, item_type: link ? 'story_link' : 'story' };
    const tags = [...work.tags.filter((tag) => tag !== link), { kind: 'rating', name: work.rating }];
    const emails = await emailsOf(
      this.session,
      work.authors.map(({ id }) => id),
    );
    const authors = work.authors.map((author) => ({ ...author, email: emails.get(author.id) ?? '' }));
    const refusals = workRefusals({ ...work, tags, authors, chapterCount: link ? undefined : work.chapters.length });

    for (const { id, name, email } of authors) {
      if (!this.authorIds.has(id)) yield insert('authors', { id, name, email });
      this.authorIds.add(id);
      yield insert('item_authors', { author_id: id, ...item });
    }
    for (const [key, { kind, name }] of new Map(tags.map((tag) => [`${tag.kind}\n${tag.name}`, tag]))) {
      const id = this.tagIds.get(key) ?? this.tagIds.size + 1;
      if (!this.tagIds.has(key))
        yield insert('tags', { id, original_tagid: id, original_tag: name, original_type: kind });
      this.tagIds.set(key, id);
      yield insert('item_tags', { ...item, tag_id: id });
    }
    for (const chapter of work.chapters) {
      const { id, ordinal, title, published, url } = chapter;
      const text = await work.textOf(chapter);
      const content = { title, text: text.body, notes: chapterNotes(text) };
      refusals.push(...chapterRefusals(ordinal, content));
      yield insert('chapters', { id, position: ordinal, ...content, date: published, story_id: work.id, url });
    }
    for (const refusal of refusals) report('ao3-would-refuse', refusal);
    yield insert(link ? 'story_links' : 'stories', {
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
      url: link?.name ?? (work.url || (work.chapters[0]?.url ?? '')),
      import_notes:
        refusals.length > 0
          ? `AO3 would refuse this work: ${refusals.slice(0, 5).join('; ')}${refusals.length > 5 ? '; and more' : ''}.`
          : '',
      rating: work.rating,
    });
  }
}

export async function exportOpenDoors(
  { connection, out, signal, onProgress }: ExportJob,
  options: SelectionOptions,
): Promise<ExportResult> {
  const optOuts = await readOptOuts(connection, options.exclude);
  const redact = redactor(await readRedaction(connection, options));
  const all = new Set([...(await chosenStoryIds(connection, {})), ...(await linkedStoryIds(connection))]);
  const ids = [...all].filter((id) => !optOuts.storyIds.has(id));
  const writer = new DoorsWriter(connection);
  const tally = new WorkTally();

  async function* script(): AsyncGenerator<string> {
    yield `-- Open Doors working tables, written by ficferry. Load them into an empty database.\n${SCRIPT_START}${CREATE_TABLES}`;
    for await (const story of publicStories(connection, ids, redact, optOuts)) {
      for await (const statements of writer.statements(withText(connection, story, redact)))
        if (statements) yield statements;
      tally.add(story);
      onProgress(tally.count, ids.length);
    }
    yield writer.inserts.flush() + SCRIPT_END;
  }

  await writeWhole(out, script(), signal);
  return tally.result([...optOuts.notes, ...writer.notes]);
}
