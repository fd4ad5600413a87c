import { readOperatorFile } from '../../settings/operator-file.js';
import { readStoredOptOuts, saveOptOuts } from '../../store/ledger/opt-outs.js';
import type { Session } from '../../store/mysql/connection.js';
import { chaptersIn } from '../../store/reading/chapter-homes.js';
import { penNamesWithBios } from '../../store/reading/site-records.js';
import { allPenNames, storyHeads } from '../../store/reading/story-search.js';
import { FicferryError } from '../../support/errors.js';
import { quoted } from '../../support/quoted.js';
import type { ExportNote } from '../export-note.js';
import { type LineMatch, LineMatcher, matchesNothing, subjectOf, tidyLine } from './line-matcher.js';
import { likeAmong, nearMisses } from './near-misses.js';

/** One line, and what it matches today. */
export interface OptOutReport {
  line: string;
  /** The list that it is in. Null for a stored one. */
  file: string | null;
  authors: { id: number; name: string }[];
  stories: { id: number; title: string; author: string }[];
}

/** What every export leaves out: the stored opt-outs, and those of --exclude. */
export interface OptOuts {
  storyIds: Set<number>;
  /** Their chapters in other people's stories are withheld, and their names are not shown. */
  penNameIds: Set<number>;
  lines: OptOutReport[];
  notes: ExportNote[];
}

/** Opt-outs as someone typed them, one a line. `name` is for messages. */
export interface OptOutList {
  name: string;
  text: string;
}

type MatchedLine = LineMatch & Pick<OptOutReport, 'line' | 'file'>;

export const readLists = (paths: string | string[] = [], flag: string): OptOutList[] =>
  [paths].flat().map((name) => ({ name, text: readOperatorFile(name, flag) }));

export const linesOf = ({ text }: OptOutList): { number: number; line: string }[] =>
  text.split('\n').flatMap((typed, at) => (typed.trim() ? { number: at + 1, line: tidyLine(typed.trim()) } : []));

/** A line that matches nothing is an error: a slip of the keys must not publish someone who opted out. */
export async function matchList(session: Session, matcher: LineMatcher, list: OptOutList): Promise<MatchedLine[]> {
  const matched: MatchedLine[] = [];
  for (const { number, line } of linesOf(list)) {
    const match = await matcher.match(line);
    if (!matchesNothing(match)) matched.push({ ...match, line, file: list.name });
    else if (!line.startsWith('#')) {
      const near = likeAmong((await allPenNames(session)).map(({ name }) => name))(subjectOf(line));
      throw new FicferryError(
        `Line ${number} of ${list.name}, ${quoted(line)}, matches no story or author${near ? ` (there is a pen name ${quoted(near)})` : ''}; correct or remove it.`,
      );
    }
  }
  return matched;
}

async function reportOf(session: Session, { line, file, storyIds, penNameIds }: MatchedLine): Promise<OptOutReport> {
  const authors = (await penNamesWithBios(session, penNameIds)).map(({ id, name }) => ({ id, name }));
  return { line, file, authors, stories: await storyHeads(session, storyIds) };
}

export const emptyListNote = ({ name }: OptOutList): ExportNote => ({
  code: 'empty-list',
  message: `${name} lists nobody and nothing; check that it is the right file, and that it was saved.`,
});

/** A story that was joined to another keeps its rows, with the title and summary of the same text. */
async function emptiedForerunners(session: Session, { past }: LineMatcher, storyIds: Set<number>): Promise<number[]> {
  const ids = [...new Set(past.flatMap(({ storyId, storyIdNow }) => (storyIds.has(storyIdNow) ? storyId : [])))];
  const chapters = await chaptersIn(session, ids);
  return ids.filter((id) => !chapters.has(id));
}

export async function readOptOuts(session: Session, exclude?: string | string[]): Promise<OptOuts> {
  const [lists, stored] = [readLists(exclude, '--exclude'), await readStoredOptOuts(session)];
  if (lists.length + stored.length === 0) return { storyIds: new Set(), penNameIds: new Set(), lines: [], notes: [] };
  const matcher = await LineMatcher.open(session);
  const matched: MatchedLine[] = [];
  const notes: ExportNote[] = [];
  for (const optOut of stored) matched.push({ ...(await matcher.matchStored(optOut)), line: optOut.line, file: null });
  for (const list of lists) {
    const lines = await matchList(session, matcher, list);
    if (lines.length === 0) notes.push(emptyListNote(list));
    matched.push(...lines);
  }
  const storyIds = new Set(matched.flatMap(({ storyIds }) => storyIds));
  const penNameIds = new Set(matched.flatMap(({ penNameIds }) => penNameIds));
  for (const id of await emptiedForerunners(session, matcher, storyIds)) storyIds.add(id);
  for (const name of new Set(matched.flatMap(({ otherPenNames }) => otherPenNames.map(({ name }) => name))))
    notes.push({
      code: 'other-pen-name',
      message: `${quoted(name)} is another pen name of an excluded author, and was left out too.`,
    });
  const lines: OptOutReport[] = [];
  for (const line of matched) lines.push(await reportOf(session, line));
  notes.push(...(await nearMisses(session, { storyIds, penNameIds }, matcher.past)));
  return { storyIds, penNameIds, lines, notes };
}

/** Before anything changes, makes each stored opt-out hold on to what it matches now. */
export async function pinOptOuts(session: Session): Promise<void> {
  const stored = await readStoredOptOuts(session);
  if (stored.length === 0) return;
  const matcher = await LineMatcher.open(session);
  for (const optOut of stored) {
    const pinned = await matcher.pinned(optOut);
    if (JSON.stringify(pinned) !== JSON.stringify(optOut)) await saveOptOuts(session, [pinned]);
  }
}
