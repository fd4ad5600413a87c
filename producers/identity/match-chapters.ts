import { posix } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { addTo, groupBy, shareOf, tally } from '../../support/collections.js';
import type { ListedChapter, Outline, RecordedChapter, RecordedOutline } from './outlines.js';
import { type ChapterFiles, hasSameBytes } from './text-marks.js';

/** A file that has this share of the phrases in a chapter's sketch is that chapter, under whatever name. */
const SAME_TEXT = 0.75;
/** A file at a chapter's own path that has this share of its sketch is an edit of that chapter. */
const EDITED_TEXT = 0.25;
/** Texts of fewer phrases are too short to be told apart by them. */
const FEWEST_PHRASES = 24;
/** Reading files blocks, and the plan's connection must be kept alive meanwhile. */
const FILES_A_TURN = 200;

export interface ChapterMatch {
  /** For each listed chapter that is not new, the recorded one whose id and corrections it has. */
  pairs: Map<ListedChapter, RecordedChapter>;
  /**
   * Recorded chapters whose path now holds another text. Some are paired with it all the same: see `settleReusedPaths`.
   */
  overwritten: Map<RecordedChapter, ListedChapter>;
  /** Recorded chapters that the index no longer lists, though their files are there. */
  passedOver: { chapter: RecordedChapter; isUnchanged: boolean }[];
  /** Files that have only been touched or copied. */
  restamped: { id: number; stamp: string }[];
}

export class ChapterMatcher {
  private readonly match: ChapterMatch = { pairs: new Map(), overwritten: new Map(), passedOver: [], restamped: [] };
  /** Recorded chapters whose text is no longer where it was. */
  private readonly lost = new Set<RecordedChapter>();
  /** Listed chapters whose text was not there before. */
  private readonly found = new Set<ListedChapter>();
  private turns = 0;

  constructor(
    private readonly recorded: RecordedOutline,
    private readonly listed: Outline,
    private readonly files: ChapterFiles,
    private readonly sketchOf: (chapter: RecordedChapter) => Promise<number[]>,
  ) {}

  async run(): Promise<ChapterMatch> {
    await this.pairByKey();
    await this.findUnlisted();
    if (this.lost.size > 0) await this.pairByBytes();
    if (this.lost.size > 0 && this.found.size > 0) await this.pairByPhrases();
    this.pairUnmarkedSkips();
    this.settleReusedPaths();
    return this.match;
  }

  private async breathe(): Promise<void> {
    if (++this.turns % FILES_A_TURN === 0) await nextTurn();
  }

  private pair(chapter: ListedChapter, earlier: RecordedChapter): void {
    if (!this.found.has(chapter) || !this.lost.has(earlier)) return;
    this.found.delete(chapter);
    this.lost.delete(earlier);
    this.match.overwritten.delete(earlier);
    this.match.pairs.set(chapter, earlier);
  }

  private async pairByKey(): Promise<void> {
    for (const chapter of this.listed.chapters.values()) {
      const earlier = this.recorded.chapters.get(chapter.key);
      if (earlier && (await this.isStillThere(earlier, chapter))) this.match.pairs.set(chapter, earlier);
      else {
        this.found.add(chapter);
        if (earlier) this.lost.add(earlier);
      }
    }
  }

  /**
   * Whether a key still names the same text. In a dump it always does: the key is a row's number, which is never used
   * again.
   */
  private async isStillThere(earlier: RecordedChapter, chapter: ListedChapter): Promise<boolean> {
    if (!earlier.mark || chapter.slice) return true;
    await this.breathe();
    const mark = this.files.markOf(chapter, earlier.mark);
    if (!mark) return false;
    if (hasSameBytes(mark, earlier.mark)) {
      if (mark !== earlier.mark && !earlier.mark.sketch)
        this.match.restamped.push({ id: earlier.id, stamp: mark.stamp });
      return true;
    }
    const [sketch, phrases] = [await this.sketchOf(earlier), this.files.phrasesOf(chapter)];
    // The share is scaled up for a file that has shrunk: one that was cut in half can have only half the sketch.
    const share = shareOf(sketch, (phrase) => phrases.has(phrase)) * Math.max(1, earlier.mark.size / mark.size);
    if (share >= EDITED_TEXT) return true;
    if (Math.min(sketch.length, phrases.size) >= FEWEST_PHRASES) this.match.overwritten.set(earlier, chapter);
    return false;
  }

