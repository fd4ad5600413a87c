import type { IndexRecord, StoryRecord } from '../../model/records.js';
import { quoted } from '../../support/quoted.js';
import { MAIN_HOUSE, siteAddress } from '../single-house.js';
import type { SourceContext } from '../source.js';
import {
  type Chapter,
  chapterKey,
  chapterRecords,
  isVersionOne,
  listChapters,
  type StoryFacts,
  storyKeyOf,
} from './chapters.js';
import { Classification } from './classification.js';
import { commentRecords, type Known, seriesRecords } from './community.js';
import { chooseDump } from './dump-file.js';
import { type Row, SiteTables } from './read-tables.js';
import { html, integer, listItems, name, timestamp } from './site-text.js';

/** Makes the records of authors and stories. Only those who wrote something become authors. */
class StoryMaker {
  readonly authorKeys = new Set<string>();
  readonly stories = new Map<string, StoryFacts>();
  readonly accounts: Map<string, Row>;
  private readonly classification: Classification;
  private readonly coauthors = new Map<string, string[]>();

  constructor(
    private readonly site: SiteTables,
    private readonly context: SourceContext,
  ) {
    this.accounts = new Map(site.rows('authors').map((row) => [row.values.uid ?? '', row]));
    this.classification = new Classification(site);
    for (const {
      values: { sid = '', uid = '' },
    } of site.rows('coauthors'))
      this.coauthors.set(sid, [...(this.coauthors.get(sid) ?? []), uid]);
  }

  readonly warn = (code: string, message: string, url?: string): IndexRecord => ({
    kind: 'warning',
    code,
    message,
    path: this.site.path,
    url,
    houseCode: MAIN_HOUSE.code,
  });

  *records(chapters: Chapter[]): Generator<IndexRecord> {
    yield* this.classification.ratings();
    const withChapters = new Set(chapters.map(({ storyKey }) => storyKey));
    const rows = this.site
      .rows('stories')
      .toSorted(
        (a, b) =>
          Number(storyKeyOf(a)) - Number(storyKeyOf(b)) || integer(a.values.inorder) - integer(b.values.inorder),
      );
    for (const row of rows) {
      const key = storyKeyOf(row);
      if (!(isVersionOne(this.site) && this.stories.has(key))) yield* this.story(key, row, withChapters.has(key));
    }
    for (const { storyKey, row } of chapters) {
      if (this.stories.has(storyKey)) continue;
      yield* this.story(
        storyKey,
        { values: { title: `Story ${storyKey}`, uid: row.values.uid, validated: '0' } },
        true,
      );
      yield this.warn(
        'missing-reference',
        `Story ${storyKey} is gone but its chapters are not; they were kept under an unpublished story.`,
      );
    }
  }

  private *author(uid: string): Generator<IndexRecord> {
    if (this.authorKeys.has(uid)) return;
    this.authorKeys.add(uid);
    const { values = {}, warnings = [] } = this.accounts.get(uid) ?? {};
    yield {
      kind: 'author',
      key: uid,
      name: name(values.penname) || `Unknown author ${uid}`.trim(),
      email: values.email?.trim() ?? '',
      joined: timestamp(values.date) ?? null,
    };
    for (const { code, message } of warnings) yield this.warn(code, `Author ${uid}: ${message}`);
  }

  /** Since version 3.4 the column is only a flag, and a `1` there is not user 1. */
  private coauthorsOf(key: string, column = ''): string[] {
    const isFlag = this.site.has('coauthors') && column.trim() === '1';
    return this.coauthors.get(key) ?? (isFlag ? [] : listItems(column));
  }

  private *story(key: string, row: Row, hasChapters: boolean): Generator<IndexRecord> {
    const { values } = row;
    const authorKey = values.uid ?? '';
    const url = siteAddress(this.context.settings, `viewstory.php?sid=${key}`);
    const warnings = [...(row.warnings ?? [])];
    const onMissing = (what: string): number =>
      warnings.push({ code: 'missing-reference', message: `Its ${what} is gone from the dump.` });
    const date = (column: string): string | null => {
      const read = timestamp(values[column]);
      if (read === undefined)
        warnings.push({
          code: 'bad-date',
          message: `The date ${quoted(values[column] ?? '')} cannot be read; none was stored.`,
        });
      return read ?? null;
    };
    const coauthorKeys = this.coauthorsOf(key, values.coauthors).filter(
      (uid) => this.accounts.has(uid) || !onMissing(`co-author ${uid}`),
    );
    for (const uid of [authorKey, ...coauthorKeys]) yield* this.author(uid);
    if (!this.accounts.has(authorKey))
      warnings.push({
        code: 'missing-author',
        message: `Its author, user ${authorKey}, is gone; it has a placeholder.`,
      });
    if (!hasChapters) warnings.push({ code: 'no-chapters', message: 'It has no chapter, so it stays unpublished.' });
    const record: StoryRecord = {
      kind: 'story',
      key,
      houseCode: MAIN_HOUSE.code,
      authorKey,
      coauthorKeys,
      title: name(values.title),
      summary: html(values.summary),
      notes: html(values.storynotes),
      // In version 1.1 a story's address is that of its first chapter.
      url: isVersionOne(this.site) ? undefined : url,
      published: date('date'),
      isCompleted: values.completed === '1',
      isHidden: values.validated === '0',
      ...this.classification.of(row, onMissing),
    };
    this.stories.set(key, {
      published: record.published ?? null,
      updated: date('updated'),
      hits: integer(values.count ?? values.counter),
    });
    yield record;
    for (const { code, message } of warnings)
      yield this.warn(code, `Story ${key} ${quoted(record.title)}: ${message}`, url);
  }
}

export async function* efictionRecords(context: SourceContext): AsyncGenerator<IndexRecord> {
  const site = await SiteTables.read(context, await chooseDump(context));
  const maker = new StoryMaker(site, context);
  const chapters = listChapters(site, maker.accounts);
  yield MAIN_HOUSE;
  for (const record of site.problems) yield { ...record, houseCode: MAIN_HOUSE.code };
  yield* maker.records(chapters);
  yield* chapterRecords(site, context, chapters, maker.stories);
  const { authorKeys, accounts, stories, warn } = maker;
  const known: Known = {
    authorKeys,
    accounts,
    storyKeys: stories,
    chapterKeys: new Set(chapters.map(({ storyKey, id }) => chapterKey(storyKey, id))),
    warn,
  };
  yield* seriesRecords(site, known);
  yield* commentRecords(site, known);
}
