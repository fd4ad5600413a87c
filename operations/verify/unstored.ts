import { isFailure } from '../../model/problems.js';
import type { Session } from '../../store/mysql/connection.js';
import { sum } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import { plural } from '../../text/terminal.js';
import { wordsOf } from '../../workers/page-words.js';
import { readStoryTexts } from '../../workers/unheld-cuts.js';
import type { Passage } from '../../workers/unstored-text.js';
import type { ParsedFile } from '../account/fresh-books.js';
import type { Findings } from './findings.js';

export interface Unstored {
  /** Visible words that are in no stored field and no recorded cut, and how many files have any. */
  words: number;
  files: number;
  worst: { path: string; words: number; passages: string[] }[];
}

/** Where no exact count can be had, a difference takes this many words of one line, and not a line of links. */
const WORDS_OF_A_PHRASE = 4;
/** A longer value is a summary or a note, whose common words would excuse any line. */
const WORDS_OF_A_NAME = 20;
const MOST_SHOWN = 10;

/** A page may repeat what is stored from the index, without recording that as a cut. */
function lessStoredValues(passages: Passage[], values: string[]): Passage[] {
  const split = values.map(wordsOf).filter((words) => words.length > 0);
  const phrases = split.map((words) => ` ${words.join(' ')} `);
  return passages.flatMap((passage) => {
    const line = ` ${wordsOf(passage.text).join(' ')} `;
    const isInLongValue = (phrase: string, at: number): boolean =>
      (split[at]?.length ?? 0) > WORDS_OF_A_NAME &&
      passage.lacking.length >= WORDS_OF_A_PHRASE &&
      phrase.includes(line);
    if (phrases.some(isInLongValue)) return [];
    const held = new Set(split.filter((_, at) => line.includes(phrases[at] as string)).flat());
    const lacking = passage.lacking.filter((word) => !held.has(word));
    return lacking.length > 0 ? { ...passage, lacking } : [];
  });
}

/** Reports the words that files show and that nothing accounts for. That other files have them too is no excuse. */
export class UnstoredCount {
  readonly total: Unstored = { words: 0, files: 0, worst: [] };

  constructor(private readonly findings: Findings) {}

  async note(session: Session, files: ParsedFile[]): Promise<void> {
    const suspects = files.flatMap(({ id, entry, digest }) =>
      !isFailure(digest) && digest.unstored?.length ? { id, entry, passages: digest.unstored, cuts: digest.cuts } : [],
    );
    const stories = await readStoryTexts(session, suspects);
    for (const { entry, passages, cuts } of suspects) {
      const { path, title, summary, preNotes, postNotes, storyId, slice } = entry;
      const values = [...(stories.get(storyId) ?? '').split('\n'), title, summary, preNotes, postNotes];
      const lost = lessStoredValues(
        passages,
        values.flatMap((value) => value ?? []),
      );
      // An adapter need not say what it cuts, and a dump's escapes are undone only roughly here.
      if (lost.length > 0) this.report(path, lost, cuts !== undefined && !slice);
    }
  }

  private report(path: string, lost: Passage[], isExact: boolean): void {
    const words = sum(lost, ({ lacking }) => lacking.length);
    lost.sort((a, b) => b.lacking.length - a.lacking.length);
    const proof = lost.find(
      ({ lacking, isOnlyLinks }) => isExact || (lacking.length >= WORDS_OF_A_PHRASE && !isOnlyLinks),
    );
    if (proof)
      this.findings.add({
        path,
        code: 'text-dropped',
        message: `${plural(words, 'word')} of it ${words === 1 ? 'is' : 'are'} in no stored field and no recorded cut, as in ${quoted(proof.text)}.`,
      });
    const { total } = this;
    total.words += words;
    total.files++;
    total.worst = [...total.worst, { path, words, passages: lost.slice(0, 3).map(({ text }) => text.slice(0, 300)) }]
      .sort((a, b) => b.words - a.words || (a.path < b.path ? -1 : 1))
      .slice(0, MOST_SHOWN);
  }
}