  private async findUnlisted(): Promise<void> {
    for (const earlier of this.recorded.chapters.values()) {
      if (this.listed.chapters.has(earlier.key)) continue;
      await this.breathe();
      const mark = earlier.slice ? undefined : this.files.markOf(earlier, earlier.mark);
      if (mark && earlier.isListed)
        this.match.passedOver.push({ chapter: earlier, isUnchanged: hasSameBytes(mark, earlier.mark ?? mark) });
      if (!mark || (earlier.mark && !hasSameBytes(mark, earlier.mark))) this.lost.add(earlier);
    }
  }

  private async pairByBytes(): Promise<void> {
    const byBytes = groupBy(this.lost, ({ mark }) => (mark?.size ? `${mark.size} ${mark.checksum}` : ''));
    for (const chapter of this.found) {
      await this.breathe();
      const mark = this.files.markOf(chapter);
      const same = byBytes.get(`${mark?.size} ${mark?.checksum}`)?.filter((earlier) => this.lost.has(earlier)) ?? [];
      const earlier = same.find(({ path }) => posix.basename(path) === posix.basename(chapter.path)) ?? same[0];
      if (earlier) this.pair(chapter, earlier);
    }
  }

  /** Finds renamed files whose bytes have changed too, as they do when the links between renamed pages are mended. */
  private async pairByPhrases(): Promise<void> {
    const holders = new Map<number, RecordedChapter[]>();
    const sizes = new Map<RecordedChapter, number>();
    for (const earlier of this.lost) {
      const sketch = await this.sketchOf(earlier);
      sizes.set(earlier, sketch.length);
      if (sketch.length >= FEWEST_PHRASES) for (const phrase of sketch) addTo(holders, phrase, earlier);
    }
    const candidates: { chapter: ListedChapter; earlier: RecordedChapter; share: number; length: number }[] = [];
    for (const chapter of holders.size > 0 ? this.found : []) {
      await this.breathe();
      const phrases = this.files.phrasesOf(chapter);
      for (const [earlier, count] of tally([...phrases].flatMap((phrase) => holders.get(phrase) ?? [])))
        candidates.push({ chapter, earlier, share: count / (sizes.get(earlier) ?? 1), length: phrases.size });
    }
    // Of two pages that have the whole sketch, the shorter is taken: the longer is likely a collection that includes
    // the text.
    for (const { chapter, earlier, share } of candidates.sort((a, b) => b.share - a.share || a.length - b.length))
      if (share >= SAME_TEXT) this.pair(chapter, earlier);
  }

  /** Earlier releases kept no mark of a skipped file, so it is known by its place in a story of the same title. */
  private pairUnmarkedSkips(): void {
    const placeOf = ({ story, position }: ListedChapter): string => `${position} ${story.title}`;
    const unmarked = [...this.lost].filter(({ isSkipped, mark }) => isSkipped && !mark);
    const byPlace = groupBy(unmarked.length > 0 ? this.found : [], placeOf);
    for (const earlier of unmarked) {
      const [chapter, another] = byPlace.get(placeOf(earlier)) ?? [];
      if (chapter && !another) this.pair(chapter, earlier);
    }
  }

  /**
   * Decides about a path that now holds another text. In the same story, that is a rewrite, which keeps the chapter's
   * id. Under another title or author, it is a new chapter.
   */
  private settleReusedPaths(): void {
    const { pairs, overwritten } = this.match;
    const continued = new Set(
      overwritten.size > 0 ? [...pairs].map(([chapter, earlier]) => `${earlier.story.id} ${chapter.story.key}`) : [],
    );
    for (const earlier of this.lost) {
      const chapter = this.listed.chapters.get(earlier.key);
      if (!chapter) continue;
      const [before, now] = [earlier.story, chapter.story];
      const isSameWork =
        continued.has(`${before.id} ${now.key}`) || (before.title === now.title && before.authorKey === now.authorKey);
      if (!isSameWork && overwritten.has(earlier)) continue;
      if (this.found.delete(chapter)) pairs.set(chapter, earlier);
    }
  }
}
