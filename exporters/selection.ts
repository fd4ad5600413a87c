import type { Session } from '../store/mysql/connection.js';
import { knownEmails } from '../store/reading/author-emails.js';
import type { ChapterBytes } from '../store/reading/chapter-bytes.js';
import {
  type ChapterHead,
  type ChapterText,
  NO_TEXT,
  readChapterText,
  readStories,
  type StoryDetails,
} from '../store/reading/story-details.js';
import { penNamesCalled, publishedStoryIds, storiesBy } from '../store/reading/story-search.js';
import { inPieces } from '../support/collections.js';
import { FicferryError } from '../support/errors.js';
import { quoted } from '../support/quoted.js';
import { redactAllEmails, redactEmails } from '../text/emails.js';
import type { ExportNote } from './export-note.js';
import type { OptOuts } from './opt-outs/opt-outs.js';
import type { ExportResult } from './output.js';

export interface SelectionOptions {
  story?: number[];
  author?: string[];
  /** The paths of lists of stories and authors to leave out. */
  exclude?: string | string[];
  redactEmails?: boolean;
  redactAllEmails?: boolean;
}

/** A story as it may be given out, with its text read on demand. */
export interface Work extends StoryDetails {
  textOf(chapter: ChapterHead): Promise<ChapterText>;
}

export type Redact = (text: string) => string;
/** The addresses to remove. */
export type Redaction = 'all' | Set<string>;

const PAGE = 200;

/** The published stories that --story or --author name; with neither, all. */
export async function chosenStoryIds(
  session: Session,
  { story = [], author = [] }: SelectionOptions,
): Promise<number[]> {
  const published = await publishedStoryIds(session);
  const unknown = story.find((id) => !published.includes(id));
  if (unknown !== undefined)
    throw new FicferryError(`There is no published story ${unknown}; find its id on the dashboard's Stories page.`);
  const chosen = new Set(story);
  for (const name of author) {
    const penNameIds = await penNamesCalled(session, name);
    if (penNameIds.length === 0)
      throw new FicferryError(
        `There is no author ${quoted(name)}; give the pen name as the dashboard's Stories page shows it.`,
      );
    for (const id of await storiesBy(session, penNameIds)) chosen.add(id);
  }
  return story.length + author.length === 0 ? published : published.filter((id) => chosen.has(id));
}

export async function readRedaction(session: Session, options: SelectionOptions): Promise<Redaction> {
  return options.redactAllEmails ? 'all' : options.redactEmails ? await knownEmails(session) : new Set();
}

export function redactor(redaction: Redaction): Redact {
  if (redaction === 'all') return redactAllEmails;
  return redaction.size === 0 ? (text) => text : (text) => redactEmails(text, (address) => redaction.has(address));
}

export const redactedText = (
  { summary, disclaimer, preNotes, body, postNotes }: ChapterText,
  redact: Redact,
): ChapterText => ({
  summary: redact(summary),
  disclaimer: redact(disclaimer),
  preNotes: redact(preNotes),
  body: redact(body),
  postNotes: redact(postNotes),
});

/** How an @ begins, however it is spelt. */
const AT_SIGNS = ['@', '%40', '&#', '&c', '&C'];

/** Addresses are ASCII, so they are found in a body that is read one byte a character. */
export function bytesRedactor(redaction: Redaction): (text: ChapterBytes) => ChapterBytes {
  if (redaction !== 'all' && redaction.size === 0) return (text) => text;
  const redact = redactor(redaction);
  return ({ body, ...notes }) => ({
    ...redactedText({ ...notes, body: '' }, redact),
    body: AT_SIGNS.some((sign) => body.includes(sign)) ? Buffer.from(redact(body.toString('latin1')), 'latin1') : body,
  });
}

/** A name can be an address too. It then keeps what stands before the @. */
export const redactedName = (name: string, redact: Redact): string =>
  redact(name) === name ? name : redact(name.replace(/\s*\(?@[\w.-]+\)?/g, ''));

/** Stories as the public may see them: no hidden chapter, and nothing by those who opted out. */
export async function* publicStories(
  session: Session,
  ids: number[],
  redact: Redact,
  optOuts?: OptOuts,
): AsyncGenerator<StoryDetails> {
  const hasOptedOut = (id: number | null): boolean => optOuts?.penNameIds.has(id ?? 0) ?? false;
  const name = (text: string): string => redactedName(text, redact);
  for (let start = 0; start < ids.length; start += PAGE) {
    for (const story of await readStories(session, ids.slice(start, start + PAGE))) {
      const chapters = story.chapters.filter(({ isPublished }) => isPublished);
      yield {
        ...story,
        title: redact(story.title),
        summary: redact(story.summary),
        notes: redact(story.notes),
        authors: story.authors.flatMap((author) =>
          hasOptedOut(author.id) ? [] : { ...author, name: name(author.name) },
        ),
        rating: redact(story.rating),
        house: redact(story.house),
        tags: story.tags.flatMap((tag) =>
          hasOptedOut(tag.series?.ownerId ?? null) ? [] : { ...tag, name: redact(tag.name) },
        ),
        chapters: chapters.map((chapter) =>
          hasOptedOut(chapter.authorId)
            ? { ...chapter, gap: 'withheld', title: '', author: null, authorId: null, words: 0 }
            : { ...chapter, title: redact(chapter.title), author: chapter.author && name(chapter.author) },
        ),
      };
    }
  }
}

/** Those of the public stories that have something to read, a few at a time. */
export async function* readableStories(
  session: Session,
  ids: number[],
  redact: Redact,
  optOuts?: OptOuts,
): AsyncGenerator<StoryDetails[]> {
  for (const page of inPieces(ids, PAGE)) {
    const stories: StoryDetails[] = [];
    for await (const story of publicStories(session, page, redact, optOuts))
      if (story.isPublished && story.chapters.some(({ gap }) => !gap)) stories.push(story);
    yield stories;
  }
}

export const withText = (session: Session, story: StoryDetails, redact: Redact): Work => ({
  ...story,
  textOf: async ({ id, gap }) => (gap ? NO_TEXT : redactedText(await readChapterText(session, id), redact)),
});

export const restrictionsOf = ({ tags }: StoryDetails): string[] =>
  tags.flatMap(({ kind, name }) => (kind === 'restriction' ? name : []));
export const missingIn = ({ chapters }: StoryDetails): number[] =>
  chapters.flatMap(({ gap, ordinal }) => (gap === 'missing' ? ordinal : []));

/** What every export says of the works that it wrote. */
export class WorkTally {
  private readonly storyIds: number[] = [];
  private readonly withGaps: number[] = [];
  private readonly membersOnly: StoryDetails['id'][] = [];

  get count(): number {
    return this.storyIds.length;
  }

  add(story: StoryDetails): void {
    this.storyIds.push(story.id);
    if (missingIn(story).length > 0) this.withGaps.push(story.id);
    if (restrictionsOf(story).includes('members-only')) this.membersOnly.push(story.id);
  }

  result(optOuts: OptOuts, notes: ExportNote[]): ExportResult {
    const membersOnly = this.membersOnly.map((storyId) => ({
      code: 'members-only',
      storyId,
      message: `Story ${storyId} was shown to the old site’s members only; do not make it public.`,
    }));
    return {
      count: this.count,
      gaps: this.withGaps.length,
      notes: [...notes, ...membersOnly],
      optOuts,
      storyIds: this.storyIds,
    };
  }
}
