import { readOperatorFile } from '../settings/operator-file.js';
import type { Session } from '../store/mysql/connection.js';
import { knownEmails } from '../store/reading/author-emails.js';
import {
  type ChapterHead,
  type ChapterText,
  readChapterText,
  readStories,
  type StoryDetails,
} from '../store/reading/story-details.js';
import { publishedStoryIds, storiesByAuthor, storiesNamed } from '../store/reading/story-search.js';
import { FicferryError } from '../support/errors.js';
import { quoted } from '../support/quoted.js';
import { redactEmails } from '../text/emails.js';

export interface SelectionOptions {
  story?: number[];
  author?: string[];
  /** The path of a list of stories and authors to leave out. */
  exclude?: string;
  redactEmails?: boolean;
}

/** A story as it may be given out: its published chapters only, with their text read on demand. */
export interface Work extends StoryDetails {
  textOf(chapter: ChapterHead): Promise<ChapterText>;
}

export type Redact = (text: string) => string;

const PAGE = 100;

/** A line that matches nothing is an error: a slip of the keys must not publish someone who opted out. */
export async function excludedStoryIds(session: Session, path: string | undefined): Promise<Set<number>> {
  const excluded = new Set<number>();
  for (const [at, typed] of (path === undefined ? [] : readOperatorFile(path, '--exclude').split('\n')).entries()) {
    const line = typed.trim();
    const [, kind = '', name = line] = /^(story|author)(?:\s*:\s*|\s+)(.+)$/i.exec(line) ?? [];
    const lookUp = async (what: string, as: string): Promise<(number[] | undefined)[]> => [
      /author/i.test(as) ? undefined : await storiesNamed(session, what),
      /story/i.test(as) ? undefined : await storiesByAuthor(session, what),
    ];
    // A pen name may itself begin with "Story" or "#", so the whole line is tried too.
    const found =
      line === ''
        ? []
        : [...(kind ? await lookUp(name, kind) : []), ...(await lookUp(line, ''))].filter((ids) => ids !== undefined);
    if (found.length === 0 && line !== '' && !line.startsWith('#')) {
      throw new FicferryError(
        `Line ${at + 1} of ${path}, ${quoted(line)}, matches no story or author; correct or remove it.`,
      );
    }
    for (const id of found.flat()) excluded.add(id);
  }
  return excluded;
}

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
    const ids = await storiesByAuthor(session, name);
    if (!ids)
      throw new FicferryError(
        `There is no author ${quoted(name)}; give the pen name as the dashboard's Stories page shows it.`,
      );
    for (const id of ids) chosen.add(id);
  }
  return story.length + author.length === 0 ? published : published.filter((id) => chosen.has(id));
}

export async function redactorFor(session: Session, { redactEmails: isWanted }: SelectionOptions): Promise<Redact> {
  const known = isWanted ? await knownEmails(session) : undefined;
  return (text) => (known ? redactEmails(text, (address) => known.has(address)) : text);
}

export async function* works(session: Session, ids: number[], redact: Redact): AsyncGenerator<Work> {
  for (let start = 0; start < ids.length; start += PAGE) {
    for (const story of await readStories(session, ids.slice(start, start + PAGE))) {
      yield {
        ...story,
        title: redact(story.title),
        summary: redact(story.summary),
        notes: redact(story.notes),
        chapters: story.chapters
          .filter(({ isPublished }) => isPublished)
          .map((chapter, at) => ({ ...chapter, ordinal: at + 1, title: redact(chapter.title) })),
        async textOf({ id }) {
          const { summary, disclaimer, preNotes, body, postNotes } = await readChapterText(session, id);
          return {
            summary: redact(summary),
            disclaimer: redact(disclaimer),
            preNotes: redact(preNotes),
            body: redact(body),
            postNotes: redact(postNotes),
          };
        },
      };
    }
  }
}
