import { type Correction, Corrections, isMade } from '../../model/corrections.js';
import type {
  ChapterRecord,
  CommentRecord,
  IndexRecord,
  SeriesRecord,
  StoryRecord,
  WarningRecord,
} from '../../model/records.js';
import type { OpenedSource } from '../../sources/open-source.js';
import { readCorrections } from '../../store/ledger/corrections.js';
import type { Session } from '../../store/mysql/connection.js';
import { quoted } from '../../support/quoted.js';
import { SourceIndex } from '../source-index.js';
import { type CorrectedAuthors, correctAuthors } from './correct-authors.js';
import { type CorrectedChapters, correctChapters } from './correct-chapters.js';
import { type CorrectedStories, correctStories } from './correct-stories.js';
import { type HeldIndex, holdIndex } from './held-index.js';

export type CorrectedIndex = CorrectedChapters & CorrectedStories & CorrectedAuthors;

export function correctIndex(own: HeldIndex, corrections: Corrections, opened: OpenedSource): CorrectedIndex {
  const chapters = correctChapters(own, corrections, opened);
  const stories = correctStories(own, chapters, corrections);
  return { ...chapters, ...stories, ...correctAuthors(own, stories.stories, corrections) };
}

/** Whether the index still has a correction's subject, and the story or pen name that its value names. */
export function isInUse(
  { scope, key, field, value }: Correction,
  { authors, stories, chapters }: CorrectedIndex,
): boolean {
  if (!{ chapter: chapters, story: stories, author: authors }[scope].has(key)) return false;
  return field === 'story' ? stories.has(value) : field !== 'author' || authors.has(value);
}

/** Turns a corrected index back into records. Each kind keeps the source's order, so corrections change nobody's id. */
class RecordWriter {
  private readonly byPath: Map<string, ChapterRecord>;
  private readonly byAddress: Map<string | undefined, StoryRecord>;

  constructor(
    private readonly own: HeldIndex,
    private readonly now: CorrectedIndex,
    private readonly corrections: Corrections,
  ) {
    this.byPath = new Map([...now.chapters.values()].map((chapter) => [chapter.path, chapter]));
    this.byAddress = new Map([...now.stories.values()].flatMap((story) => (story.url ? [[story.url, story]] : [])));
  }

  async *records(): AsyncGenerator<IndexRecord> {
    const { own, now } = this;
    yield* own.site;
    yield* now.authors.values();
    for (const story of now.stories.values()) yield this.story(story);
    for (const chapter of now.chapters.values()) yield this.chapter(chapter);
    for (const series of own.series) yield this.series(series);
    for await (const comment of own.comments()) yield this.comment(comment);
    yield* own.rest.filter((record) => record.kind !== 'warning' || !this.isAnswered(record));
    const count = [...now.chapters.values()].filter(({ isSkipped }) => isSkipped).length;
    yield { kind: 'left-behind', what: 'chapters that a correction skips', count };
    for (const correction of this.corrections.list())
      if (!isInUse(correction, now) && !isMade(correction.key))
        yield {
          kind: 'warning',
          code: 'unused-correction',
          path: correction.origin.rows[0] ?? '',
          message: `The correction to the ${correction.field} of the ${correction.scope} ${quoted(correction.key)} names something that the index no longer has.`,
        };
  }

  private credit<Key extends string | undefined>(authorKey: Key): Key {
    return (this.now.merged.get(authorKey ?? '') ?? authorKey) as Key;
  }

  private taker(storyKey: string): string {
    return this.now.stories.get(storyKey)?.joinedTo ?? storyKey;
  }

  private story(story: StoryRecord): StoryRecord {
    if (!story.coauthorKeys?.some((key) => this.now.merged.has(key))) return story;
    const credits = (keys: string[] | undefined): string[] | undefined =>
      keys?.map((key) => this.credit(key)).filter((key) => key !== story.authorKey);
    return { ...story, coauthorKeys: credits(story.coauthorKeys), guestKeys: credits(story.guestKeys) };
  }

