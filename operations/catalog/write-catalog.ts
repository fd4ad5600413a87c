import { isInsideArchive } from '../../archive/archive.js';
import { writeWhole } from '../../exporters/output.js';
import { Corrections } from '../../model/corrections.js';
import type { ChapterRecord, FateRecord, StoryRecord } from '../../model/records.js';
import { holdIndex } from '../../producers/corrections/held-index.js';
import { SourceIndex } from '../../producers/source-index.js';
import { resolveSettings } from '../../settings/default-settings.js';
import type { SourceSpec } from '../../settings/source-spec.js';
import { reopenSource } from '../../sources/open-source.js';
import { readCorrections } from '../../store/ledger/corrections.js';
import { readFates } from '../../store/ledger/fates.js';
import { withLedger } from '../../store/ledger/open-ledger.js';
import { problemPages } from '../../store/ledger/problems.js';
import { isFinished, readOutstanding, readRun } from '../../store/ledger/run.js';
import type { Session } from '../../store/mysql/connection.js';
import { addTo, inPieces } from '../../support/collections.js';
import { FicferryError } from '../../support/errors.js';
import { CSV_BYTE_ORDER_MARK } from '../../text/csv.js';
import type { RunOptions } from '../coordinator.js';
import { openArchive } from '../open-archive.js';
import { shown } from './cells.js';
import { type Cells, STORY_COLUMNS } from './columns.js';
import { passedOver } from './passed-over.js';
import { FileReadings } from './reading.js';
import { rowCells } from './row-cells.js';
import { CheckWriter } from './row-checks.js';
import { csvOf, HEADER } from './sheet.js';
import { type StoredWorks, storedWorks } from './stored-works.js';
import { CatalogView } from './view.js';

export interface CatalogOptions extends RunOptions {
  out: string;
  /** The backup to read. If none is given, the catalog is written from the database. */
  archive?: string;
  format?: string;
  config?: string;
  onFiles?: (done: number) => void;
}

export interface CatalogResult {
  out: string;
  /** The path of the backup that the catalog describes. */
  archive: string;
  chapters: number;
  passedOver: number;
}

interface Catalog {
  archive: string;
  view: CatalogView;
  corrections: Corrections;
  /** Absent for an archive's catalog: only a database gives ids. */
  ledger?: Pick<StoredWorks, 'storyIds' | 'chapterIds'> & { queueId: string };
  readings: FileReadings | undefined;
  /** Failures and warnings, by path or old address. */
  doubts: Map<string, string[]>;
  /** With the reason for each. */
  passedOver: Map<string, string>;
}

/** Why a story is held back is said once, with or without a database's warning. */
const isNotHeldBack = (doubt: string): boolean => !doubt.startsWith('held-back:');

function storyNotes(story: StoryRecord, { view, corrections, doubts }: Catalog): string[] {
  const { authors } = view.works;
  const author = authors.get(story.authorKey);
  const namesakes = view.namesakes.get(shown(author?.name)) ?? [];
  const corrected = [...STORY_COLUMNS, 'order' as const].filter((field) => corrections.get('story', story.key, field));
  return [
    story.provenance ?? (corrected.length > 0 ? '' : 'The story’s values are from the index.'),
    story.rating ? '' : 'The rating is its chapters’ highest.',
    corrected.length > 0 ? `Corrected: ${corrected.join(', ')}.` : '',
    story.coauthorKeys?.length
      ? `Co-authors: ${story.coauthorKeys.map((key) => authors.get(key)?.name).join(', ')}.`
      : '',
    author && namesakes.length > 1
      ? `Several pen names are called this; this one is ${author.name} (${namesakes.indexOf(author) + 1}).`
      : '',
    story.heldBack ? `Held back: ${story.heldBack}` : '',
    story.isHidden ? 'The old site hid the story.' : '',
    ...(doubts.get(story.url ?? '') ?? []).filter(isNotHeldBack),
  ];
}

function chapterRow(chapter: ChapterRecord, path: string, isFirst: boolean, catalog: Catalog): Cells {
  const { view, corrections, readings, doubts } = catalog;
  const corrected = (['story', 'title', 'encoding'] as const).filter((field) =>
    corrections.get('chapter', chapter.key, field),
  );
  const notes = [
    ...(doubts.get(chapter.path) ?? []).filter(isNotHeldBack),
    corrected.length > 0 ? `Corrected for this chapter: ${corrected.join(', ')}.` : '',
    chapter.isBroughtIn ? 'Brought in by a correction.' : '',
    chapter.isHidden ? 'The old site hid the chapter.' : '',
    ...(isFirst ? storyNotes(view.works.stories.get(chapter.storyKey) as StoryRecord, catalog) : []),
  ];
  return {
    path,
    ...rowCells(view, chapter, corrections),
    encoding: chapter.encoding ?? readings?.of(chapter)?.encoding,
    id: String(catalog.ledger?.storyIds.get(chapter.storyKey) ?? ''),
    note: shown(notes.filter(Boolean).join(' ')),
  };
}

