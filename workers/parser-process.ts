// A process that only reads and parses. Its parent talks to it through `withParsers`.

import { hash } from 'node:crypto';
import type { ReadChapter } from '../model/chapter.js';
import type { Mention } from '../model/picture.js';
import { type Failure, isFailure } from '../model/problems.js';
import type { ChapterRecord } from '../model/records.js';
import type { SourceSpec } from '../settings/source-spec.js';
import { reopenSource } from '../sources/open-source.js';
import { type ChapterReader, chapterReader } from '../sources/read-chapter.js';
import { chapterMentions } from '../sources/read-pictures.js';
import { serveTasks } from '../support/process-pool.js';
import type { Passage } from './unstored-text.js';
import { fromLiteral, unstoredPassages } from './unstored-text.js';

/** A chapter with the SHA-256 of its body in place of the body. */
export type Digest =
  (ReadChapter<string> & { bodyBytes: number; unstored: Passage[]; mentions: Mention[]; encoding?: string }) | Failure;

export interface ParserSetup {
  spec: SourceSpec;
  hashesBodies: boolean;
}

function unstoredIn(reader: ChapterReader, chapter: ChapterRecord, read: ReadChapter): Passage[] {
  const { body, summary, disclaimer, preNotes, postNotes, facts } = read;
  const file = reader.lastText(chapter.slice && fromLiteral);
  return unstoredPassages(file, body, [summary, disclaimer, preNotes, postNotes, ...Object.values(facts).map(String)]);
}

serveTasks<ParserSetup, ChapterRecord, Digest>(async ({ spec, hashesBodies }) => {
  const reader = chapterReader(await reopenSource(spec));
  return async (chapter) => {
    const read = await reader.read(chapter);
    if (isFailure(read)) return read;
    return {
      ...read,
      bodyBytes: read.body.length,
      mentions: chapterMentions(read),
      encoding: reader.lastEncoding(),
      body: hashesBodies ? hash('sha256', read.body) : '',
      unstored: hashesBodies ? unstoredIn(reader, chapter, read) : [],
    };
  };
});
