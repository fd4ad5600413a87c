import { ofKind } from '../model/entries.js';
import { isFailure } from '../model/problems.js';
import type { Account } from '../model/records.js';
import { correctionLayer } from '../producers/corrections/corrected-index.js';
import type { IndexChunk } from '../producers/read-index.js';
import { groupIdOf, type PublicProblem, publicProblem } from '../store/ledger/problems.js';
import type { FileCounts } from '../store/ledger/status.js';
import { IdSet } from '../support/id-set.js';
import { Vocabulary } from '../workers/vocabulary.js';
import { freshBooks, type ParsedFile } from './account/fresh-books.js';
import type { CatalogReport } from './catalog/edits/edit.js';
import { type MigrateOptions, readCatalog } from './migrate.js';
import { openArchive } from './open-archive.js';
import { StoryNames } from './story-names.js';

type Counts = Record<string, number>;

/** What `migrate` would do. `files`, `stories` and `warnings` are as it would report them. */
export interface DryRun extends Account {
  dryRun: true;
  format: string;
  files: FileCounts;
  stories: number;
  heldBack?: number;
  warnings: number;
  byCode: { failures: Counts; warnings: Counts };
  /** How many chapters have each value that the settings do not know. */
  unknown: { ratings: Counts; spoilers: Counts; genres: Counts };
  problems: { failures: PublicProblem[]; warnings: PublicProblem[] };
  /** Only where a catalog was given. */
  catalog?: CatalogReport;
}

function tally(values: string[]): Counts {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return Object.fromEntries([...counts].sort(([, a], [, b]) => b - a));
}

/** Parses the whole archive. It uses no server and writes nothing. */
export async function dryRun(options: MigrateOptions, onFiles: (done: number) => void): Promise<DryRun> {
  const { signal } = options;
  const catalog = await readCatalog(options);
  const opened = await openArchive(options.archive, options);
  const { records } = await correctionLayer(opened, undefined, { amend: catalog?.amend, signal });
  const names = new StoryNames();
  const vocabulary = new Vocabulary(opened.settings);
  const failures: PublicProblem[] = [];
  const warnings: PublicProblem[] = [];
  const unknown = { ratings: [] as string[], spoilers: [] as string[], genres: [] as string[] };
  const settledStories = new IdSet();
  let loaded = 0;
  let stories = 0;

  function onChunk(chunk: IndexChunk, files: ParsedFile[]): void {
    names.note(chunk.records);
    for (const problem of chunk.problems)
      (problem.severity === 'failure' ? failures : warnings).push(
        publicProblem({ ...problem, groupId: groupIdOf(problem), ...names.of(problem.ownerId) }),
      );
    for (const { id, entry } of ofKind(chunk.records, 'story'))
      if (entry.isHidden || entry.heldBack) settledStories.add(id);
    for (const { entry, digest } of files) {
      const place = { path: entry.path, url: entry.url ?? '' };
      if (isFailure(digest)) {
        failures.push({ ...place, code: digest.failure, message: digest.message, ...names.of(entry.storyId) });
        continue;
      }
      loaded++;
      if (!entry.isHidden && !settledStories.has(entry.storyId)) {
        settledStories.add(entry.storyId);
        stories++;
      }
      const meaning = vocabulary.meaningOf(digest.facts);
      for (const warning of [...digest.warnings, ...meaning.warnings])
        warnings.push({ ...place, ...warning, ...names.of(entry.storyId), group: groupIdOf(warning) });
      for (const kind of ['ratings', 'spoilers', 'genres'] as const)
        for (const value of meaning.unknown[kind]) unknown[kind].push(value);
    }
    onFiles(loaded + failures.length);
  }
  const { books, told } = await freshBooks(opened, { records, workers: options.workers, signal, onChunk });

  return {
    dryRun: true,
    format: opened.spec.format,
    files: { total: loaded + failures.length, loaded, failed: failures.length, pending: 0 },
    stories,
    heldBack: warnings.filter(({ code }) => code === 'held-back').length || undefined,
    warnings: warnings.length,
    byCode: { failures: tally(failures.map(({ code }) => code)), warnings: tally(warnings.map(({ code }) => code)) },
    unknown: { ratings: tally(unknown.ratings), spoilers: tally(unknown.spoilers), genres: tally(unknown.genres) },
    problems: { failures, warnings },
    ...(await books.account(told)),
    ...(catalog && { catalog: catalog.report }),
  };
}