function rowsOf(catalog: Catalog): Cells[] {
  const { view, doubts } = catalog;
  const paths = new Map([...view.byPath].map(([path, { key }]) => [key, path]));
  return [
    ...[...view.works.members.values()].flatMap((chapters) =>
      chapters.map((chapter, at) => chapterRow(chapter, paths.get(chapter.key) ?? '', at === 0, catalog)),
    ),
    ...[...catalog.passedOver].map(([path, reason]) => ({
      path: shown(path),
      skip: 'yes',
      note: shown([`Passed over. ${reason}`, ...(doubts.get(path) ?? [])].join(' ')),
    })),
  ];
}

function withChecks(rows: Cells[], { view, corrections, ledger }: Catalog): Cells[] {
  const writer = new CheckWriter(view, corrections, { queueId: ledger?.queueId, rowCount: rows.length });
  for (const cells of rows) {
    const chapter = view.byPath.get(cells.path ?? '');
    cells.check = writer.checkOf(cells, chapter, ledger?.chapterIds.get(chapter?.key ?? ''));
  }
  return rows;
}

async function catalogOfArchive(folder: string, options: CatalogOptions): Promise<Catalog> {
  const opened = await openArchive(folder, options);
  const own = await holdIndex(new SourceIndex(opened, options.signal));
  const readings = new FileReadings(opened, options);
  await readings.read([...own.chapters.values()]);
  const doubts = new Map<string, string[]>();
  for (const chapter of own.chapters.values()) {
    const { failure, doubts: found = [] } = readings.of(chapter) ?? {};
    for (const doubt of failure ? [failure] : found) addTo(doubts, chapter.path, doubt);
  }
  for (const record of own.rest)
    if (record.kind === 'warning')
      for (const place of new Set([record.path, record.url || record.path]))
        addTo(doubts, place, `${record.code}: ${record.message}`);
  const indexes = own.rest.flatMap((record) => (record.kind === 'read' ? record.indexes : []));
  return {
    archive: opened.spec.folder,
    view: new CatalogView(own, opened.settings, (chapter) => readings.of(chapter)?.facts),
    corrections: new Corrections(),
    readings,
    doubts,
    passedOver: passedOver(
      opened,
      own.chapters.values(),
      indexes,
      own.rest.filter((record) => record.kind === 'fate'),
    ),
  };
}

async function readLedger(
  session: Session,
): Promise<Omit<Catalog, 'readings' | 'passedOver'> & { spec: SourceSpec; indexes: string[]; fates: FateRecord[] }> {
  if (!isFinished(await readOutstanding(session)))
    throw new FicferryError(
      'The migration is not finished; finish it with migrate first, or give catalog the archive.',
    );
  const { spec, account, queueId } = await readRun(session);
  const works = await storedWorks(session);
  const doubts = new Map<string, string[]>();
  for (const severity of ['failure', 'warning'] as const)
    for await (const page of problemPages(session, severity, {}))
      for (const { path, url, code, message } of page)
        for (const place of new Set([path, url || path])) addTo(doubts, place, `${code}: ${message}`);
  return {
    spec,
    archive: spec.folder,
    view: new CatalogView(works, resolveSettings(spec.overrides), ({ key }) => works.facts.get(key)),
    corrections: await readCorrections(session),
    ledger: { queueId, storyIds: works.storyIds, chapterIds: works.chapterIds },
    doubts,
    indexes: account?.read.indexes ?? [],
    fates: await readFates(session),
  };
}

async function catalogOfDatabase(options: CatalogOptions): Promise<Catalog> {
  const { spec, indexes, fates, ...stored } = await withLedger(options, {}, ({ db }) => db.snapshot(readLedger));
  const opened = await reopenSource(spec, options).catch((error: unknown) => {
    if (!(error instanceof FicferryError)) throw error;
    options.onNotice?.(
      `The archive cannot be opened at ${spec.folder}, so the catalog lacks encodings and the pages that were passed over.`,
    );
  });
  if (!opened) return { ...stored, readings: undefined, passedOver: new Map() };
  const chapters = [...stored.view.works.chapters.values()];
  const readings = new FileReadings(opened, options);
  await readings.read(chapters);
  return { ...stored, readings, passedOver: passedOver(opened, chapters, indexes, fates) };
}

/** Writes how an archive was read as a spreadsheet. */
export async function writeCatalog(options: CatalogOptions): Promise<CatalogResult> {
  const { out, archive, signal = new AbortController().signal } = options;
  const catalog = await (archive === undefined ? catalogOfDatabase(options) : catalogOfArchive(archive, options));
  if (isInsideArchive(catalog.archive, out))
    throw new FicferryError(`${out} is inside the archive, which is never written to; give --out a place outside it.`);
  async function* text(): AsyncGenerator<string> {
    yield CSV_BYTE_ORDER_MARK + csvOf([HEADER]);
    for (const piece of inPieces(withChecks(rowsOf(catalog), catalog), 500)) yield csvOf(piece);
  }
  await writeWhole(out, text(), signal);
  return {
    out,
    archive: catalog.archive,
    chapters: catalog.view.works.chapters.size,
    passedOver: catalog.passedOver.size,
  };
}
