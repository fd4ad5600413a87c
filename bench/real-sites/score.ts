// Scores what was stored of a real site against its model-labelled key. A key holds no text or path of the site: a
// phrase is "word count:hash", and a path is the hash of its lower case.

import { hash } from 'node:crypto';
import { decodeHTML } from 'entities';

export interface Key {
  repository: string;
  commit: string;
  /** The site's folder in the repository. */
  root: string;
  /** Folders at the top that are not read. */
  leaveOut: string[];
  notStories: string[];
  stories: {
    title: string;
    author?: string;
    summary?: string;
    chapters: { path: string; ends?: string[]; furniture?: string[] }[];
  }[];
}

export interface StoredChapter {
  path: string;
  storyId: number | string;
  position: number;
  /** The story's, the chapter's and the series'. */
  titles: string[];
  author: string;
  /** HTML, as is `text`. */
  summary: string;
  text: string;
  isPublished: boolean;
  seriesId?: number | string;
  placeInSeries?: number;
}

export interface Problem {
  code: string;
  path: string;
  storyId?: number | string;
}

export const MEASURES = {
  found: 'All of a story’s pages are stored',
  published: 'They are shown to the public',
  whole: 'The writer’s first and last words are stored',
  title: 'The title, with at most four other words',
  author: 'The author, with at most two other words',
  summary: 'The summary holds the key’s phrase',
  order: 'The parts are one story, or one series, in order',
  clean: 'The site’s furniture is not stored',
  'left alone': 'A page that is no story is not published',
  decoded: 'A stored page shows no sign of a wrong encoding',
  flagged: 'A story that is wrong in found, whole, title, author or order has a warning or a failure',
  quiet: 'Any other story has none',
};
export type Measure = keyof typeof MEASURES;
export type Tally = Partial<Record<Measure, [right: number, asked: number]>>;