  private chapter(chapter: ChapterRecord): ChapterRecord {
    const home = this.own.stories.get(this.own.chapters.get(chapter.key)?.storyKey ?? '');
    const story = this.now.stories.get(chapter.storyKey);
    const writer = this.credit(chapter.authorKey);
    return {
      ...chapter,
      ...(chapter.authorKey && { authorKey: writer === story?.authorKey ? undefined : writer }),
      ...(home?.isHidden && !story?.isHidden && { isHidden: true }),
    };
  }

  private series(series: SeriesRecord): SeriesRecord {
    const keys = series.storyKeys.map((key) => this.taker(key));
    const isFirst = (_: unknown, at: number): boolean => keys.indexOf(keys[at] as string) === at;
    return {
      ...series,
      authorKey: this.credit(series.authorKey),
      storyKeys: keys.filter(isFirst),
      storyPositions: series.storyPositions?.filter(isFirst),
    };
  }

  private comment(comment: CommentRecord): CommentRecord {
    const { storyKey, chapterKey = '', authorKey } = comment;
    const home = this.now.chapters.get(chapterKey)?.storyKey ?? storyKey;
    // A review of a hidden story does not follow its chapter to another story, where it would be public.
    const isHidden = this.own.stories.get(storyKey ?? '')?.isHidden;
    return { ...comment, authorKey: this.credit(authorKey), storyKey: isHidden ? storyKey : home && this.taker(home) };
  }

  /** A doubt that the operator has settled is no longer worth a warning. */
  private isAnswered({ code, path, url }: WarningRecord): boolean {
    const chapter = this.byPath.get(path);
    const story = this.byAddress.get(url) ?? this.now.stories.get(chapter?.storyKey ?? '');
    if (chapter?.isSkipped || story?.isEmptied) return true;
    const has = (field: 'title' | 'author' | 'order'): boolean =>
      Boolean(this.corrections.get('story', story?.key ?? '', field));
    if (code === 'doubtful-title') return has('title');
    if (code === 'missing-author' || code === 'doubtful-author')
      return has('author') || Boolean(this.corrections.get('author', story?.authorKey ?? '', 'name'));
    if (code === 'doubtful-order' || code === 'repeated-position') return this.now.regrouped.has(story?.key ?? '');
    if (code === 'doubtful-story') return Boolean(chapter?.isBroughtIn);
    return code === 'moved-file' && Boolean(chapter?.replacement);
  }
}

export const correctedRecords = (
  own: HeldIndex,
  corrections: Corrections,
  opened: OpenedSource,
): AsyncIterable<IndexRecord> => new RecordWriter(own, correctIndex(own, corrections, opened), corrections).records();

/** Changes the corrections, given the archive's own index. A dry run has no `session`. */
export type Amend = (
  own: HeldIndex,
  corrections: Corrections,
  opened: OpenedSource,
  session: Session | undefined,
) => Promise<Corrections>;

export interface Layer {
  earlier: Corrections;
  corrections: Corrections;
  /** Undefined where there is nothing to correct, so that the source can be streamed. */
  records: AsyncIterable<IndexRecord> | undefined;
}

/** The one layer between a source and whatever reads its index. */
export async function correctionLayer(
  opened: OpenedSource,
  session: Session | undefined,
  {
    amend,
    signal,
    index = new SourceIndex(opened, signal),
  }: { amend?: Amend; signal?: AbortSignal; index?: SourceIndex },
): Promise<Layer> {
  const earlier = session ? await readCorrections(session) : new Corrections();
  if (earlier.isEmpty && !amend) return { earlier, corrections: earlier, records: undefined };
  const own = await holdIndex(index);
  const corrections = (await amend?.(own, earlier, opened, session)) ?? earlier;
  return { earlier, corrections, records: correctedRecords(own, corrections, opened) };
}
