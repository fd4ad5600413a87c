import type { Tag } from '../model/records.js';
import { quoted } from '../support/quoted.js';
import { grouped } from '../text/terminal.js';

// Why the Archive of Our Own would refuse a work.

const characters = (text: string): number => text.length - (text.match(/[\udc00-\udfff]/g)?.length ?? 0);

function overLimit(what: string, text: string, limit: number): string[] {
  return characters(text) > limit
    ? [`${what} has ${grouped(characters(text))} characters, over ${grouped(limit)}`]
    : [];
}

export function chapterRefusals(ordinal: number, chapter: { title: string; text: string; notes: string }): string[] {
  return [
    ...(characters(chapter.text) < 10 ? [`chapter ${ordinal} has under 10 characters`] : []),
    ...overLimit(`chapter ${ordinal}`, chapter.text, 510_000),
    ...overLimit(`the title of chapter ${ordinal}`, chapter.title, 255),
    ...overLimit(`the text of the notes of chapter ${ordinal}`, chapter.notes, 5000),
  ];
}

interface Candidate {
  title: string;
  summary: string;
  notes: string;
  tags: Tag[];
  authors: { name: string; email: string }[];
  /** Undefined for a link to a work on another site. */
  chapterCount: number | undefined;
}

export function workRefusals({ title, summary, notes, tags, authors, chapterCount }: Candidate): string[] {
  return [
    ...overLimit('the title', title, 255),
    ...overLimit('the summary', summary, 1250),
    ...overLimit('the text of the notes', notes, 5000),
    ...(chapterCount === 0 ? ['it has no chapter'] : []),
    ...((chapterCount ?? 0) >= 200 ? [`it has ${chapterCount} chapters, and the most is 199`] : []),
    ...tags.flatMap(({ name }) => overLimit(`the tag ${quoted(name)}`, name, 150)),
    ...(tags.length > 75 ? [`it has ${tags.length} tags, over 75`] : []),
    ...authors.flatMap(({ name, email }) =>
      name === '' ? 'an author has no name' : email === '' ? `the author ${quoted(name)} has no e-mail address` : [],
    ),
    ...(authors.length > 2 ? [`it has ${authors.length} authors, and Open Doors imports at most 2`] : []),
  ];
}