/** DOS, Mac and UTF-8 text that was read as Windows-1252, and control characters in place of punctuation. */
const GARBLED = /(?:fianc|caf|clich|touch)[‚Ž]|na[‹•]ve|[a-z]Õ(?:s|t|ll|re|ve)\b|â€[™œ]|[\x91-\x94]/;
const BLOCK = /<\/?(?:p|br|div|t[dhr]|h\d|li|hr|pre|blockquote|center|table|d[dt])\b[^<>]*>/gi;
const PART_NUMBER = /\s*[-:,(]\s*(?:part|chapter|episode|prologue|book|act|vol)\b.*/is;
/** Warnings that say nothing of whether a story was read right. */
const BESIDE_THE_POINT = ['mixed-encoding', 'double-encoded', 'doubtful-encoding', 'damaged-text', 'external-link'];
const OF_THE_AUTHOR = ['missing-author', 'doubtful-author'];
const MAKES_A_STORY_WRONG: Measure[] = ['found', 'title', 'author', 'order', 'whole'];

const digest = (text: string) => hash('sha256', text).slice(0, 10);
export const hashedPath = (path: string) => digest(path.toLowerCase());

const visible = (html: string) =>
  decodeHTML(
    html
      .replace(/<!--.*?-->|<!\[[^<>]*>/gs, '')
      .replace(BLOCK, ' ')
      .replace(/<\/?[A-Za-z][^<>]*>/g, ''),
  );

function wordsOf(text: string): string[] {
  const caseless = text.normalize('NFKC').toLowerCase().replaceAll('ß', 'ss').replaceAll('ς', 'σ');
  return (caseless.match(/[\p{L}\p{N}]+/gu) ?? []).filter((word) => word !== 'and');
}

export const phrase = (text: string) => `${wordsOf(text).length}:${digest(wordsOf(text).join(' '))}`;

/** Whether the text has the phrase, and at most `spare` other words. */
function holds(text: string, wanted: string, spare = Number.POSITIVE_INFINITY): boolean {
  const [count, words] = [Number.parseInt(wanted, 10), wordsOf(text)];
  const isAt = (at: number) => wanted === `${count}:${digest(words.slice(at, at + count).join(' '))}`;
  return words.length <= count + spare && words.some((_, at) => isAt(at));
}

function areInOrder(chapters: StoredChapter[]): boolean {
  const follows = (chapter: StoredChapter, before = chapter) =>
    chapter.storyId === before.storyId
      ? chapter.position >= before.position
      : chapter.seriesId != null &&
        chapter.seriesId === before.seriesId &&
        chapter.placeInSeries > before.placeInSeries;
  return chapters.every((chapter, at) => follows(chapter, chapters[at - 1]));
}

/** `nameOf` turns a hashed path back into the site's own, for the list of misses. */
export function score(key: Key, stored: StoredChapter[], problems: Problem[], nameOf: (hashed: string) => string) {
  const chapters = new Map(stored.map((chapter) => [hashedPath(chapter.path), chapter]));
  const tally: Tally = {};
  const misses: { measure: Measure; path: string; got: string }[] = [];
  const mark = (measure: Measure, isRight: unknown, path: string, got = '') => {
    const [right, asked] = tally[measure] ?? [0, 0];
    tally[measure] = [right + Number(Boolean(isRight)), asked + 1];
    if (!isRight) misses.push({ measure, path: nameOf(path), got: got.slice(0, 70) });
  };

  for (const story of key.stories) {
    const paths = story.chapters.map(({ path }) => path);
    const got = paths.map((path) => chapters.get(path));
    const [path] = paths;
    const { titles = [], author = '', summary = '' } = got[0] ?? {};
    const earlier = misses.length;
    mark('found', got.every(Boolean), path);
    mark(
      'published',
      got.every((chapter) => chapter?.isPublished),
      path,
    );
    const isTitled = titles.some((title) => holds(title.replace(PART_NUMBER, ''), story.title, 4));
    mark('title', isTitled, path, titles[0]);
    if (story.author) mark('author', holds(author, story.author, 2), path, author);
    if (story.summary) mark('summary', holds(visible(summary), story.summary), path, visible(summary));
    if (paths.length > 1) mark('order', got.every(Boolean) && areInOrder(got), path);
    for (const [at, { path, ends, furniture }] of story.chapters.entries()) {
      const text = got[at] && (ends || furniture) && visible(got[at].text);
      if (ends) mark('whole', got[at] && ends.every((end) => holds(text, end)), path);
      if (furniture?.length) mark('clean', got[at] && !furniture.some((line) => holds(text, line)), path);
    }
    const ignored = story.author ? BESIDE_THE_POINT : [...BESIDE_THE_POINT, ...OF_THE_AUTHOR];
    const storyIds = got.flatMap((chapter) => chapter?.storyId ?? []);
    const named = problems.find(
      ({ code, path, storyId }) =>
        !ignored.includes(code) && (storyIds.includes(storyId) || paths.includes(hashedPath(path))),
    );
    const isWrong = misses.slice(earlier).some(({ measure }) => MAKES_A_STORY_WRONG.includes(measure));
    mark(isWrong ? 'flagged' : 'quiet', isWrong ? named : !named, path, named?.code);
  }
  for (const path of key.notStories) mark('left alone', chapters.size > 0 && !chapters.get(path)?.isPublished, path);
  for (const [path, { text }] of chapters) mark('decoded', !GARBLED.test(visible(text)), path);
  return { tally, misses };
}

/** In per cent: the mean of the sites that ask for each measure. Few stories are wrong, so `flagged` is pooled. */
export function overall(tallies: Tally[]): Partial<Record<Measure, number>> {
  const total = (numbers: number[]) => numbers.reduce((sum, number) => sum + number, 0);
  return Object.fromEntries(
    Object.keys(MEASURES).flatMap((measure) => {
      const counts: [number, number][] = tallies.map((tally) => tally[measure]).filter(Boolean);
      const share =
        measure === 'flagged'
          ? total(counts.map(([right]) => right)) / total(counts.map(([, asked]) => asked))
          : total(counts.map(([right, asked]) => right / asked)) / counts.length;
      return counts.length > 0 ? [[measure, 100 * share]] : [];
    }),
  );
}

/** The measures on which a site does worse than it did when its scores were pinned. */
export function fallenBelow(pinned: Tally, tally: Tally): Measure[] {
  const shortfall = (measure: Measure, of: Tally) => (of[measure] ? of[measure][1] - of[measure][0] : 0);
  return (Object.keys(MEASURES) as Measure[]).filter(
    (measure) => shortfall(measure, tally) > shortfall(measure, pinned),
  );
}
