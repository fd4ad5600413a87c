import { posix } from 'node:path';
import { CHOOSE_STORIES_FOLDER, findFolder } from '../../archive/find-folder.js';
import { LARGEST_INT } from '../../model/check-record.js';
import type { Warning } from '../../model/problems.js';
import type { ChapterRecord, IndexRecord } from '../../model/records.js';
import { quoted } from '../../support/quoted.js';
import { refusePartOfArchive } from '../other-signs.js';
import { MAIN_HOUSE, siteAddress } from '../single-house.js';
import type { SourceContext } from '../source.js';
import { encodingOf } from './sql/sql-literal.js';
import type { Row } from './tables/read-row.js';
import type { SiteTables } from './tables/site-tables.js';
import { html, integer, name } from './tables/site-text.js';

/** A story as its chapters need it. */
export interface StoryFacts {
  published: string | null;
  updated: string | null;
  /** As the dump has it. */
  hits: string | undefined;
  authorKey: string;
}

/** A row of the chapters table or, in version 1.1, of the stories table. */
export interface Chapter {
  id: string;
  storyKey: string;
  row: Row;
  title: string;
  /** Where its file should be inside the stories folder. */
  file: string;
  address: string;
}

export const isUnvalidated = ({ validated }: Row['values']): boolean =>
  validated !== undefined && integer(validated) <= 0;

export const chapterKey = (storyKey: string, chapterId: string): string => `${storyKey}/${chapterId}`;

/** In version 1.1 there is no chapters table: each row of stories is a chapter, and `psid` names its story. */
export const isVersionOne = (site: SiteTables): boolean =>
  site.rows('chapters').length === 0 && site.rows('stories')[0]?.values.psid !== undefined;
export const storyKeyOf = ({ values }: Row): string => (integer(values.psid) > 0 ? values.psid : values.sid) ?? '';

export function listChapters(site: SiteTables, penNames: Map<string, Row>): Chapter[] {
  if (isVersionOne(site)) {
    return site.rows('stories').map((row) => {
      const { sid = '', uid = '', chapter } = row.values;
      const file = `${penNames.get(uid)?.values.penname ?? uid}/${sid}.txt`;
      return {
        id: sid,
        storyKey: storyKeyOf(row),
        row,
        title: name(chapter),
        file,
        address: `viewstory.php?sid=${sid}`,
      };
    });
  }
  return site.rows('chapters').map((row) => {
    const { chapid = '', sid = '', uid = '', inorder, title } = row.values;
    return {
      id: chapid,
      storyKey: sid,
      row,
      title: name(title),
      file: `${uid}/${chapid}.txt`,
      address: `viewstory.php?sid=${sid}&chapter=${inorder}`,
    };
  });
}

/** Finds each chapter's text: in the dump, in its own folder, or in another author's. */
export class TextFinder {
  /** Undefined where no chapter's file was found. */
  readonly found: string | undefined;
  private readonly folder: string;
  private filesByName: Map<string, string[]> | undefined;

  constructor(
    private readonly site: SiteTables,
    private readonly context: SourceContext,
    chapters: Chapter[],
  ) {
    const expected = chapters.filter(({ row }) => this.mayBeAFile(row)).map(({ file }) => [file]);
    const usual =
      posix.basename(site.settings.storiespath?.replaceAll('\\', '/') ?? '').replace(/^\.+$/, '') || 'stories';
    const { archive, settings } = context;
    this.found =
      settings.options.storiesFolder?.toString() ??
      (expected.length > 0 ? findFolder(archive, expected, CHOOSE_STORIES_FOLDER) : undefined);
    if (this.found === undefined) refusePartOfArchive(archive, expected.flat(), [usual]);
    this.folder = this.found ?? usual;
  }

  find({ id, row, file }: Chapter, warnings: Warning[]): Pick<ChapterRecord, 'path' | 'slice' | 'hints'> {
    const path = posix.join(this.folder, file);
    // A site that moved its text to files may have left an older copy in the database.
    if (this.mayBeAFile(row) && this.context.archive.kindOf(path) === 'file') return { path };
    if (row.text)
      return {
        path: `${row.text.slice.file}#chapter-${id}`,
        slice: row.text.slice,
        hints: {
          style: row.text.style,
          ...(encodingOf(row.text) && { charset: row.text.dialect.charset }),
          ...(row.text.dialect.hasPlainBackslashes && { hasPlainBackslashes: true }),
          isStandIn: this.mayBeAFile(row),
        },
      };
    const [elsewhere, another] = this.filesNamed(`${id}.txt`);
    if (elsewhere === undefined || another !== undefined) return { path };
    warnings.push({
      code: 'moved-file',
      message: `The file is not at ${path}; the only other file of that name was used.`,
    });
    return { path: elsewhere };
  }

