import { decodeHTML } from 'entities/decode';
import type { Tag } from '../../model/records.js';
import { quoted } from '../../support/quoted.js';
import { grouped } from '../../text/terminal.js';

// Why Open Doors' audit (its step 08) would stop at a work or AO3 refuse it, and what they would change without asking.

const MOST_CHAPTER_BYTES = 500_000;
const MOST_TAGS = 75;
/** AO3 does not count ratings or warnings among a work's tags. The others here are ours, and are mapped to nothing. */
const UNCOUNTED = ['rating', 'warning', 'restriction', 'parent category'];

const characters = (text: string): number => text.length - (text.match(/[\udc00-\udfff]/g)?.length ?? 0);

function overLimit(what: string, text: string, limit: number): string[] {
  const count = characters(text);
  return count > limit ? [`${what} has ${grouped(count)} characters, and the most is ${grouped(limit)}`] : [];
}

export function chapterRefusals(ordinal: number, chapter: { title: string; text: string; notes: string }): string[] {
  const bytes = Buffer.byteLength(chapter.text);
  return [
    ...(bytes < 40 && characters(chapter.text) < 10 ? [`chapter ${ordinal} has under 10 characters`] : []),
    ...(bytes > MOST_CHAPTER_BYTES
      ? [`chapter ${ordinal} has ${grouped(bytes)} bytes, over ${grouped(MOST_CHAPTER_BYTES)}`]
      : []),
    ...overLimit(`the title of chapter ${ordinal}`, chapter.title, 255),
    ...overLimit(`the text of the notes of chapter ${ordinal}`, chapter.notes, 5000),
  ];
}

export interface Candidate {
  title: string;
  summary: string;
  notes: string;
  tags: Tag[];
  authors: { name: string; email: string }[];
  /** Undefined for a link to a work on another site. */
  chapterCount: number | undefined;
}

export function workRefusals({ title, summary, notes, tags, authors, chapterCount = 0 }: Candidate): string[] {
  const tagCount = tags.filter(({ kind }) => !UNCOUNTED.includes(kind)).length;
  return [
    ...overLimit('the title', title, 255),
    // The scripts decode entities first, and stop one character short of AO3's own limits.
    ...overLimit('the summary', decodeHTML(summary), 1249),
    ...overLimit('the text of the notes', decodeHTML(notes), 4999),
    ...(chapterCount >= 200 ? [`it has ${chapterCount} chapters, and the most is 199`] : []),
    ...(tagCount > MOST_TAGS ? [`it has ${tagCount} tags, over ${MOST_TAGS}`] : []),
    ...authors.slice(0, 2).flatMap(({ name }) => (/^-?$/.test(name.trim()) ? 'an author has no name' : [])),
  ];
}

export function workChanges({ notes, tags, authors, chapterCount }: Candidate): string[] {
  const kept = authors.slice(0, chapterCount === undefined ? 1 : 2);
  const lossOfNotes = notes && authors.length > 2 ? ', and write over its notes' : '';
  return [
    ...(authors.length > kept.length
      ? [
          `it has ${authors.length} authors, and the scripts keep only ${kept.map(({ name }) => quoted(name)).join(' and ')}${lossOfNotes}`,
        ]
      : []),
    ...kept.flatMap(({ name, email }) =>
      email ? [] : `the author ${quoted(name)} has no e-mail address, so the scripts make one up`,
    ),
    ...tags.flatMap(({ name }) =>
      characters(name) > 150 ? `the tag ${quoted(name)} is over 150 characters, where AO3 cuts it` : [],
    ),
  ];
}
