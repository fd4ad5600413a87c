import type { Kind } from '../../model/entries.js';
import type { Settings } from '../../settings/settings.js';
import { entryPages } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';
import { chapterRowSets } from '../../store/target/chapter-rows.js';
import { commentRowSets, seriesRowSets } from '../../store/target/community-rows.js';
import { settingsRowSets, storySequenceRowSet } from '../../store/target/lookup-values.js';
import { findOrphans } from '../../store/target/orphans.js';
import { authorRowSets, storyRowSets } from '../../store/target/story-rows.js';
import { userRowSets } from '../../store/target/users.js';
import { quoted } from '../../support/quoted.js';
import { mergeStories, placed } from '../../workers/aggregate.js';
import { chapterSubject, type Findings, type Subject } from './findings.js';

const PAGE = 512;
const subject =
  (kind: Kind, name: string) =>
  (id: number): Subject => ({ path: '', name: `${name} ${id}`, remedy: { kind, id } });
const ofSite =
  (name: string) =>
  (id: number): Subject => ({ path: '', name: `${name} ${id || ''}`.trim(), remedy: { kind: 'site', id: 0 } });

async function checkStories(session: Session, settings: Settings, findings: Findings): Promise<void> {
  for await (const page of entryPages(session, 'story', PAGE)) {
    const stories = await mergeStories(session, page, settings);
    const byId = new Map(stories.map((story) => [story.id, story]));
    await findings.compare(session, storyRowSets(stories), (id) => ({
      path: byId.get(id)?.loaded[0]?.entry.path ?? '',
      name: `Story ${id} ${quoted(byId.get(id)?.entry.title ?? '')}`,
      remedy: { kind: 'story', id },
    }));
    const chapters = stories.flatMap(({ loaded }) => loaded.map(placed));
    const paths = new Map(chapters.map(({ id, entry }) => [id, entry.path]));
    await findings.compare(session, chapterRowSets(chapters), (id) => chapterSubject(id, paths.get(id)));
  }
}

/**
 * Derives all that the aggregation derives, and compares it with the tables. It starts from the ledger's entries and
 * facts, which the first half of verify has just compared with the archive.
 */
export async function checkMerged(session: Session, settings: Settings, findings: Findings): Promise<void> {
  await checkStories(session, settings, findings);
  for await (const page of entryPages(session, 'author', PAGE))
    await findings.compare(session, authorRowSets(page), subject('author', 'Pen name'));
  for await (const page of entryPages(session, 'series', PAGE))
    await findings.compare(session, seriesRowSets(page), subject('series', 'Series'));
  for await (const page of entryPages(session, 'comment', PAGE)) {
    await findings.compare(session, await commentRowSets(session, page), subject('comment', 'Comment'));
  }
  for await (const { users, penNames } of userRowSets(session)) {
    await findings.compare(session, [users], ofSite('User'));
    await findings.compare(session, [penNames], ofSite('Pen name'));
  }
  await findings.compare(session, [await storySequenceRowSet(session)], ofSite('The next story id'));
  await findings.compare(session, settingsRowSets(settings), () => ({
    path: '',
    name: 'A value from the settings',
    remedy: { kind: 'index', id: 0 },
  }));
  for (const { table, column, values, reason } of await findOrphans(session)) {
    for (const value of values)
      findings.add({
        path: '',
        code: 'orphan-row',
        message: `${table} has a row with ${column} ${value}, but ${reason}.`,
      });
  }
}