  private mayBeAFile(row: Row): boolean {
    return !row.text || this.site.settings.store === 'files';
  }

  private filesNamed(fileName: string): string[] {
    const { archive } = this.context;
    if (!this.filesByName) {
      this.filesByName = new Map();
      for (const author of archive.list(this.folder)) {
        for (const found of archive.list(posix.join(this.folder, author))) {
          this.filesByName.set(found, [
            ...(this.filesByName.get(found) ?? []).slice(0, 1),
            posix.join(this.folder, author, found),
          ]);
        }
      }
    }
    return this.filesByName.get(fileName) ?? [];
  }
}

function readHits(typed: string | undefined, warnings: Warning[]): number {
  if (Math.abs(Number.parseInt(typed ?? '', 10) || 0) > LARGEST_INT)
    warnings.push({
      code: 'bad-number',
      message: `The hit count ${quoted(typed ?? '')} is past the limit; ${integer(typed)} was stored.`,
    });
  return integer(typed);
}

/** Chapters come in the dump's order, so that workers read a compressed dump forwards. */
export function* chapterRecords(
  finder: TextFinder,
  context: SourceContext,
  chapters: Chapter[],
  {
    stories,
    authorKeys,
    isGone,
  }: { stories: Map<string, StoryFacts>; authorKeys: Set<string>; isGone(uid: string): boolean },
): Generator<IndexRecord> {
  const order = ({ row }: Chapter): number => integer(row.values.inorder);
  const places = new Map<Chapter, { position: number; isTied: boolean }>();
  const storiesWithHits = new Set(
    chapters.filter(({ row }) => integer(row.values.count ?? row.values.counter) > 0).map(({ storyKey }) => storyKey),
  );
  const sorted = chapters.toSorted(
    (a, b) => Number(a.storyKey) - Number(b.storyKey) || order(a) - order(b) || Number(a.id) - Number(b.id),
  );
  for (const [at, chapter] of sorted.entries()) {
    const before = sorted[at - 1]?.storyKey === chapter.storyKey ? sorted[at - 1] : undefined;
    places.set(chapter, {
      position: (before ? (places.get(before)?.position ?? 0) : 0) + 1,
      isTied: before !== undefined && order(before) === order(chapter),
    });
  }

  for (const chapter of chapters) {
    const {
      storyKey,
      row: { values },
      title,
    } = chapter;
    const { position = 1, isTied = false } = places.get(chapter) ?? {};
    const story = stories.get(storyKey);
    const uid = values.uid ?? story?.authorKey ?? '';
    const warnings = [...(chapter.row.warnings ?? [])];
    if (isTied)
      warnings.push({
        code: 'repeated-position',
        message: `Another chapter of story ${storyKey} has the same number; the older comes first.`,
      });
    if (isGone(uid) && uid !== story?.authorKey)
      warnings.push({
        code: 'missing-author',
        message: `Its author, user ${uid}, is gone, so the site hid it; it stays hidden.`,
      });
    const record: ChapterRecord = {
      kind: 'chapter',
      key: chapterKey(storyKey, chapter.id),
      storyKey,
      position,
      ...finder.find(chapter, warnings),
      url: siteAddress(context.settings, chapter.address),
      title,
      // The schema counts hits by chapter. Where the site counted them only by story, they go to the first.
      hits: readHits(
        storiesWithHits.has(storyKey) ? (values.count ?? values.counter) : position === 1 ? story?.hits : '',
        warnings,
      ),
      published: story?.published ?? null,
      modified: story?.updated ?? null,
      authorKey: uid !== story?.authorKey && authorKeys.has(uid) && !isGone(uid) ? uid : undefined,
      isHidden: isUnvalidated(values) || isGone(uid),
      preNotes: html(values.notes),
      postNotes: html(values.endnotes),
    };
    yield record;
    for (const warning of warnings)
      yield { kind: 'warning', ...warning, path: record.path, url: record.url, houseCode: MAIN_HOUSE.code };
  }
}
