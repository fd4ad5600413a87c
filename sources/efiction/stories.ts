import type { IndexRecord, StoryRecord } from '../../model/records.js';
import { groupBy, shareOf } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import { addressesIn } from '../../text/emails.js';
import { languageTag } from '../../text/languages.js';
import { MAIN_HOUSE, siteAddress } from '../single-house.js';
import type { SourceContext } from '../source.js';
import type { Chapter, StoryFacts } from './chapters.js';
import { isUnvalidated, isVersionOne, storyKeyOf } from './chapters.js';
import { Classification } from './classification.js';
import type { Row } from './tables/read-row.js';
import type { SiteTables } from './tables/site-tables.js';
import { html, integer, listItems, name, timestamp } from './tables/site-text.js';

/** Makes the records of authors and stories. Only those who wrote something become authors. */
export class StoryMaker {
  readonly authorKeys = new Set<string>();
  readonly stories = new Map<string, StoryFacts>();
  readonly accounts: Map<string, Row>;
  /** Otherwise it was bridged to a table that the dump lacks, and an author's absence means nothing. */
  private readonly knowsItsAuthors: boolean;
  private readonly classification: Classification;
  private readonly coauthors = new Map<string, string[]>();

  constructor(
    private readonly site: SiteTables,
    accounts: Row[],
    private readonly context: SourceContext,
  ) {
    this.accounts = new Map(accounts.map((row) => [row.values.uid ?? '', row]));
    this.knowsItsAuthors = shareOf(site.rows('stories'), ({ values }) => this.accounts.has(values.uid ?? '')) > 0.5;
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

  /** The site hid whatever such an author wrote. */
  readonly isGone = (uid: string): boolean => this.knowsItsAuthors && !this.accounts.has(uid);

  /** A reader who made a series is named on it, but wrote nothing: only the name is kept. */
  *seriesOwners(): Generator<IndexRecord> {
    for (const {
      values: { uid = '' },
    } of this.site.rows('series')) {
      const account = this.accounts.get(uid);
      if (!account || this.authorKeys.has(uid)) continue;
      this.authorKeys.add(uid);
      yield { kind: 'author', key: uid, name: name(account.values.penname) };
    }
  }

  *records(chapters: Chapter[]): Generator<IndexRecord> {
    yield* this.classification.ratings();
    const chaptersOf = groupBy(chapters, ({ storyKey }) => storyKey);
    const rows = this.site
      .rows('stories')
      .toSorted(
        (a, b) =>
          Number(storyKeyOf(a)) - Number(storyKeyOf(b)) || integer(a.values.inorder) - integer(b.values.inorder),
      );
    for (const row of rows) {
      const key = storyKeyOf(row);
      if (!(isVersionOne(this.site) && this.stories.has(key))) yield* this.story(key, row, chaptersOf.get(key) ?? []);
    }
    for (const { storyKey, row } of chapters) {
      if (this.stories.has(storyKey)) continue;
      yield* this.story(
        storyKey,
        { values: { title: `Story ${storyKey}`, uid: row.values.uid, validated: '0' } },
        chaptersOf.get(storyKey) ?? [],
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
    const [email = '', ...otherEmails] = addressesIn(values.email ?? '');
    yield {
      kind: 'author',
      key: uid,
      name: name(values.penname) || `Unknown author ${uid}`.trim(),
      email,
      ...(otherEmails.length > 0 && { otherEmails }),
      bio: html(values.bio),
      joined: timestamp(values.date) ?? null,
    };
    for (const { code, message } of warnings) yield this.warn(code, `Author ${uid}: ${message}`);
  }

  /** Since version 3.4 the column is only a flag, and a `1` there is not user 1. */
  private coauthorsOf(key: string, column = ''): string[] {
    const isFlag = this.site.has('coauthors') && column.trim() === '1';
    return this.coauthors.get(key) ?? (isFlag ? [] : listItems(column));
  }

  private *story(key: string, row: Row, chapters: Chapter[]): Generator<IndexRecord> {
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
    const otherHands = chapters.flatMap(({ row: { values: chapter } }) =>
      !isUnvalidated(chapter) && this.accounts.has(chapter.uid ?? '') ? (chapter.uid ?? []) : [],
    );
    const coauthorKeys = [
      ...new Set([...this.coauthorsOf(key, values.coauthors), ...otherHands.filter((uid) => uid !== authorKey)]),
    ].filter((uid) => this.accounts.has(uid) || !onMissing(`co-author ${uid}`));
    const guestKeys = coauthorKeys.filter((uid) => !this.coauthorsOf(key, values.coauthors).includes(uid));
    const allHands = chapters.flatMap(
      ({
        row: {
          values: { uid = '' },
        },
      }) => (this.accounts.has(uid) ? uid : []),
    );
    for (const uid of [authorKey, ...coauthorKeys, ...allHands]) yield* this.author(uid);
    if (!this.accounts.has(authorKey))
      warnings.push({
        code: 'missing-author',
        message: this.knowsItsAuthors
          ? `Its author, user ${authorKey}, is gone, so the site hid it; it stays hidden, under a placeholder.`
          : `Its author, user ${authorKey}, is in no table of this dump, so the site may have shared a forum’s accounts; it has a placeholder.`,
      });
    if (chapters.length === 0)
      warnings.push({ code: 'no-chapters', message: 'It has no chapter, so it stays unpublished.' });
    const record: StoryRecord = {
      kind: 'story',
      key,
      houseCode: MAIN_HOUSE.code,
      authorKey,
      coauthorKeys,
      ...(guestKeys.length > 0 && { guestKeys }),
      title: name(values.title),
      summary: html(values.summary),
      notes: html(values.storynotes),
      // In version 1.1 a story's address is that of its first chapter.
      url: isVersionOne(this.site) ? undefined : url,
      published: date('date'),
      isCompleted: values.completed === '1',
      isHidden: isUnvalidated(values) || this.isGone(authorKey),
      language: languageTag(this.site.settings.language),
      ...this.classification.of(row, onMissing),
    };
    this.stories.set(key, {
      authorKey,
      published: record.published ?? null,
      updated: date('updated'),
      hits: values.count ?? values.counter,
    });
    yield record;
    for (const { code, message } of warnings)
      yield this.warn(code, `Story ${key} ${quoted(record.title)}: ${message}`, url);
  }
}
