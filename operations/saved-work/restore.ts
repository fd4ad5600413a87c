import type { OpenedSource } from '../../sources/open-source.js';
import { markAllDirty } from '../../store/ledger/dirty.js';
import { lockRun } from '../../store/ledger/run.js';
import type { Database } from '../../store/mysql/database.js';
import { syncRows } from '../../store/mysql/row-sets.js';
import { columnsOf, noteRestored, restoredFrom, restoreRows, SAVED_TABLES } from '../../store/saved/saved-rows.js';
import { settingsRowSets } from '../../store/target/lookup-values.js';
import { FicferryError } from '../../support/errors.js';
import type { SavedFile } from './saved-file.js';

/** Puts saved work into an empty database, whole or not at all. The same command may be given again to resume. */
export function restoreWork(db: Database, saved: SavedFile, opened: OpenedSource): Promise<void> {
  return db.transaction(async (session) => {
    const { pass } = await lockRun(session);
    if ((await restoredFrom(session)) === saved.hash) return;
    if (pass > 0)
      throw new FicferryError(
        'This database already holds a migration, and --restore needs an empty one; give it a new --database or --state-dir.',
      );
    await syncRows(session, settingsRowSets(opened.settings));
    const columns = new Map<string, string[]>();
    for (const table of SAVED_TABLES) columns.set(table, await columnsOf(session, table));
    for await (const part of saved.tables()) {
      if (!Object.keys(part.rows[0] ?? {}).every((name) => columns.get(part.table)?.includes(name)))
        throw new FicferryError(
          `${saved.path} holds something that this release does not know; install the one that saved it.`,
        );
      await restoreRows(session, part);
    }
    for (const kind of ['author', 'story', 'series', 'comment'] as const) await markAllDirty(session, kind);
    await noteRestored(session, saved.hash, opened.spec.overrides, saved.head.readBy ?? '');
  });
}
