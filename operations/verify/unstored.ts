import type { ArchiveView } from '../../archive/view.js';
import type { Identified } from '../../model/entries.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { groupBy, sum } from '../../support/collections.js';
import { quoted } from '../../support/quoted.js';
import { type Passage, visibleLines, wordsOf } from '../../workers/unstored-text.js';
import type { Findings } from './findings.js';

export interface Unstored {
  /** Visible words that are in no stored field and are not the site's furniture, and how many files have any. */
  words: number;
  files: number;
  worst: { path: string; words: number; passages: string[] }[];
}

/** A passage as long as a short paragraph is a difference. Shorter ones are mostly dates, counters and captions. */
const PARAGRAPH_WORDS = 20;
const MOST_SHOWN = 10;
const MOST_OTHER_PAGES = 500;

/** A counter or a date does not make a line of the template another line. */
const keyOf = (text: string): string => wordsOf(text).join('').replace(/\d/g, '');

/** Gathers the passages that files have and the tables lack. What recurs from file to file is the site's furniture. */
export class UnstoredCount {
  /** Null once a second file has had it. */
  private readonly passages = new Map<string, (Passage & { path: string; isKnown: boolean }) | null>();
  private readonly indexText = new Map<string, string>();
  private readonly markers: string[];

  constructor(private readonly opened: OpenedSource) {
    this.markers = Object.values(opened.settings.markers)
      .flat()
      .map(keyOf)
      .filter(({ length }) => length > 12);
  }

  /** A page repeats its story's title and author, which are stored from the index. */
  noteIndex(records: Identified[]): void {
    for (const { id, entry } of records) {
      if (entry.kind === 'author')
        this.indexText.set(`author ${id}`, [entry.name, entry.email, ...(entry.otherEmails ?? [])].join(' '));
      if (entry.kind !== 'story') continue;
      const { title, summary, notes, rating, genres = [], keywords = [], tags = [], authorId, coauthorIds } = entry;
      const authors = [authorId, ...coauthorIds].map((author) => this.indexText.get(`author ${author}`));
      this.indexText.set(
        `story ${id}`,
        [title, summary, notes, rating, ...genres, ...keywords, ...tags.map(({ name }) => name), ...authors].join(' '),
      );
    }
  }

  /** `isKnown` where a warning has said already that text was left out. */
  noteFile({ entry }: Identified<'chapter'>, passages: Passage[], isKnown: boolean): void {
    let indexWords: Set<string> | undefined;
    for (const passage of passages) {
      const key = keyOf(passage.text);
      const earlier = this.passages.get(key);
      if (earlier && earlier.path !== entry.path) this.passages.set(key, null);
      if (earlier !== undefined || key === '' || this.markers.some((marker) => key.includes(marker))) continue;
      indexWords ??= new Set(wordsOf(`${this.indexText.get(`story ${entry.storyId}`)} ${entry.title} by chapter part`));
      const own = wordsOf(passage.text).filter((word) => !indexWords?.has(word) && !/^\d+[a-z]?$/.test(word));
      if (own.length > passage.words / 10) this.passages.set(key, { ...passage, path: entry.path, isKnown });
    }
  }

  private forgetLinesOf(archive: ArchiveView, paths: string[]): void {
    for (const path of paths.slice(0, MOST_OTHER_PAGES)) {
      const file = archive.open(path);
      const bytes = file.readAt(0, 256 * 1024);
      file.close();
      for (const line of visibleLines(this.opened.decode(bytes).utf8.toString())) this.passages.delete(keyOf(line));
    }
  }

  /** `otherPages` are pages that are not chapters. In a plain site they have the same furniture. */
  report(findings: Findings, otherPages: string[]): Unstored {
    if (this.opened.source.isLastResort) this.forgetLinesOf(this.opened.archive, otherPages);
    const left = [...this.passages.values()].flatMap((passage) => passage ?? []).sort((a, b) => b.words - a.words);
    const files = [...groupBy(left, ({ path }) => path)].map(([path, passages]) => ({
      path,
      passages,
      words: sum(passages, ({ words }) => words),
    }));
    for (const { path, passages, words } of files) {
      const [longest] = passages;
      if (longest && !longest.isKnown && longest.words >= PARAGRAPH_WORDS)
        findings.add({
          path,
          code: 'text-dropped',
          message: `${words} of its words are in no stored field, such as ${quoted(longest.text)}.`,
        });
    }
    const worst = files.sort((a, b) => b.words - a.words || (a.path < b.path ? -1 : 1)).slice(0, MOST_SHOWN);
    return {
      words: sum(files, ({ words }) => words),
      files: files.length,
      worst: worst.map(({ path, words, passages }) => ({
        path,
        words,
        passages: passages.slice(0, 3).map(({ text }) => text.slice(0, 300)),
      })),
    };
  }
}
