// What an opt-out does not match, but may have been meant to. It is still published, so a person must look.

import type { TracedPlace } from '../../store/ledger/past-places.js';
import { readEntries } from '../../store/ledger/records.js';
import type { Session } from '../../store/mysql/connection.js';
import { storyEdges } from '../../store/reading/story-edges.js';
import { allPenNames, publishedStoryIds, storiesBy, storyHeads } from '../../store/reading/story-search.js';
import { inPieces } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import { visibleText } from '../../text/html/plain-text.js';
import { escapePattern } from '../../text/patterns.js';
import type { ExportNote } from '../export-note.js';

interface LeftOut {
  storyIds: Set<number>;
  penNameIds: Set<number>;
}

const wordsOf = (name: string): string[] =>
  name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

interface Spelling {
  words: string[];
  whole: string;
  withoutInitials: string;
}

function spellingOf(name: string): Spelling {
  const words = wordsOf(name);
  return { words, whole: words.join(''), withoutInitials: words.filter((word) => !/^\p{Ll}$/u.test(word)).join('') };
}

function areAlike(one: Spelling, other: Spelling): boolean {
  if (one.whole === other.whole) return one.whole !== '';
  if (one.withoutInitials === other.withoutInitials) return one.withoutInitials !== '';
  const [first, second] = [one.words, other.words];
  return (
    first.length === second.length &&
    first.some((word, at) => word.length > 1 && word === second[at]) &&
    first.every((word, at) => word === second[at] || word[0] === second[at] || word === second[at]?.[0])
  );
}

/** Finds which of `names` differs from a name only in case, accents or punctuation, or by an initial: Wren Hale, W. Hale. */
export function likeAmong(names: string[]): (name: string) => string | undefined {
  const spellings = names.map(spellingOf);
  return (name) => {
    const spelling = spellingOf(name);
    return names[spellings.findIndex((other) => areAlike(spelling, other))];
  };
}

const CREDIT =
  '(?:(?<![\\p{L}])(?:by|authors?|writer|pen ?name|von|autor|auteur|par|por|автор|copyright|copr)|©|\\(c\\))';
/** Years and marks, and then perhaps the other writers' names. */
const BEFORE_NAME = '[\\s\\d:,.©()c–—-]{0,30}(?:[\\p{L}\\p{N}. ]{1,40}(?:,|&| and) ){0,2}';

async function inBylines(session: Session, names: string[], storyIds: number[]): Promise<Map<number, string>> {
  const anyName = names.map((name) => escapePattern(name.trim().replace(/\s+/g, ' '))).join('|');
  const hasName = new RegExp(anyName, 'iu');
  const byline = new RegExp(`${CREDIT}${BEFORE_NAME}(?<![\\p{L}])(?:${anyName})(?![\\p{L}\\p{N}])`, 'iu');
  const found = new Map<number, string>();
  for (const ids of inPieces(storyIds, 200))
    for (const { storyId, html } of await storyEdges(session, ids)) {
      const text = found.has(storyId) ? '' : visibleText(html);
      const [line] = (hasName.test(text) && byline.exec(text)) || [];
      if (line) found.set(storyId, line);
    }
  return found;
}

export async function nearMisses(session: Session, left: LeftOut, past: TracedPlace[]): Promise<ExportNote[]> {
  const shown = new Set((await publishedStoryIds(session)).filter((id) => !left.storyIds.has(id)));
  const authors = await readEntries(session, 'author', [...left.penNameIds]);
  const names = authors.flatMap(({ entry }) => [entry.name, ...(entry.otherNames ?? [])]).filter((name) => name.trim());
  const notes: ExportNote[] = [];
  const reasons = new Map<number, string>();
  for (const { storyId, storyIdNow, penNameId } of past.filter(({ storyIdNow }) => shown.has(storyIdNow))) {
    if (left.storyIds.has(storyId))
      reasons.set(storyIdNow, `it has a chapter that was in story ${storyId}, which is left out`);
    if (left.penNameIds.has(penNameId)) reasons.set(storyIdNow, 'it was once credited to someone who is left out');
  }
  if (names.length > 0) {
    const likeOf = likeAmong(names);
    for (const { id, name } of await allPenNames(session)) {
      const like = !left.penNameIds.has(id) && likeOf(name);
      if (like && (await storiesBy(session, [id])).some((storyId) => shown.has(storyId)))
        notes.push({
          code: 'near-miss',
          message: `${quoted(name)} is still published, and is much like ${quoted(like)}, who opted out; add it if they are one person.`,
        });
    }
    for (const [id, line] of await inBylines(session, names, [...shown])) reasons.set(id, `it says ${quoted(line)}`);
  }
  for (const { id, title, author } of await storyHeads(session, [...reasons.keys()]))
    notes.push({
      code: 'near-miss',
      storyId: id,
      message: `Story ${id}, ${quoted(title)} by ${author}, is still published, but ${reasons.get(id)}; add it if the opt-out means it too.`,
    });
  return notes;
}
