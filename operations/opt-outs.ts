import type { ExportNote } from '../exporters/export-note.js';
import { LineMatcher } from '../exporters/opt-outs/line-matcher.js';
import {
  emptyListNote,
  linesOf,
  matchList,
  type OptOutList,
  type OptOutReport,
  readOptOuts,
} from '../exporters/opt-outs/opt-outs.js';
import { deleteOptOuts, readStoredOptOuts, type StoredOptOut, saveOptOuts } from '../store/ledger/opt-outs.js';
import { lockRun } from '../store/ledger/run.js';
import type { Session } from '../store/mysql/connection.js';
import type { Database } from '../store/mysql/database.js';
import { FicferryError } from '../support/errors.js';
import { quoted } from '../support/quoted.js';

export interface OptOutChanges {
  add?: OptOutList[];
  remove?: OptOutList[];
}

export interface OptOutListing {
  added: string[];
  removed: string[];
  /** Those that are stored now. */
  optOuts: OptOutReport[];
  notes: ExportNote[];
}

function linesToRemove(list: OptOutList, stored: Map<string, StoredOptOut>): string[] {
  return linesOf(list).flatMap(({ number, line }) => {
    if (stored.has(line)) return line;
    if (line.startsWith('#')) return [];
    throw new FicferryError(
      `Line ${number} of ${list.name}, ${quoted(line)}, is not a stored opt-out; give it as the opt-outs command lists it. Nothing was changed.`,
    );
  });
}

async function applyChanges(
  session: Session,
  { add = [], remove = [] }: OptOutChanges,
): Promise<Omit<OptOutListing, 'optOuts'>> {
  await lockRun(session);
  const stored = new Map((await readStoredOptOuts(session)).map((optOut) => [optOut.line, optOut]));
  const notes: ExportNote[] = [];
  const removed = new Set<string>();
  for (const list of remove) {
    const lines = linesToRemove(list, stored);
    if (lines.length === 0) notes.push(emptyListNote(list));
    for (const line of lines) removed.add(line);
  }
  await deleteOptOuts(session, [...removed]);
  const matcher = await LineMatcher.open(session);
  const added = new Set<string>();
  for (const list of add) {
    const lines = await matchList(session, matcher, list);
    if (lines.length === 0) notes.push(emptyListNote(list));
    for (const { line } of lines) if (!stored.has(line) || removed.has(line)) added.add(line);
  }
  for (const line of added)
    await saveOptOuts(session, [await matcher.pinned({ line, penNameIds: [], chapterIds: [], storyIds: [] })]);
  return { added: [...added], removed: [...removed], notes };
}

/** Makes any changes, all or none, and lists the stored opt-outs with what each matches today. */
export async function changeOptOuts(db: Database, changes: OptOutChanges = {}): Promise<OptOutListing> {
  const { added, removed, notes } =
    changes.add?.length || changes.remove?.length
      ? await db.transaction((session) => applyChanges(session, changes))
      : { added: [], removed: [], notes: [] };
  const now = await db.snapshot((session) => readOptOuts(session));
  return { added, removed, optOuts: now.lines, notes: [...notes, ...now.notes] };
}
