// A process that only reads and parses. Its parent talks to it through `withParsers`.

import { hash } from 'node:crypto';
import type { ReadChapter } from '../model/chapter.js';
import type { Mention } from '../model/picture.js';
import { type Failure, isFailure } from '../model/problems.js';
import type { ChapterRecord } from '../model/records.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { reopenSource } from '../sources/open-source.js';
import { chapterReader } from '../sources/read-chapter.js';
import { chapterMentions } from '../sources/read-pictures.js';
import { serveTasks } from '../support/process-pool.js';
import { linesOf, openingOf } from './page-words.js';
import type { Passage } from './unstored-text.js';
import { fromLiteral, unstoredPassages } from './unstored-text.js';

/** What only verify asks for. */
interface WordCheck {
  unstored?: Passage[];
  /** How each line of a site's page begins, so that the same line is known on a page that was passed over. */
  openings?: number[];
}

/** A chapter with the SHA-256 of its body in place of the body. */
export type Digest =
  (ReadChapter<string> & WordCheck & { bodyBytes: number; mentions: Mention[]; encoding?: string }) | Failure;

export interface ParserSetup {
  spec: SourceSpec;
  hashesBodies: boolean;
}

function checkWords(file: Buffer, chapter: ChapterRecord, read: ReadChapter, isSite: boolean): WordCheck {
  const { body, disclaimer, facts, cuts = [] } = read;
  // What came from the index was not taken from this page, and must not stand in for words that were.
  const notes = (['summary', 'preNotes', 'postNotes'] as const).flatMap((field) =>
    read[field] === chapter[field] ? [] : read[field],
  );
  const fields = [...notes, disclaimer, ...Object.values(facts).filter((fact) => typeof fact === 'string')];
  return {
    unstored: unstoredPassages(
      file,
      body,
      fields,
      cuts.map(({ text }) => text),
    ),
    openings: isSite ? linesOf(file.toString()).map(openingOf) : [],
  };
}

serveTasks<ParserSetup, ChapterRecord, Digest>(async ({ spec, hashesBodies }) => {
  const opened = await reopenSource(spec);
  const reader = chapterReader(opened);
  return async (chapter) => {
    const read = await reader.read(chapter);
    if (isFailure(read)) return read;
    return {
      ...read,
      bodyBytes: read.body.length,
      mentions: chapterMentions(read),
      encoding: reader.lastEncoding(),
      body: hashesBodies ? hash('sha256', read.body) : '',
      ...(hashesBodies &&
        checkWords(reader.lastText(chapter.slice && fromLiteral), chapter, read, Boolean(opened.source.isLastResort))),
    };
  };
});
