// A page repeats its title and its writer's name, which are stored from the index. They are no loss, and listing each
// would bury the cuts that matter.

import type { Cut, ReadChapter } from '../model/chapter.js';
import type { Entries, Identified } from '../model/entries.js';
import type { ChapterRecord } from '../model/records.js';
import { readEntries } from '../store/ledger/records.js';
import type { Session } from '../store/mysql/connection.js';
import { visibleText } from '../text/html/plain-text.js';

/** What the index says of a story, in lower case, a value to a line. One string, since there may be very many stories. */
export type StoryText = string;

/** With no more words than these beside stored values, a line is a label: "by …", "Rating: …". */
const WORDS_OF_A_LABEL = 4;
/** A shorter passage could be inside a summary by chance. */
const SHORTEST_PART = 20;
const WORD = /[\p{L}\p{N}]+/gu;
const WORD_EDGE = /^[^\p{L}\p{N}]?$/u;

const asLines = (values: (string | undefined)[]): string =>
  values
    .filter(Boolean)
    .map((value) => String(value).replaceAll('\n', ' '))
    .join('\n')
    .toLowerCase();
const shown = (html: string | undefined): string | undefined => html && visibleText(html);

export const authorText = ({ name, email, otherEmails = [], otherNames = [] }: Entries['author']): string =>
  asLines([name, email, ...otherEmails, ...otherNames]);

export function storyText(story: Entries['story'], authorOf: (id: number) => string | undefined): StoryText {
  const { title, summary, notes, rating, genres = [], keywords = [], tags = [], authorId, coauthorIds } = story;
  const own = asLines([
    title,
    rating,
    ...genres,
    ...keywords,
    ...tags.map(({ name }) => name),
    shown(summary),
    shown(notes),
  ]);
  return [own, ...[authorId, ...coauthorIds].map(authorOf)].join('\n');
}

/** For these chapters' stories, as the ledger has them. */
export async function readStoryTexts(
  session: Session,
  chapters: Identified<'chapter'>[],
): Promise<Map<number, StoryText>> {
  const stories = await readEntries(session, 'story', [...new Set(chapters.map(({ entry }) => entry.storyId))]);
  const authorIds = new Set(stories.flatMap(({ entry }) => [entry.authorId, ...entry.coauthorIds]));
  const authors = await readEntries(session, 'author', [...authorIds]);
  const texts = new Map(authors.map(({ id, entry }) => [id, authorText(entry)]));
  return new Map(stories.map(({ id, entry }) => [id, storyText(entry, (authorId) => texts.get(authorId))]));
}

/** The line with `…` in place of each stored value that stands in it as whole words. */
function withoutValues(text: string, values: string[]): string {
  let [rest, lower] = [text, text.toLowerCase()];
  // A few letters grow in lower case, and then the two cannot be kept in step.
  if (lower.length !== rest.length) rest = lower;
  for (const value of values)
    for (let at = lower.indexOf(value); at >= 0; at = lower.indexOf(value, at + 1)) {
      const end = at + value.length;
      if (!WORD_EDGE.test(lower.charAt(at - 1)) || !WORD_EDGE.test(lower.charAt(end))) continue;
      [rest, lower] = [`${rest.slice(0, at)}…${rest.slice(end)}`, `${lower.slice(0, at)}…${lower.slice(end)}`];
    }
  return rest;
}

/** A chapter's cuts, each once, less what its stored fields hold. */
export function unheldCuts(read: ReadChapter<unknown>, chapter: ChapterRecord, story: StoryText = ''): Cut[] {
  if (!read.cuts?.length) return [];
  const all = `${story}\n${asLines([chapter.title, shown(chapter.summary), shown(chapter.preNotes), shown(chapter.postNotes)])}`;
  const values = all
    .split('\n')
    .filter(Boolean)
    .sort((a, b) => b.length - a.length);
  const unheld = new Map<string, Cut>();
  for (const { text: typed, reason } of read.cuts) {
    const whole = typed.replace(/\s+/g, ' ').trim();
    if (whole.length >= SHORTEST_PART && all.includes(whole.toLowerCase())) continue;
    const rest = withoutValues(whole, values);
    const words = rest === whole ? undefined : (rest.match(WORD)?.length ?? 0);
    const text = words !== undefined && words <= WORDS_OF_A_LABEL ? rest : whole;
    if (words !== 0 && text !== '' && !unheld.has(text)) unheld.set(text, { text, reason });
  }
  return [...unheld.values()];
}
